#pragma once

#include <array>
#include <optional>

#include "schemas/messages/devices.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

// What an inertial sensor measured, in its own frame.
struct InertialSample {
  std::optional<std::array<double, 4>> orientation;  // A quaternion w, x, y, z, with z up.
  std::optional<Vec3> turn_radps;
  std::optional<Vec3> acceleration_mps2;  // Gravity included.
};

// Rates are the default: indoors, steel misleads the compass that many sensors blend into their
// orientation.
enum class HeadingFrom { rates, orientation };

void DeclareHeading(Options options, HeadingFrom& heading);

// The base's attitude from whatever a sensor on it gives. Yaw starts at zero.
class AttitudeEstimator {
 public:
  explicit AttitudeEstimator(HeadingFrom heading) : heading_(heading) {}

  // Nothing where the sample holds neither an orientation nor rates.
  std::optional<Attitude> Add(const InertialSample& sample, const Mount& mount, double stamp_s);

 private:
  HeadingFrom heading_;
  bool has_rates_ = false;  // A sensor without a gyro may send zeros for them.
  std::optional<double> stamp_s_;
  std::optional<double> sensor_yaw_rad_;
  Vec3 up_{0, 0, 1};  // In the base's frame.
  double turn_radps_ = 0;
  double yaw_rad_ = 0;
};

}  // namespace kelpie
