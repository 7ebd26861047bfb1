// The victim model and the code map, fed with the cues that things at known places would give.

#include <catch2/catch.hpp>

#include "mapping/coverage/internal/unexplained_warmth.hpp"
#include "mapping/victims/breath_map.hpp"
#include "mapping/victims/code_map.hpp"
#include "mapping/victims/internal/camera_latency.hpp"
#include "test/support/drawn_plan.hpp"

namespace kelpie {
namespace {

using Catch::Contains;

struct Thing {
  Vec3 centre{6, 2, 0.55};
  double width_m = 0.2;
  double height_m = 0.2;
  float celsius = 33;
  Warmth warmth = Warmth::body;
};

// A room of 6 by 4 m, and a camera that looks along +x unless it is turned.
struct Watch {
  View Look() const {
    return {.stamp_s = now_s,
            .map = std::make_shared<Grid>(plan.grid()),
            .camera = Camera({160, 120, Radians(57)}, robot, {0, 0, 0.55}, 0, tilt_rad),
            .uncertainty_m = pose_uncertainty_m};
  }

  template <class Region>
  Region RegionOf(const Thing& thing) const {
    const Camera camera = Look().camera;
    const Vec2 centre = camera.Project(thing.centre).value();
    const double px_per_m = camera.focal_px() / Distance(camera.eye(), thing.centre.xy());
    const int top = std::max(0.0, centre.y - px_per_m * thing.height_m / 2);
    const int bottom = std::min(120.0, centre.y + px_per_m * thing.height_m / 2);
    return {.left = static_cast<int>(centre.x - px_per_m * thing.width_m / 2),
            .top = top,
            .width = static_cast<int>(px_per_m * thing.width_m),
            .height = bottom - top,
            .centre_x = static_cast<float>(centre.x),
            .centre_y = (top + bottom) / 2.0F};
  }

  // Thermal pictures at 10 Hz.
  void Feel(const std::vector<Thing>& things, int pictures) {
    for (int i = 0; i < pictures; ++i) {
      now_s += 0.1;
      HeatCues cues;
      for (const Thing& thing : things) {
        WarmRegion& region = cues.regions.emplace_back(RegionOf<WarmRegion>(thing));
        region.peak_c = thing.celsius;
        region.warmth = thing.warmth;
        region.resolved = true;
      }
      model.Add(Look(), cues);
    }
  }

  void SeeMove(const Thing& thing, int pictures) {
    for (int i = 0; i < pictures; ++i) {
      now_s += 0.2;
      model.Add(Look(), MotionCues{.regions = {RegionOf<MovingRegion>(thing)}});
    }
  }

  std::uint32_t Smell(Vec2 place) {
    return model.Attribute({.position = place, .excess_ppm = 200}, plan.grid(), now_s);
  }

  std::size_t Count() const { return model.Report().victims.size(); }
  Victim Only() const {
    REQUIRE(Count() == 1);
    return model.Report().victims[0];
  }

  test::DrawnPlan plan{6, 4};
  Pose2 robot{4, 2, 0};
  double tilt_rad = 0;
  double now_s = 0;
  float pose_uncertainty_m = 0;
  VictimModel model{{}};
};

TEST_CASE("Warmth from afar is a lead, and half a second of it from close by confirms") {
  Watch watch{.robot = {2, 2, 0}};
  watch.Feel({{}}, 1);
  CHECK(watch.Count() == 0);
  watch.Feel({{}}, 20);
  const Victim lead = watch.Only();
  CHECK(lead.state == VictimState::possible);
  watch.robot.x = 4;
  watch.Feel({{}}, 4);
  CHECK(watch.Only().state == VictimState::possible);
  watch.Feel({{}}, 3);
  const Victim victim = watch.Only();
  CHECK(victim.state == VictimState::confirmed);
  CHECK(victim.id == lead.id);
  CHECK(victim.uncertainty_m == Approx(0.1).margin(0.01));  // The least that is stated.
  CHECK(Distance(victim.position.xy(), {6, 2}) < 0.04);
  CHECK(victim.evidence.at(0) == "heat: 33.0 °C, read from 2.0 m");
}

TEST_CASE("Warmth at the very end of a wall may lie far behind it, until a second angle agrees") {
  Watch watch{.robot = {2.5, 2, 0}};
  watch.plan.Solid({4, 0}, {4.1, 2.1});
  const Thing thing{.centre = {4, 2, 0.55}, .width_m = 0.1, .height_m = 0.1};
  watch.Feel({thing}, 30);
  CHECK(watch.Only().state == VictimState::possible);
  watch.robot = {2.6, 1.3, 0.46};
  watch.Feel({thing}, 10);
  CHECK(watch.Only().state == VictimState::confirmed);
}

TEST_CASE("Two bearings from one place are no parallax") {
  Hypothesis hypothesis({}, {}, {});
  Clue clue{.heat = {.peak_c = 33, .warmth = Warmth::body}};
  clue.heat.resolved = true;
  const auto see = [&](Vec3 place, double uncertainty_m) {
    clue.sighting = {.position = place,
                     .facing = {-1, 0},
                     .range_m = 0.5,
                     .uncertainty_m = uncertainty_m,
                     .needs_parallax = true};
    for (int i = 0; i < 10; ++i) {
      clue.stamp_s += 0.1;
      hypothesis.Absorb(clue, {});
    }
    return hypothesis.victim().state;
  };
  see({0.5, 0, 0.5}, 0.14);
  CHECK(see({0.5, 0.2, 0.5}, 0.03) == VictimState::possible);
  clue.eye.y = 0.3;
  CHECK(see({0.5, 0.2, 0.5}, 0.03) == VictimState::confirmed);
}

TEST_CASE("Beside a confirmed victim, a second is confirmed only by a picture that shows both") {
  Watch watch;
  const Thing beside{.centre = {6, 2.6, 0.55}};
  watch.Feel({{}}, 10);
  watch.Feel({beside}, 8);
  CHECK(watch.model.Report().victims.at(1).state == VictimState::possible);
  watch.Feel({{}, beside}, 2);
  CHECK(watch.model.Report().victims.at(1).state == VictimState::confirmed);
}

TEST_CASE("A large warm region leaves its whole size in doubt") {
  Watch watch;
  watch.Feel({{.width_m = 0.9, .height_m = 0.3}}, 10);
  CHECK(watch.Only().uncertainty_m == Approx(0.45).margin(0.02));
}

TEST_CASE("A heater is rejected, and a person right beside it is still confirmed") {
  Watch watch;
  watch.Feel({{.celsius = 60, .warmth = Warmth::hot}, {.centre = {6, 2.35, 0.55}}}, 8);
  const std::vector<Victim> found = watch.model.Report().victims;
  REQUIRE(found.size() == 2);
  CHECK(found[0].state == VictimState::rejected);
  CHECK(found[1].state == VictimState::confirmed);
}

TEST_CASE("A lead loses support only while its spot is truly in view") {
  Watch watch;
  watch.Feel({{}}, 3);
  SECTION("not when the camera looks away") { watch.robot.yaw = 1; }
  SECTION("not from too far") { watch.robot.x = 2; }
  SECTION("not through a wall") { watch.plan.Solid({5, 1}, {5.1, 3}); }
  SECTION("not through a passer-by") {
    watch.Feel({{{5, 2, 0.9}, 0.4, 1.8}}, 15);
    watch.robot.yaw = 1;
  }
  watch.Feel({}, 30);
  CHECK(watch.Only().support == 3);

  watch.plan = {6, 4};
  watch.robot = {4, 2, 0};
  watch.Feel({}, 5);
  CHECK(watch.Count() == 1);
  watch.Feel({}, 1);
  CHECK(watch.Count() == 0);
}

TEST_CASE("Someone who walks by is never reported, whole or half hidden") {
  Watch watch{.robot = {3.6, 2, 0}};
  const double height_m = GENERATE(1.75, 0.4);
  for (int step = 0; step < 20; ++step) {
    watch.Feel({{{5.7, 1.2 + 0.08 * step, 0.8}, 0.4, height_m}}, 1);
    for (const Victim& victim : watch.model.Report().victims) {
      CHECK(victim.state == VictimState::possible);
    }
    if (height_m > 1) CHECK(watch.Count() == 0);
  }
  watch.Feel({}, 20);
  CHECK(watch.Count() == 0);
}

TEST_CASE("Someone who stays standing is a possible victim, and someone sitting is confirmed") {
  const auto [height_m, state] = GENERATE(
      table<double, VictimState>({{1.75, VictimState::possible}, {0.9, VictimState::confirmed}}));
  Watch watch{.robot = {3.6, 2, 0}};
  watch.Feel({{{6, 2, height_m / 2}, 0.5, height_m}}, 30);
  CHECK(watch.Only().state == state);
}

TEST_CASE("Someone lying in the open is placed on the floor, and once from both sides") {
  Watch watch{.robot = {1.5, 2, 0}, .tilt_rad = -0.3};
  const Thing lying{{3, 2, 0.1}, 0.8, 0.25};
  watch.Feel({lying}, 8);
  watch.robot = {4.5, 2, kPi};
  watch.Feel({lying}, 8);
  CHECK(watch.Only().state == VictimState::confirmed);
  CHECK(Distance(watch.Only().position.xy(), {3, 2}) < 0.1);
}

TEST_CASE("A sighting at a corner confirms nothing, and its wrong guess never costs a visit") {
  Watch watch;
  watch.plan.Solid({4.9, 0}, {5, 2});
  watch.Feel({{}}, 20);
  CHECK(watch.Count() == 0);
  SECTION("A clear view settles it") {
    watch.robot.y = 2.8;
    watch.robot.yaw = -0.3;
    watch.Feel({{}}, 8);
    watch.robot = {4, 2, 0};
    watch.Feel({{}}, 40);
    CHECK(watch.Only().id == 1);
    CHECK(Distance(watch.Only().position.xy(), {6, 2}) < 0.06);
  }
  SECTION("Without one, both guesses become leads") {
    watch.Feel({{}}, 20);
    REQUIRE(watch.Count() == 2);
    for (const Victim& guess : watch.model.Report().victims)
      CHECK(guess.state == VictimState::possible);
  }
}

TEST_CASE("Guesses along a wall and one glimpse that places them make a lead at the true place") {
  const Thing beside{.centre = {4, 4, 0.55}};
  Watch watch{.robot = {2, 3.65, 0}};
  watch.Feel({beside}, 6);
  watch.robot.y = 3.5;
  watch.Feel({beside}, 6);
  REQUIRE(watch.Count() == 0);
  watch.robot = {2.6, 3.2, 0.5};
  watch.Feel({beside}, 1);
  CHECK(Distance(watch.Only().position.xy(), beside.centre.xy()) < 0.1);
}

TEST_CASE("Someone too cool for body heat is confirmed by movement or by breath") {
  Watch watch;
  const Thing covered{.celsius = 23, .warmth = Warmth::faint};
  watch.Feel({covered}, 20);
  CHECK(watch.Only().state == VictimState::possible);
  SECTION("movement") {
    watch.SeeMove(covered, 2);
    CHECK(watch.Only().moves);
  }
  SECTION("breath") { CHECK(watch.Smell({5, 2}) == 1); }
  CHECK(watch.Only().state == VictimState::confirmed);
}

TEST_CASE("With no warmth to see, movement is a lead and movement with breath confirms") {
  Watch watch;
  watch.SeeMove({}, 3);
  CHECK(watch.Count() == 0);
  watch.SeeMove({}, 2);
  watch.Feel({}, 30);
  CHECK(watch.Only().state == VictimState::possible);
  watch.Smell({5, 2});
  CHECK(watch.Only().state == VictimState::confirmed);
}

TEST_CASE("Breath is credited to nobody who is far off or behind a wall") {
  Watch watch;
  watch.Feel({{}}, 8);
  watch.plan.Solid({4.5, 0}, {4.6, 4});
  CHECK(watch.Smell({4, 2}) == 0);
  watch.plan = {6, 4};
  CHECK(watch.Smell({3, 2}) == 0);
  CHECK(watch.Only().co2_excess_ppm == 0);

  BreathMap breath;
  breath.Add({.stamp_s = 1, .excess_ppm = 100, .raised = true}, {4.5, 2});
  breath.Add({.stamp_s = 2, .excess_ppm = 300, .raised = true}, {5, 2});
  breath.Add({.stamp_s = 9, .excess_ppm = 150, .raised = true}, {1, 1});
  CHECK(breath.Attribute(watch.model, watch.plan.grid(), 10));
  REQUIRE(breath.spots().spots.size() == 2);
  CHECK(breath.spots().spots[0].victim_id == 1);
  CHECK(breath.spots().spots[1].victim_id == 0);
  CHECK(watch.Only().co2_excess_ppm == 300);
}

TEST_CASE("A confirmed victim who has gone stays on the list, and the operator's verdict stands") {
  Watch watch;
  watch.Feel({{}}, 10);
  const bool reviewed = GENERATE(false, true);
  if (reviewed) CHECK(watch.model.Review(1, VictimState::confirmed, watch.now_s));
  watch.Feel({}, 100);
  CHECK(watch.Only().state == (reviewed ? VictimState::confirmed : VictimState::possible));
  CHECK_THAT(watch.Only().evidence.back(), Contains(reviewed ? "operator" : "no longer there"));
}

TEST_CASE("A later look from a doubtful pose doubts a victim's place and not the victim") {
  Watch watch;
  watch.Feel({{}}, 10);
  SECTION("the tracks have slipped") { watch.model.NoteSlip(); }
  SECTION("the uncertainty has grown") { watch.pose_uncertainty_m = 0.3F; }
  watch.Feel({}, 100);
  const Victim victim = watch.Only();
  CHECK(victim.state == VictimState::confirmed);
  CHECK_THAT(victim.evidence.end()[-2], Contains("place: in doubt"));
}

TEST_CASE("Warmth is explained only by a find that can be its source") {
  const Watch watch;
  HeatCues cues{.regions = {watch.RegionOf<WarmRegion>({})}};
  cues.regions[0].warmth = Warmth::body;
  const auto [state, facing_rad, resolved, explains] =
      GENERATE(table<VictimState, double, bool, bool>(
          {{VictimState::confirmed, kPi, true, true},
           {VictimState::confirmed, 0, true, false},  // On the far face of the wall.
           {VictimState::possible, kPi, true, false},
           {VictimState::rejected, kPi, false, true},  // A small heater reads cool.
           {VictimState::rejected, kPi, true, false}}));
  cues.regions[0].resolved = resolved;
  std::vector finds{Victim{.state = state, .position = Thing{}.centre}};
  finds[0].facing_rad = facing_rad;
  CHECK(ShowsUnexplainedWarmth(watch.Look(), cues, finds, {6, 2}) == !explains);
}

TEST_CASE("The camera's latency is found after a misleading start") {
  CameraLatency latency;
  const auto observe = [&](double true_s, double rate_radps, int pictures) {
    for (int i = 0; i < pictures; ++i) {
      latency.Update((true_s - latency.latency_s()) * rate_radps, 0, rate_radps);
    }
  };
  observe(-0.1, 1, 5);
  REQUIRE(latency.latency_s() < -0.09);
  observe(0.06, 2, 50);
  CHECK(latency.latency_s() == Approx(0.06).margin(0.02));
}

TEST_CASE("A resumed mission takes back only the confirmations that it has made itself") {
  Watch before;
  const bool found_before = GENERATE(true, false);
  if (found_before) before.Feel({{}}, 10);
  Watch after{.now_s = 60};
  after.model.Restore(before.model.Report());
  after.Feel({{}}, 10);
  after.Feel({}, 100);
  CHECK(after.Only().state == (found_before ? VictimState::confirmed : VictimState::possible));
}

TEST_CASE("A restored victim takes new sightings and keeps number and evidence") {
  Watch before;
  before.Feel({{}}, 10);
  Watch after{.now_s = 60};
  after.model.Restore(before.model.Report());
  after.Feel({{}}, 10);
  CHECK(after.Only().id == 1);
  CHECK(after.Only().evidence == before.Only().evidence);
}

TEST_CASE("A code is mapped once for each place where it hangs, and moves with a loop closure") {
  Watch watch{.robot = {5, 1, 0}};
  CodeMap codes;
  const CodeCues ahead{
      .codes = {{.kind = "qr", .text = "exit", .centre_x = 80, .centre_y = 60, .width = 20}}};
  CHECK(codes.Add(watch.Look(), ahead, /*autonomous=*/true));
  CHECK_FALSE(codes.Add(watch.Look(), ahead, /*autonomous=*/true));
  watch.robot.y = 3;
  CHECK(codes.Add(watch.Look(), ahead, /*autonomous=*/false));
  codes.Correct({.map_from_local = {{0, {0, 0.5, 0}}}});
  const std::vector<MappedCode> mapped = codes.Report().codes;
  REQUIRE(mapped.size() == 2);
  CHECK(Distance(mapped[0].position.xy(), {6, 1.5}) < 0.04);
  CHECK(Distance(mapped[1].position.xy(), {6, 3.5}) < 0.04);
  CHECK(mapped[0].found_autonomously);
  CHECK_FALSE(mapped[1].found_autonomously);
}

}  // namespace
}  // namespace kelpie
