#pragma once

#include <algorithm>
#include <concepts>
#include <optional>

#include "sensors/drivers/line/line.hpp"

namespace kelpie {

// A conversation with one kind of device. It knows no ports, threads or clocks.
template <class Protocol>
concept LineProtocol = requires(Protocol protocol, Line& line, double now_s) {
  { Protocol::Habits() } -> std::same_as<LineHabits>;
  // Begins anew, with a device that may be in any state, or not there at all.
  protocol.Start(line, now_s);
  // Decodes the inbox up to the next reading, and sends what is due.
  { protocol.Step(line, now_s) } -> std::same_as<std::optional<typename Protocol::Reading>>;
  // Leaves the device at rest.
  protocol.Stop(line);
};

// A protocol that also takes commands. Halt() sends at once; `line` is null where no device has
// answered.
template <class Protocol>
concept MotorProtocol =
    requires(Protocol protocol, Line* line, typename Protocol::Command command) {
      protocol.Apply(command);
      protocol.Halt(line);
    };

// A protocol on a serial or TCP line, as a device for SensorThread.
template <LineProtocol Protocol>
class LineSensor {
 public:
  using Reading = typename Protocol::Reading;

  struct Spec {
    LineOptions line;
    typename Protocol::Spec protocol;

    void Declare(Options options) {
      line.Declare(options, Protocol::Habits());
      protocol.Declare(options);
    }
  };

  explicit LineSensor(const Spec& spec, Line::Opener open = {})
      : line_(std::make_unique<Line>(spec.line, Protocol::Habits(), std::move(open))),
        protocol_(spec.protocol) {}
  LineSensor(LineSensor&&) noexcept = default;
  ~LineSensor() { TakeLeave(); }

  std::optional<Reading> Poll(double now_s) {
    constexpr double kLeastStepS = 1e-6;
    std::optional<Reading> reading;
    Guarded([&] {
      const Line::Turn turn = line_->Tend(now_s);
      if (turn == Line::Turn::start) protocol_.Start(*line_, now_s);
      if (turn == Line::Turn::go_on) reading = protocol_.Step(*line_, now_s);
      if (reading) line_->NoteWorking();
      line_->CheckPatience();
    });
    if (!reading) {
      line_->status().ThrowIfFaulty();
      return std::nullopt;
    }
    stamp_s_ = reading->stamp_s =
        std::max(std::min(reading->stamp_s, now_s), stamp_s_ + kLeastStepS);
    return reading;
  }

  const DeviceReport& Report() const { return line_->status().report(); }

 protected:
  Protocol& protocol() { return protocol_; }
  Line* answered_line() { return line_ && line_->has_answered() ? line_.get() : nullptr; }

  template <class Action>
  void Guarded(Action action) {
    try {
      action();
    } catch (const DeviceFault& fault) {
      TakeLeave();
      line_->Drop(fault.what());
    }
  }

 private:
  // Also after a fault: a device that can no longer be heard may still hear us.
  void TakeLeave() {
    try {
      if (Line* line = answered_line()) protocol_.Stop(*line);
    } catch (const DeviceFault&) {  // NOLINT(bugprone-empty-catch): the port itself is lost.
    }
  }

  std::unique_ptr<Line> line_;  // Null once moved from.
  Protocol protocol_;
  double stamp_s_ = -1;
};

// The same for ActuatorThread.
template <MotorProtocol Protocol>
class LineActuator : public LineSensor<Protocol> {
 public:
  using Command = typename Protocol::Command;
  using LineSensor<Protocol>::LineSensor;

  void Apply(const Command& command) { this->protocol().Apply(command); }
  void Halt() {
    this->Guarded([&] { this->protocol().Halt(this->answered_line()); });
  }
};

}  // namespace kelpie
