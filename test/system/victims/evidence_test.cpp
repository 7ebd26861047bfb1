// From the simulated devices, through the detectors, to the findings.

#include <catch2/catch.hpp>

#include "buffers/pictures/jpeg.hpp"
#include "schemas/messages/cues.hpp"
#include "schemas/messages/findings.hpp"
#include "servers/trial/stepped_robot.hpp"
#include "test/support/drawn_plan.hpp"

namespace kelpie {
namespace {

// The map's origin is the start, at (1, 1).
Arena SmallRoom() { return {.plan = test::DrawnPlan(5, 2).grid(), .start = {1, 1, 0}}; }

TEST_CASE("A search keeps each victim's own evidence and pictures, and maps the codes") {
  Arena arena = SmallRoom();
  arena.victims = {{.patch = {{5, 1.3, 0.5}, kPi, 0.2}, .moves = true, .breathes = true},
                   {.patch = {{0, 1, 0.5}, 0, 0.2}}};
  arena.codes = {{{{5, 0.7, 0.5}, kPi, 0.45}, PrintedCode::Kind::qr, "room 4"}};
  SteppedRobot robot(LoadConfiguration(), arena, /*seed=*/1);
  robot.Send(Order::go_to, {2.8, 0});
  robot.RunFor(20);
  robot.Send(Order::autonomy_on);
  robot.RunFor(40);

  const Sample<Victims> found = robot.store().Latest(topics::kVictims);
  REQUIRE(found->victims.size() == 2);
  for (const Victim& victim : found->victims) {
    const bool is_lively = victim.position.x > 0;
    CHECK(victim.state == VictimState::confirmed);
    CHECK(victim.moves == is_lively);
    CHECK((victim.co2_excess_ppm > 0) == is_lively);
  }
  const Sample<VictimPictures> album = robot.store().Latest(topics::kVictimPictures);
  REQUIRE(album->pictures.size() == 2);
  for (const VictimPicture& picture : album->pictures) {
    CHECK(DecodeJpeg(picture.color_jpeg, Raster::Channels::rgb).width == 320);
    CHECK(std::ranges::max(DecodeJpeg(picture.thermal_jpeg, Raster::Channels::grey).bytes) > 200);
  }
  const Sample<MappedCodes> codes = robot.store().Latest(topics::kCodes);
  REQUIRE(codes->codes.size() == 1);
  CHECK(codes->codes[0].text == "room 4");
  CHECK(Distance(codes->codes[0].position.xy(), {4, -0.3}) < 0.1);
}

TEST_CASE("In a room at body temperature a victim is found by movement and breath") {
  Arena arena = SmallRoom();
  arena.ambient_c = 33;
  arena.victims = {{.patch = {{5, 1, 0.5}, kPi, 0.25}, .moves = true, .breathes = true}};
  SteppedRobot robot(LoadConfiguration({}, {"gaze.policy=ahead"}), arena, /*seed=*/1);
  robot.Send(Order::go_to, {2.8, 0});
  robot.RunFor(20);
  const Sample<Victims> found = robot.store().Latest(topics::kVictims);
  REQUIRE(found->victims.size() == 1);
  CHECK(found->victims[0].evidence.back() == "verdict: movement and breath");
  CHECK(Distance(found->victims[0].position.xy(), {4, 0}) < 0.15);
}

TEST_CASE("The robot's own driving and looking about are never taken for movement") {
  SteppedRobot robot(LoadConfiguration(), SmallRoom(), /*seed=*/1);
  int compared = 0;
  std::size_t regions = 0;
  const auto observation =
      robot.store().Observe([&](const Buffer& buffer, const AnySample& sample) {
        if (buffer.name() != topics::kMotionCues.name || !sample) return;
        ++compared;
        regions += SampleCast<MotionCues>(sample)->regions.size();
      });
  robot.Send(Order::autonomy_on);
  robot.RunFor(45);
  CHECK(compared > 0);
  CHECK(regions == 0);
}

TEST_CASE("People who walk about an empty hall are not reported") {
  const int seed = GENERATE(1, 2, 3);
  CAPTURE(seed);
  const Arena arena{.plan = test::DrawnPlan(7, 5).Solid({3, 0}, {3.1, 2.5}).grid(),
                    .start = {1, 1, 0},
                    .people = {{.from = {0.4, 4.6}, .to = {6.6, 4.6}, .speed_mps = 0.4 * seed},
                               {.from = {6, 0.5}, .to = {4, 3.5}},
                               {.from = {2.3, 0.5}, .to = {0.5, 3.5}, .speed_mps = 0.6}}};
  SteppedRobot robot(LoadConfiguration(), arena, seed);
  robot.Send(Order::autonomy_on);
  robot.RunFor(90);
  for (const Victim& victim : robot.store().Latest(topics::kVictims)->victims) {
    FAIL_CHECK("reported " << victim.id << " at " << victim.first_seen_s << ": "
                           << victim.evidence.back());
  }
  CHECK(robot.world().contacts() == 0);
}

}  // namespace
}  // namespace kelpie
