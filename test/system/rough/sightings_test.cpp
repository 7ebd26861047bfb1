// Victims whom a ray across the 2D map would misplace.

#include <catch2/catch.hpp>

#include "test/system/rough/rough_run.hpp"

namespace kelpie::test {
namespace {

// How far the best supported report is from the arena's one victim, after a few seconds at the
// start.
double ErrorM(const Arena& arena, const Assignments& settings) {
  RoughRun robot(arena, settings);
  robot.RunFor(4);
  const Sample<Victims> found = robot.store().Latest(topics::kVictims);
  REQUIRE_FALSE(found->victims.empty());
  const Vec3 place = std::ranges::max(found->victims, {}, &Victim::support).position;
  return Length3(AtHeight(arena.start * place.xy(), place.z) - arena.victims[0].patch.centre);
}

TEST_CASE("Depth puts a victim on the beam that holds them, and not on the wall behind it") {
  Arena arena = Hall(4, 2,
                     {{.kind = Piece::overhang,
                       .centre = {2.6, 1, 0},
                       .length_m = 0.2,
                       .width_m = 2,
                       .height_m = 0.5,
                       .thickness_m = 0.5}});
  arena.victims = {{.patch = {{2.5, 1, 0.75}, kPi, 0.2}}};
  CHECK(ErrorM(arena, {}) < 0.1);
  CHECK(ErrorM(arena, {kNoDepthCamera}) > 1);
}

TEST_CASE("Depth rejects the low wall over which a victim is seen") {
  Arena arena = Hall(3, 2, {{Piece::block, {1.9, 1, 0}, 0.2, 2, 0.46}});
  arena.victims = {{.patch = {{3, 1, 0.7}, kPi, 0.2}}};
  CHECK(ErrorM(arena, {}) < 0.1);
  CHECK(ErrorM(arena, {kNoDepthCamera}) > 1);
}

TEST_CASE("Only the 3D coverage sends the robot round a low block to its far side") {
  const bool has_volume = GENERATE(true, false);
  Arena arena = Hall(4.4, 2.6, {{Piece::block, {2.6, 1.3, 0}, 0.5, 0.8, 0.33}});
  arena.victims = {{.patch = {{2.85, 1.3, 0.18}, 0, 0.2}}};
  RoughRun robot(arena, has_volume ? Assignments{} : Assignments{"mappers.volume.kind=none"});
  robot.Complete(Order::autonomy_on, {}, 120);
  CHECK(robot.Accidents() == 0);
  CHECK(std::ranges::count(robot.store().Latest(topics::kVictims)->victims, VictimState::confirmed,
                           &Victim::state) == (has_volume ? 1 : 0));
}

}  // namespace
}  // namespace kelpie::test
