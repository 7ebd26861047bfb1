#pragma once

#include <memory>
#include <string>

#include "sensors/sim/timing.hpp"
#include "sensors/sim/world.hpp"

namespace kelpie {

// Any simulated device, behind a link that has latency, jitter and bursts.
template <class Device>
class Late {
 public:
  using Reading = typename Device::Reading;

  // Devices of one world need different names, or they would be late in step.
  Late(Device device, const Timing& timing, const std::shared_ptr<World>& world,
       const std::string& name)
      : device_(std::move(device)),
        stamp_(timing.stamp),
        readings_({timing, timing.latency_s, Random(world->seed(), name + " readings")}) {}

  std::optional<Reading> Poll(double now_s) {
    if (readings_.IsPrompt() && stamp_ == Timing::Stamp::taken) return device_.Poll(now_s);
    while (std::optional<Reading> taken = device_.Poll(now_s)) {
      const double sent_s = EndS(*taken, now_s);
      readings_.Send(std::move(*taken), sent_s);
    }
    std::optional<Reading> reading = readings_.Receive(now_s);
    if constexpr (requires { reading->stamp_s; }) {
      if (reading && stamp_ == Timing::Stamp::arrival) {
        reading->stamp_s += now_s - EndS(*reading, now_s);
      }
    }
    return reading;
  }

 protected:
  Device& device() { return device_; }

 private:
  // A scan is sent when its sweep is over.
  static double EndS(const Reading& reading, double now_s) {
    if constexpr (requires { reading.sweep_s; }) return reading.stamp_s + reading.sweep_s;
    if constexpr (requires { reading.stamp_s; }) return reading.stamp_s;
    return now_s;
  }

  Device device_;
  Timing::Stamp stamp_;
  DelayLine<Reading> readings_;
};

// The same for one that moves. Its commands are late too, and so is a halt.
template <class Device>
class LateActuator : public Late<Device> {
 public:
  using Command = typename Device::Command;

  LateActuator(Device device, const Timing& timing, const std::shared_ptr<World>& world,
               const std::string& name)
      : Late<Device>(std::move(device), timing, world, name),
        world_(world),
        orders_({timing, timing.command_latency_s, Random(world->seed(), name + " commands")}) {}

  void Apply(const Command& command) { Give({command}); }
  void Halt() { Give({}); }

  std::optional<typename Device::Reading> Poll(double now_s) {
    if (unsent_) orders_.Send(*std::exchange(unsent_, std::nullopt), now_s);
    while (const std::optional<Order> order = orders_.Receive(now_s)) {
      world_->At(now_s);  // Or the order would act from when the world was last looked at.
      Obey(*order);
    }
    return Late<Device>::Poll(now_s);
  }

 private:
  struct Order {
    std::optional<Command> command;  // None is a halt.
  };

  void Give(const Order& order) {
    if (orders_.IsPrompt()) {
      Obey(order);
    } else {
      unsent_ = order;  // Only Poll() knows the time.
    }
  }

  void Obey(const Order& order) {
    if (order.command) {
      this->device().Apply(*order.command);
    } else {
      this->device().Halt();
    }
  }

  std::shared_ptr<World> world_;
  DelayLine<Order> orders_;
  std::optional<Order> unsent_;
};

}  // namespace kelpie
