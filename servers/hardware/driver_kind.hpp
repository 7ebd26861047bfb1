#pragma once

#include "schemas/support/input_error.hpp"
#include "sensors/drivers/driver_thread.hpp"
#include "servers/robot/part.hpp"

namespace kelpie {

inline constexpr double kDriverPeriodS = 0.01;

// `buffers` are the device's readings and, for an actuator, its commands.
template <class Device, class... Topics>
void AddDriver(Assembly& robot, const std::string& name, Device device, Topics... buffers) {
  const Schedule schedule{.name = name, .period_s = kDriverPeriodS};
  if constexpr (Actuator<Device>) {
    if (robot.world) {
      throw InputError(name, "a real base must not be driven by simulated sensors, or in an arena");
    }
    robot.modules.Add<MotorThread<Device>>(schedule, name, std::move(device), buffers...);
  } else {
    robot.modules.Add<DriverThread<Device>>(schedule, name, std::move(device), buffers...);
  }
}

// An entry of DeviceKinds() for a real device.
template <class Device, class... Topics>
PartKind Driver(std::string kind, Topics... buffers) {
  return {std::move(kind), [=](const std::string& name, Options options) -> Part {
            typename Device::Spec spec;
            spec.Declare(options);
            return [=](Assembly& robot) { AddDriver(robot, name, Device(spec), buffers...); };
          }};
}

}  // namespace kelpie
