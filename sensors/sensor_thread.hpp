#pragma once

#include <concepts>
#include <optional>
#include <utility>

#include "buffers/modules/module.hpp"
#include "sensors/internal/stamp_guard.hpp"
#include "sensors/reading_guard.hpp"
#include "sensors/silence_watch.hpp"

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

// Serves one device: publishes those of its readings that can be trusted, and names in `health`
// what is wrong with the others.
template <Sensor Device>
class SensorThread : public Module {
 public:
  using Reading = typename Device::Reading;

  SensorThread(Ports& ports, Device device, Topic<Reading> readings)
      : device_(std::move(device)), readings_(ports.Write(readings)), guard_(ports) {}

  void Cycle(double now_s) override {
    const char* complaint = nullptr;
    while (std::optional<Reading> reading = device_.Poll(now_s)) {
      const Screening screening = Screen(*reading, now_s);
      if (screening.complaint != nullptr) complaint = screening.complaint;
      repeats_itself_ = !screening.passes && screening.complaint == nullptr;
      if (!repeats_itself_) silence_.NoteReading(now_s);
      if (!screening.passes) continue;
      last_passed_ = std::make_shared<const Reading>(std::move(*reading));
      readings_.Write(last_passed_);
    }
    if (complaint == nullptr && silence_.IsSilent(now_s)) {
      complaint = repeats_itself_ ? "its readings are frozen" : "it has gone silent";
    }
    set_fault(complaint == nullptr ? "" : complaint);
  }

 protected:
  Device& device() { return device_; }

 private:
  Screening Screen(Reading& reading, double now_s) {
    if constexpr (requires { reading.stamp_s; }) {
      const std::optional<double> stamp_s = stamps_.Admit(reading.stamp_s, now_s);
      if (!stamp_s) return {.passes = false, .complaint = "its clock jumped"};
      reading.stamp_s = *stamp_s;
    }
    return guard_.Screen(reading, last_passed_.get());
  }

  Device device_;
  Writer<Reading> readings_;
  ReadingGuard<Reading> guard_;
  StampGuard stamps_;
  SilenceWatch silence_;
  std::shared_ptr<const Reading> last_passed_;
  bool repeats_itself_ = false;
};

// Serves a device that moves: also passes it the newest command, and halts it when commands stop.
template <Actuator Device>
class ActuatorThread : public SensorThread<Device> {
 public:
  using Command = typename Device::Command;

  ActuatorThread(Ports& ports, Device device, Topic<typename Device::Reading> readings,
                 Topic<Command> commands)
      : SensorThread<Device>(ports, std::move(device), readings), commands_(ports.Read(commands)) {}

  void Cycle(double now_s) override {
    const Sample<Command> command = commands_.Latest();
    if (command.AgeS(now_s) <= kDeviceCommandLifeS) {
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
