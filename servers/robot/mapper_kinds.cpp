#include "mapping/classic/belief_grid.hpp"
#include "mapping/classic/particle_filter.hpp"
#include "mapping/slam/slam.hpp"
#include "servers/robot/mapper_part.hpp"

namespace kelpie {

std::vector<PartKind>& MapperKinds() {
  static std::vector<PartKind> kinds{
      {"slam", MapperPart<Slam>},
      {"particle_filter", MapperPart<ParticleFilter>},
      {"belief_grid", MapperPart<BeliefGrid>},
  };
  return kinds;
}

}  // namespace kelpie
