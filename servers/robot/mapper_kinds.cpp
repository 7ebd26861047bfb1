#include "mapping/classic/belief_grid.hpp"
#include "mapping/classic/particle_filter.hpp"
#include "mapping/slam/slam.hpp"
#include "mapping/volume/volume_thread.hpp"
#include "servers/robot/mapper_part.hpp"

namespace kelpie {
namespace {

Part VolumePart(const std::string& name, Options options) {
  if (name == "main") options.Fail("kind", "cannot be octomap, which does not locate the robot");
  VolumeOptions volume;
  volume.Declare(options);
  return [=](Assembly& robot) {
    if (!robot.live) return;
    robot.modules.Add<MappingThread<VolumeMapper>>(
        {.name = name + "/mapper", .period_s = 0.2, .work_s = 0.02}, volume);
  };
}

}  // namespace

std::vector<PartKind>& MapperKinds() {
  static std::vector<PartKind> kinds{
      {"slam", MapperPart<Slam>},
      {"particle_filter", MapperPart<ParticleFilter>},
      {"belief_grid", MapperPart<BeliefGrid>},
      {"octomap", VolumePart},
  };
  return kinds;
}

}  // namespace kelpie
