#pragma once

#include <concepts>
#include <optional>
#include <utility>

#include "buffers/modules/module.hpp"

namespace kelpie {

// A driver or its simulated twin. Poll() gives each reading once and never blocks. A device that is
// down throws, which the `health` buffer shows, and is polled again in the next cycle.
template <class Device>
concept Sensor = requires(Device device, double now_s) {
  { device.Poll(now_s) } -> std::same_as<std::optional<typename Device::Reading>>;
};

// A sensor that also moves. Halt() stands in for a command that is missing or stale.
template <class Device>
concept Actuator = Sensor<Device> && requires(Device device, typename Device::Command command) {
  device.Apply(command);
  device.Halt();
};

// Serves one device: publishes its readings.
template <Sensor Device>
class SensorThread : public Module {
 public:
  using Reading = typename Device::Reading;

  SensorThread(Ports& ports, Device device, Topic<Reading> readings)
      : device_(std::move(device)), readings_(ports.Write(readings)) {}

  void Cycle(double now_s) override {
    while (std::optional<Reading> reading = device_.Poll(now_s)) {
      readings_.Write(std::move(*reading));
    }
  }

 protected:
  Device& device() { return device_; }

 private:
  Device device_;
  Writer<Reading> readings_;
};

// Serves a device that moves: also passes it the newest command, and halts it when commands stop.
template <Actuator Device>
class ActuatorThread : public SensorThread<Device> {
 public:
  using Command = typename Device::Command;

  static constexpr double kCommandLifeS = 0.2;  // Ten cycles of the drive level.

  ActuatorThread(Ports& ports, Device device, Topic<typename Device::Reading> readings,
                 Topic<Command> commands)
      : SensorThread<Device>(ports, std::move(device), readings), commands_(ports.Read(commands)) {}

  void Cycle(double now_s) override {
    const Sample<Command> command = commands_.Latest();
    if (command.AgeS(now_s) <= kCommandLifeS) {
      this->device().Apply(*command);
    } else {
      this->device().Halt();
    }
    SensorThread<Device>::Cycle(now_s);
  }

  void Finish(double /*now_s*/) override { this->device().Halt(); }

 private:
  Reader<Command> commands_;
};

}  // namespace kelpie
