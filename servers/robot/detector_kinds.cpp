#include "sensors/cues/detector_thread.hpp"
#include "sensors/cues/warm_regions.hpp"
#include "servers/robot/part.hpp"

namespace kelpie {
namespace {

Part HeatDetector(const std::string& name, Options options) {
  WarmRegionOptions heat;
  heat.Declare(options);
  return [=](Assembly& robot) {
    robot.modules.Add<DetectorThread<ThermalImage, HeatCues>>(
        {.name = name, .period_s = 0.05, .work_s = 0.002}, topics::kThermalImage, topics::kHeatCues,
        [heat](const ThermalImage& image) { return FindWarmRegions(image, heat); });
  };
}

}  // namespace

std::vector<PartKind>& DetectorKinds() {
  static std::vector<PartKind> kinds{
      {"heat", HeatDetector},
  };
  return kinds;
}

}  // namespace kelpie
