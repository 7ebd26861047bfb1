#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "schemas/messages/cues.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/messages/terrain.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

// What goes wrong with a simulated device, and when.
struct PlantedFault {
  enum class Kind {
    none,
    drop_out,  // No readings, and no commands get through.
    freeze,    // The last reading again and again, freshly stamped.
    garbage,   // Readings that cannot be true.
    blind,     // A laser or a depth camera gets no echo.
    smear,     // A laser's beams fail within 20° of straight ahead.
    stretch,   // A laser's ranges, or a base's distances, are half as long again.
    jump,      // A base's position or a gyro's heading leaps.
    spin,      // A gyro turns by itself.
    slip,      // A base makes half of the way that it counts.
  };

  Kind kind = Kind::none;
  double at_s = 0;
  double for_s = 10;

  static std::vector<std::string> KindNames();

  void Declare(Options options);
  bool IsOn(double now_s) const {
    return kind != Kind::none && now_s >= at_s && now_s < at_s + for_s;
  }
  // How long it has been on so far.
  double LastedS(double now_s) const { return std::clamp(now_s - at_s, 0.0, for_s); }
};

// Falsifies readings as a fault of the kinds from `garbage` on does. A device shrugs off those that
// are not made for it.
class Falsifier {
 public:
  explicit Falsifier(const PlantedFault& fault) : fault_(fault) {}

  void Falsify(LaserScan& scan) const;
  void Falsify(Attitude& attitude) const;
  void Falsify(Odometry& odometry);
  void Falsify(HeadState& head) const;
  void Falsify(ThermalImage& image) const;
  void Falsify(ColorImage& image) const;
  void Falsify(DepthImage& image) const;
  void Falsify(Co2Reading& reading) const;
  void Falsify(FlipperState& flippers) const;
  void Falsify(GimbalState& gimbal) const;

 private:
  bool Is(PlantedFault::Kind kind, double stamp_s) const {
    return fault_.kind == kind && fault_.IsOn(stamp_s);
  }

  PlantedFault fault_;
  Pose2 true_pose_;
  Pose2 false_pose_;
};

// A simulated device with a fault.
template <class Device>
class Faulty {
 public:
  using Reading = typename Device::Reading;

  Faulty(Device device, const PlantedFault& fault)
      : device_(std::move(device)), fault_(fault), falsifier_(fault) {}

  std::optional<Reading> Poll(double now_s) {
    now_s_ = now_s;
    std::optional<Reading> reading = device_.Poll(now_s);
    if (!reading || fault_.kind == PlantedFault::Kind::none) return reading;
    if (Is(PlantedFault::Kind::drop_out)) return std::nullopt;
    if constexpr (requires { falsifier_.Falsify(*reading); }) falsifier_.Falsify(*reading);
    if (!Is(PlantedFault::Kind::freeze) || !last_) last_ = std::make_unique<Reading>(*reading);
    if constexpr (requires { reading->stamp_s; }) last_->stamp_s = reading->stamp_s;
    return *last_;
  }

 protected:
  Device& device() { return device_; }
  bool Is(PlantedFault::Kind kind) const { return fault_.kind == kind && fault_.IsOn(now_s_); }

 private:
  Device device_;
  PlantedFault fault_;
  Falsifier falsifier_;
  std::unique_ptr<Reading> last_;
  double now_s_ = 0;
};

inline constexpr double kSlipShare = 0.5;

// The same for one that moves.
template <class Device>
class FaultyActuator : public Faulty<Device> {
 public:
  using Command = typename Device::Command;
  using Faulty<Device>::Faulty;

  void Apply(Command command) {
    if constexpr (requires { command.twist; }) {
      if (this->Is(PlantedFault::Kind::slip)) command.twist = kSlipShare * command.twist;
    }
    if (!this->Is(PlantedFault::Kind::drop_out)) this->device().Apply(command);
  }

  void Halt() {
    if (!this->Is(PlantedFault::Kind::drop_out)) this->device().Halt();
  }
};

}  // namespace kelpie
