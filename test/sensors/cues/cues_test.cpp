// The detectors, on drawn pictures and on the simulated devices.

#include <catch2/catch.hpp>

#include "schemas/support/input_error.hpp"
#include "sensors/cues/co2_rise.hpp"
#include "sensors/cues/code_reader.hpp"
#include "sensors/cues/movement.hpp"
#include "sensors/cues/patterns.hpp"
#include "sensors/cues/warm_regions.hpp"
#include "sensors/sim/sim_co2_sensor.hpp"
#include "sensors/sim/sim_color_camera.hpp"
#include "test/support/drawn_plan.hpp"

namespace kelpie {
namespace {

// The robot faces the far wall, which is at x = 6, from this far.
Arena FacingWall(double range_m) {
  return {.plan = test::DrawnPlan(6, 4).grid(), .start = {6 - range_m, 2, 0}};
}

WallPatch OnFarWall(double size_m, double y = 2) { return {{6, y, 0.55}, kPi, size_m}; }

std::shared_ptr<World> WorldOf(Arena arena) {
  return std::make_shared<World>(std::move(arena), Body{}, /*seed=*/1);
}

Raster Shoot(SimColorCamera& camera, double now_s) {
  return DecodeJpeg(camera.Poll(now_s).value().jpeg, Raster::Channels::grey);
}

// A textured wall with sensor noise, and a bright square where `square_x` is not negative.
Raster NoisyScene(Random& random, double noise, double gain = 1, int square_x = -1, int shift = 0) {
  Raster grey{.width = 160, .height = 120};
  for (int y = 0; y < grey.height; ++y) {
    for (int x = 0; x < grey.width; ++x) {
      const bool in_square =
          square_x >= 0 && x >= square_x && x < square_x + 16 && y >= 50 && y < 66;
      const int level = in_square ? 200 : 60 + 50 * (((x + shift) / 20 + y / 20) % 2);
      grey.bytes.push_back(std::clamp(gain * level + random.Normal(noise), 0.0, 255.0));
    }
  }
  return grey;
}

TEST_CASE(
    "A warm region reads as a person between clothing and fever, and in a warm room by skin") {
  const auto [room_c, thing_c, warmth] =
      GENERATE(table<double, double, Warmth>({{24, 27.5, Warmth::faint},
                                              {24, 28, Warmth::body},
                                              {15, 24.5, Warmth::faint},
                                              {15, 25.5, Warmth::body},
                                              {27, 29.8, Warmth::body},
                                              {20, 41.5, Warmth::body},
                                              {20, 42.5, Warmth::hot}}));
  CAPTURE(room_c, thing_c);
  ThermalImage image{.width = 32, .height = 24};
  for (int i = 0; i < 32 * 24; ++i) {
    const bool inside = std::abs(i % 32 - 16) < 5 && std::abs(i / 32 - 12) < 5;
    image.centikelvin.push_back(std::lround(27315 + 100 * (inside ? thing_c : room_c)));
  }
  const HeatCues cues = FindWarmRegions(image, {});
  REQUIRE(cues.regions.size() == 1);
  CHECK(cues.regions[0].warmth == warmth);
  CHECK(cues.regions[0].peak_c == Approx(thing_c).margin(0.02));
}

TEST_CASE("Noise and a change of exposure are no movement") {
  const double noise = GENERATE(1.0, 12.0);
  Random random(1);
  MovementFinder finder({});
  CHECK_FALSE(finder.Add(NoisyScene(random, noise)));
  for (const double gain : {1.0, 1.0, 1.4, 1.4, 0.8}) {
    CHECK(finder.Add(NoisyScene(random, noise, gain)).value().empty());
  }
}

TEST_CASE("A thing that moves is found where it is, and leaves no ghost where it was") {
  Random random(1);
  MovementFinder finder({});
  finder.Add(NoisyScene(random, 2));
  for (const int x : {20, 60, 100}) {
    const std::vector<MovingRegion> regions = finder.Add(NoisyScene(random, 2, 1, x)).value();
    REQUIRE(regions.size() == 1);
    CHECK(regions[0].centre_x == Approx(x + 8).margin(1.5));
    CHECK(regions[0].centre_y == Approx(58).margin(1.5));
  }
}

TEST_CASE("A camera that is jolted gives no verdict on movement") {
  Random random(1);
  MovementFinder finder({});
  finder.Add(NoisyScene(random, 2));
  CHECK_FALSE(finder.Add(NoisyScene(random, 2, 1, -1, /*shift=*/7)));
}

TEST_CASE("The colour camera shows movement only of a victim who moves") {
  const bool moves = GENERATE(true, false);
  Arena arena = FacingWall(2);
  arena.victims = {{.patch = OnFarWall(0.15), .moves = moves}};
  SimColorCamera camera(WorldOf(arena), {});
  MovementFinder finder({});
  int sightings = 0;
  for (int frame = 1; frame <= 10; ++frame) {
    for (const MovingRegion& region :
         finder.Add(Shoot(camera, 0.2 * frame)).value_or(std::vector<MovingRegion>{})) {
      CHECK(Distance({region.centre_x, region.centre_y}, {160, 120}) < 10);
      ++sightings;
    }
  }
  CHECK((moves ? sightings >= 5 : sightings == 0));
}

TEST_CASE("Codes on a wall are read from the colour camera, in their places") {
  Arena arena = FacingWall(1);
  arena.codes = {{OnFarWall(0.2, 2.3), PrintedCode::Kind::qr, "Küche 4"},
                 {OnFarWall(0.15, 1.7), PrintedCode::Kind::apriltag, "2114"}};
  SimColorCamera camera(WorldOf(arena), {});
  std::vector<CodeCue> codes = CodeReader({}).Read(Shoot(camera, 0.2));
  std::ranges::sort(codes, {}, &CodeCue::centre_x);
  REQUIRE(codes.size() == 2);
  CHECK(codes[0].text == "Küche 4");
  CHECK(codes[0].centre_x == Approx(160 - 0.3 * 277).margin(3));
  CHECK(codes[1].kind == "tagStandard41h12");
  CHECK(codes[1].text == "2114");
}

TEST_CASE("A code of 15 cm is read from touching distance to the range that the manual gives") {
  const auto [kind, farthest_m] = GENERATE(table<PrintedCode::Kind, double>(
      {{PrintedCode::Kind::qr, 1.0}, {PrintedCode::Kind::apriltag, 1.6}}));
  CodeReader reader({});
  for (int decimetres = 3; decimetres <= std::lround(10 * farthest_m); ++decimetres) {
    CAPTURE(kind, decimetres);
    Arena arena = FacingWall(0.1 * decimetres);
    arena.codes = {{OnFarWall(0.15), kind, "12"}};
    SimColorCamera camera(WorldOf(arena), {});
    CHECK(reader.Read(Shoot(camera, 0.2)).size() == 1);
  }
}

TEST_CASE("A bare room, or a code behind a wall, never reaches a decoder") {
  Arena arena = FacingWall(3);
  arena.plan = test::DrawnPlan(6, 4).Solid({5, 1.5}, {5.1, 2.5}).grid();
  arena.codes = {{OnFarWall(0.4), PrintedCode::Kind::qr, "hidden"}};
  SimColorCamera camera(WorldOf(arena), {});
  CHECK(FindPatterns(Shoot(camera, 0.2)).empty());
  CHECK(FindPatterns({.width = 1, .height = 1, .bytes = {0}}).empty());
}

TEST_CASE("A code that cannot be printed is refused by name") {
  CHECK_THROWS_WITH(PrintCode(PrintedCode::Kind::apriltag, "2115"), Catch::Contains("0 to 2114"));
  CHECK_THROWS_AS(PrintCode(PrintedCode::Kind::apriltag, "7b"), InputError);
  CHECK_THROWS_AS(PrintCode(PrintedCode::Kind::qr, std::string(5000, 'x')), InputError);
}

TEST_CASE("CO2 rises with a lag near a victim who breathes, and not through a wall") {
  const auto [breathes, walled, rises] = GENERATE(
      table<bool, bool, bool>({{true, false, true}, {false, false, false}, {true, true, false}}));
  Arena arena = FacingWall(1);
  if (walled) arena.plan = test::DrawnPlan(6, 4).Solid({5.5, 0}, {5.6, 4}).grid();
  arena.victims = {{.patch = OnFarWall(0.2), .breathes = breathes}};
  SimCo2Sensor sensor(WorldOf(arena), {});
  Co2Rise rise({});
  std::vector<Co2Cue> cues;
  for (int second = 1; second <= 15; ++second)
    cues.push_back(rise.Add(sensor.Poll(second).value()));
  CHECK(std::ranges::any_of(cues, &Co2Cue::raised) == rises);
  if (rises) CHECK(cues[10].excess_ppm > 2 * cues[1].excess_ppm);
}

TEST_CASE("CO2 is raised by breath, but not by stale air, a glitch or a falling level") {
  const auto raised = [](const std::vector<float>& readings_ppm) {
    Co2Rise rise({});
    Co2Cue cue;
    double stamp_s = 0;
    for (const float ppm : readings_ppm) cue = rise.Add({.stamp_s = ++stamp_s, .ppm = ppm});
    return cue.raised;
  };
  CHECK(raised({500, 590, 600}));
  CHECK_FALSE(raised({500, 570, 575}));
  CHECK_FALSE(raised({1500, 1500, 1500}));
  CHECK_FALSE(raised({500, 500, 900}));
  CHECK_FALSE(raised({500, 900, 800}));
}

}  // namespace
}  // namespace kelpie
