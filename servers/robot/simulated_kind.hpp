#pragma once

#include <fmt/core.h>

#include "schemas/support/input_error.hpp"
#include "sensors/sensor_thread.hpp"
#include "sensors/sim/faulty.hpp"
#include "sensors/sim/late.hpp"
#include "servers/robot/part.hpp"

namespace kelpie {

inline constexpr double kDevicePeriodS = 0.02;

// An entry of DeviceKinds() for a simulated device, whose `kind` must begin with "sim_".
// `buffers` are the device's readings and, for an actuator, its commands. Any such device takes
// the options `fault` and `timing`.
template <class Device, class... Topics>
PartKind Simulated(std::string kind, Topics... buffers) {
  return {std::move(kind), [=](const std::string& name, Options options) -> Part {
            typename Device::Spec spec;
            spec.Declare(options);
            PlantedFault fault;
            fault.Declare(options.Section("fault"));
            Timing timing;
            timing.Declare(options.Section("timing"));
            return [=](Assembly& robot) {
              if (!robot.world) {
                throw InputError(fmt::format("the device '{}' is simulated: name an arena", name));
              }
              const Schedule schedule{.name = name, .period_s = kDevicePeriodS};
              if constexpr (Actuator<Device>) {
                using Fitted = LateActuator<FaultyActuator<Device>>;
                robot.modules.Add<ActuatorThread<Fitted>>(
                    schedule, Fitted({Device(robot.world, spec), fault}, timing, robot.world, name),
                    buffers...);
              } else {
                using Fitted = Late<Faulty<Device>>;
                robot.modules.Add<SensorThread<Fitted>>(
                    schedule, Fitted({Device(robot.world, spec), fault}, timing, robot.world, name),
                    buffers...);
              }
            };
          }};
}

}  // namespace kelpie
