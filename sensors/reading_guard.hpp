#pragma once

#include <optional>

#include "buffers/modules/ports.hpp"
#include "schemas/messages/cues_soundness.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/messages/terrain.hpp"
#include "sensors/repeat_watch.hpp"
#include "sensors/view_watch.hpp"

namespace kelpie {

// What the guard makes of one reading.
struct Screening {
  bool passes = true;
  const char* complaint = nullptr;  // For the operator. A reading that was mended has one too.
};

inline constexpr Screening kNonsense{.passes = false, .complaint = "its readings make no sense"};

// Stands between a device and its buffer. It holds back what is nonsense or frozen, so that every
// reader sees the device as silent and stops, and it smooths over a jump in a device's own frame.
// A kind of reading without a guard of its own passes unless an IsSound() refuses it.
template <class Reading>
class ReadingGuard {
 public:
  explicit ReadingGuard(Ports& /*ports*/) {}
  Screening Screen([[maybe_unused]] Reading& reading, const Reading* /*last_passed*/) {
    if constexpr (requires { IsSound(reading); }) {
      if (!IsSound(reading)) return kNonsense;
    }
    return {};
  }
};

template <>
class ReadingGuard<LaserScan> {
 public:
  explicit ReadingGuard(Ports& ports) : base_(ports) {}
  Screening Screen(LaserScan& scan, const LaserScan* last_passed);

 private:
  RepeatWatch base_;
  bool is_frozen_ = false;
};

template <>
class ReadingGuard<Odometry> {
 public:
  explicit ReadingGuard(Ports& ports) : commands_(ports.Read(topics::kBaseCommand)) {}
  Screening Screen(Odometry& odometry, const Odometry* last_passed);

 private:
  bool IsFrozen(const Odometry& odometry, const Odometry& last_passed);

  Reader<BaseCommand> commands_;
  double uncounted_m_ = 0;  // How far it should have come since its reading last changed.
  std::optional<Pose2> mended_from_reported_;
};

template <>
class ReadingGuard<Attitude> {
 public:
  explicit ReadingGuard(Ports& ports) : base_(ports) {}
  Screening Screen(Attitude& attitude, const Attitude* last_passed);

 private:
  RepeatWatch base_;
  double yaw_offset_rad_ = 0;
  bool is_frozen_ = false;
};

template <>
class ReadingGuard<HeadState> {
 public:
  explicit ReadingGuard(Ports& ports) : commands_(ports.Read(topics::kHeadCommand)) {}
  Screening Screen(HeadState& head, const HeadState* last_passed);

 private:
  Reader<HeadCommand> commands_;
  std::optional<double> disobeys_since_s_;
  std::optional<double> away_s_;  // Once it is caught: when it was last told to be elsewhere.
};

template <>
class ReadingGuard<FlipperState> {
 public:
  explicit ReadingGuard(Ports& ports) : commands_(ports.Read(topics::kBaseCommand)) {}
  Screening Screen(FlipperState& flippers, const FlipperState* last_passed);

 private:
  Reader<BaseCommand> commands_;
  double obeyed_s_ = 0;
};

template <>
class ReadingGuard<ThermalImage> {
 public:
  explicit ReadingGuard(Ports& /*ports*/) {}
  static Screening Screen(ThermalImage& image, const ThermalImage* last_passed);
};

template <>
class ReadingGuard<ColorImage> {
 public:
  explicit ReadingGuard(Ports& ports) : view_(ports) {}
  Screening Screen(ColorImage& image, const ColorImage* last_passed);

 private:
  ViewWatch view_;
  bool is_frozen_ = false;
};

template <>
class ReadingGuard<DepthImage> {
 public:
  explicit ReadingGuard(Ports& ports) : view_(ports) {}
  Screening Screen(DepthImage& image, const DepthImage* last_passed);

 private:
  ViewWatch view_;
  bool is_frozen_ = false;
};

}  // namespace kelpie
