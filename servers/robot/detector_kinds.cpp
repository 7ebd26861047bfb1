#include "sensors/cues/co2_rise.hpp"
#include "sensors/cues/code_reader.hpp"
#include "sensors/cues/detector_thread.hpp"
#include "sensors/cues/movement_thread.hpp"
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

Part MotionDetector(const std::string& name, Options options) {
  MovementOptions movement;
  movement.Declare(options);
  return [=](Assembly& robot) {
    robot.modules.Add<MovementThread>({.name = name, .period_s = 0.1, .work_s = 0.005}, movement);
  };
}

Part Co2Detector(const std::string& name, Options options) {
  Co2Options co2;
  co2.Declare(options);
  return [=](Assembly& robot) {
    robot.modules.Add<DetectorThread<Co2Reading, Co2Cue>>(
        {.name = name, .period_s = 0.25}, topics::kCo2, topics::kCo2Cue,
        [rise = Co2Rise(co2)](const Co2Reading& reading) mutable { return rise.Add(reading); });
  };
}

std::optional<CodeCues> ReadCodes(CodeReader& reader, const ColorImage& image) {
  const Raster grey = DecodeJpeg(image.jpeg, Raster::Channels::grey);
  CodeCues cues{.stamp_s = image.stamp_s,
                .width = grey.width,
                .height = grey.height,
                .horizontal_fov_rad = image.horizontal_fov_rad,
                .codes = reader.Read(grey)};
  return cues.codes.empty() ? std::nullopt : std::optional(std::move(cues));
}

Part CodeDetector(const std::string& name, Options options) {
  CodeOptions codes;
  codes.Declare(options);
  return [=](Assembly& robot) {
    robot.modules.Add<DetectorThread<ColorImage, CodeCues>>(
        {.name = name, .period_s = 0.1, .work_s = 0.03}, topics::kColorImage, topics::kCodeCues,
        [reader = std::make_shared<CodeReader>(codes)](const ColorImage& image) {
          return ReadCodes(*reader, image);
        });
  };
}

}  // namespace

std::vector<PartKind>& DetectorKinds() {
  static std::vector<PartKind> kinds{
      {"heat", HeatDetector},
      {"motion", MotionDetector},
      {"co2", Co2Detector},
      {"codes", CodeDetector},
  };
  return kinds;
}

}  // namespace kelpie
