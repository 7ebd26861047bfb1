// Whole searches of the three graded arenas. `./run bench rubble` runs five seeds of each.

#include "servers/robot/arenas.hpp"

#include <catch2/catch.hpp>

#include "test/system/rough/rough_run.hpp"

namespace kelpie::test {
namespace {

TEST_CASE("The robot searches each graded arena unharmed, and maps no phantom wall") {
  const std::string name = GENERATE("ramps", "rubble", "stairs");
  CAPTURE(name);
  RoughRun robot(OpenArena(name, {}));
  robot.Complete(Order::autonomy_on, {}, 600);
  const Arena& arena = robot.world().arena();
  CHECK(robot.Accidents() == 0);
  CHECK(Distance(robot.truth().pose.position(), arena.start.position()) < 0.5);
  CHECK(robot.PhantomCells() < 10);
  const Sample<Victims> victims = robot.store().Latest(topics::kVictims);
  for (const WarmDisc& truth : arena.victims) {
    CHECK(std::ranges::count_if(victims->victims, [&](const Victim& victim) {
            const Vec3 place = AtHeight(arena.start * victim.position.xy(), victim.position.z);
            return victim.state == VictimState::confirmed &&
                   Length3(place - truth.patch.centre) < 0.25;
          }) == 1);
  }
}

}  // namespace
}  // namespace kelpie::test
