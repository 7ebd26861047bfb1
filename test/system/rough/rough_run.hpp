#pragma once

#include "schemas/messages/findings.hpp"
#include "schemas/messages/terrain.hpp"
#include "servers/trial/stepped_robot.hpp"
#include "test/support/drawn_plan.hpp"
#include "test/support/locations.hpp"

namespace kelpie::test {

using Piece = TerrainPiece::Kind;
using Assignments = std::vector<std::string>;

inline const std::string kNoInclinedLaser = "devices.inclined_laser.kind=none";
inline const std::string kNoDepthCamera = "devices.depth_camera.kind=none";

inline Arena Hall(double length_m, double width_m, const std::vector<TerrainPiece>& pieces) {
  return {.plan = DrawnPlan(length_m, width_m).grid(),
          .start = {0.8, width_m / 2, 0},
          .terrain = Terrain(pieces)};
}

class RoughRun : public SteppedRobot {
 public:
  explicit RoughRun(Arena arena, const Assignments& settings = {}, std::uint64_t seed = 1)
      : SteppedRobot(LoadConfiguration({}, settings), std::move(arena), seed) {}

  // The robot of imperfect.yaml in the rigid world.
  static RoughRun Imperfect(Arena arena, std::uint64_t seed = 1, Assignments settings = {}) {
    settings.emplace_back("simulator.physics=rigid");
    return {SourceDir() / "etc/robots/imperfect.yaml", std::move(arena), settings, seed};
  }

  // Gives the order, and runs until the robot has carried it out or the time is up.
  void Complete(Order order, Vec2 goal_in_arena = {}, double limit_s = 40) {
    Send(order, Inverse(world().arena().start) * goal_in_arena);
    const double end_s = NowS() + limit_s;
    do {
      RunFor(1);
    } while (store().Latest(topics::kStatus)->mode == Mode::autonomous && NowS() < end_s);
  }

  // Holds the joystick, which must be centred at first.
  void Drive(Twist twist, double duration_s, float flipper_rate = 0) {
    for (int tick = 0; tick < 10 * duration_s; ++tick) {
      store().Write(topics::kJoystick, {.dead_man = true,
                                        .twist = NowS() < 0.25 ? Twist{} : twist,
                                        .flipper_rate = flipper_rate});
      RunFor(0.1);
    }
  }

  Truth truth() { return world().At(NowS()); }
  int Accidents() {
    return world().contacts() + world().mishaps().falls + world().mishaps().tip_overs;
  }

  // The occupied cells of the map that lie well away from every true wall.
  int PhantomCells() {
    const Sample<Grid> map = store().Latest(topics::kMap);
    const Arena& arena = world().arena();
    const Body margin{.length_m = 0.5, .width_m = 0.5};
    int count = 0;
    for (int index = 0; index < std::ssize(map->cells); ++index) {
      const Vec2 place = arena.start * map->frame.Centre(map->frame.CellOf(index));
      count +=
          IsOccupied(map->cells[index]) && !arena.Touches(margin, {place.x, place.y, 0}) ? 1 : 0;
    }
    return count;
  }

 private:
  RoughRun(const std::filesystem::path& file, Arena arena, const Assignments& settings,
           std::uint64_t seed)
      : SteppedRobot(LoadConfiguration(file, settings), std::move(arena), seed) {}
};

}  // namespace kelpie::test
