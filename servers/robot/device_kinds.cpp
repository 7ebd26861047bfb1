#include <fmt/core.h>

#include "schemas/support/input_error.hpp"
#include "sensors/sensor_thread.hpp"
#include "sensors/sim/sim_base.hpp"
#include "sensors/sim/sim_co2_sensor.hpp"
#include "sensors/sim/sim_color_camera.hpp"
#include "sensors/sim/sim_gyro.hpp"
#include "sensors/sim/sim_head.hpp"
#include "sensors/sim/sim_laser.hpp"
#include "sensors/sim/sim_thermal_camera.hpp"
#include "servers/hardware/driver_kinds.hpp"
#include "servers/robot/part.hpp"

namespace kelpie {
namespace {

constexpr double kDevicePeriodS = 0.02;

// `buffers` are the device's readings and, for an actuator, its commands.
template <class Device, class... Topics>
PartKind Simulated(std::string kind, Topics... buffers) {
  return {std::move(kind), [=](const std::string& name, Options options) -> Part {
            typename Device::Spec spec;
            spec.Declare(options);
            return [=](Assembly& robot) {
              if (!robot.world) {
                throw InputError(fmt::format("the device '{}' is simulated: name an arena", name));
              }
              const Schedule schedule{.name = name, .period_s = kDevicePeriodS};
              if constexpr (Actuator<Device>) {
                robot.modules.Add<ActuatorThread<Device>>(schedule, Device(robot.world, spec),
                                                          buffers...);
              } else {
                robot.modules.Add<SensorThread<Device>>(schedule, Device(robot.world, spec),
                                                        buffers...);
              }
            };
          }};
}

}  // namespace

std::vector<PartKind>& DeviceKinds() {
  static std::vector<PartKind> kinds = WithDrivers({
      Simulated<SimBase>("sim_base", topics::kOdometry, topics::kBaseCommand),
      Simulated<SimGyro>("sim_gyro", topics::kAttitude),
      Simulated<SimLaser>("sim_laser", topics::kScan),
      Simulated<SimHead>("sim_head", topics::kHead, topics::kHeadCommand),
      Simulated<SimThermalCamera>("sim_thermal_camera", topics::kThermalImage),
      Simulated<SimColorCamera>("sim_color_camera", topics::kColorImage),
      Simulated<SimCo2Sensor>("sim_co2_sensor", topics::kCo2),
  });
  return kinds;
}

}  // namespace kelpie
