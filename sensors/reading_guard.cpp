#include "sensors/reading_guard.hpp"

#include <algorithm>
#include <cstring>

#include "schemas/messages/soundness.hpp"

namespace kelpie {
namespace {

constexpr Screening kNonsense{.passes = false, .complaint = "its readings make no sense"};
// Some devices send each reading several times, so only the silence that follows is a fault.
constexpr Screening kRepeat{.passes = false};

constexpr double kMovingMps = 0.05;
constexpr double kTurningRadps = 0.2;

bool IsTurning(const Odometry& odometry) {
  return std::abs(odometry.twist.turn_radps) > kTurningRadps;
}

bool IsMoving(const Odometry& odometry) {
  return std::abs(odometry.twist.speed_mps) > kMovingMps || IsTurning(odometry);
}

// Faster than even a hand turns a sensor.
bool IsTurnImpossible(double turn_rad, double span_s) {
  return std::abs(WrapAngle(turn_rad)) > 0.3 + 12 * std::abs(span_s);
}

bool IsMoveImpossible(const Pose2& step, double span_s) {
  return Length(step.position()) > 0.3 + 5 * std::abs(span_s) || IsTurnImpossible(step.yaw, span_s);
}

// Bit for bit, since failed beams are NaN. Scans of an empty hall are alike with good reason.
bool HasSameEchoes(const LaserScan& scan, const LaserScan& other) {
  const std::vector<float>& ranges = scan.ranges_m;
  return ranges.size() == other.ranges_m.size() &&
         std::ranges::any_of(ranges, [&](float range_m) { return IsEcho(scan, range_m); }) &&
         std::memcmp(ranges.data(), other.ranges_m.data(), ranges.size() * sizeof(float)) == 0;
}

}  // namespace

// A device without noise repeats itself while the robot stands, so it takes motion to tell.
Screening ReadingGuard<LaserScan>::Screen(LaserScan& scan, const LaserScan* last_passed) {
  if (!IsSound(scan)) return kNonsense;
  const Sample<Odometry> odometry = odometry_.Latest();
  is_frozen_ = last_passed != nullptr && HasSameEchoes(scan, *last_passed) &&
               (is_frozen_ || (odometry && IsMoving(*odometry)));
  return is_frozen_ ? kRepeat : Screening{};
}

Screening ReadingGuard<Odometry>::Screen(Odometry& odometry, const Odometry* last_passed) {
  if (!IsSound(odometry)) return kNonsense;
  const Pose2 reported = odometry.pose;
  if (mended_from_reported_) odometry.pose = *mended_from_reported_ * reported;
  if (last_passed == nullptr) return {};
  // However slowly it says that it moves, its pose or that speed must change.
  const bool creeps = odometry.twist == last_passed->twist && odometry.twist != Twist{};
  if (odometry.pose == last_passed->pose && (creeps || IsMoving(odometry))) return kRepeat;

  const double span_s = odometry.stamp_s - last_passed->stamp_s;
  if (!IsMoveImpossible(Between(last_passed->pose, odometry.pose), span_s)) return {};
  odometry.pose = last_passed->pose;
  mended_from_reported_ = odometry.pose * Inverse(reported);
  return {.complaint = "its position jumped"};
}

Screening ReadingGuard<Attitude>::Screen(Attitude& attitude, const Attitude* last_passed) {
  if (!IsSound(attitude)) return kNonsense;
  if (yaw_offset_rad_ != 0) attitude.yaw_rad = WrapAngle(attitude.yaw_rad + yaw_offset_rad_);
  if (last_passed == nullptr) return {};
  const Sample<Odometry> odometry = odometry_.Latest();
  is_frozen_ = attitude.yaw_rad == last_passed->yaw_rad &&
               attitude.roll_rad == last_passed->roll_rad &&
               attitude.pitch_rad == last_passed->pitch_rad &&
               (is_frozen_ || (odometry && IsTurning(*odometry)));
  if (is_frozen_) return kRepeat;

  const double turn_rad = attitude.yaw_rad - last_passed->yaw_rad;
  if (!IsTurnImpossible(turn_rad, attitude.stamp_s - last_passed->stamp_s)) return {};
  yaw_offset_rad_ -= turn_rad;
  attitude.yaw_rad = last_passed->yaw_rad;
  return {.complaint = "its heading jumped"};
}

// With a wrong angle of the head, people and pits would be put in the wrong place.
Screening ReadingGuard<HeadState>::Screen(HeadState& head, const HeadState* last_passed) {
  constexpr double kOffRad = 0.2;
  constexpr double kSlowestStartS = 0.4;
  if (!std::isfinite(head.stamp_s + head.pan_rad + head.tilt_rad)) return kNonsense;
  if (last_passed == nullptr || head.pan_rad != last_passed->pan_rad ||
      head.tilt_rad != last_passed->tilt_rad) {
    disobeys_since_s_.reset();
    return {};
  }
  const Sample<HeadCommand> command = commands_.Latest();
  const auto is_off = [](double wanted_rad, double most_rad, double actual_rad) {
    return std::abs(std::clamp(wanted_rad, -most_rad, most_rad) - actual_rad) > kOffRad;
  };
  const bool should_turn = command.AgeS(head.stamp_s) <= kDeviceCommandLifeS &&
                           (is_off(command->pan_rad, head.max_pan_rad, head.pan_rad) ||
                            is_off(command->tilt_rad, head.max_tilt_rad, head.tilt_rad));
  if (!should_turn) disobeys_since_s_.reset();
  if (should_turn && !disobeys_since_s_) disobeys_since_s_ = head.stamp_s;
  if (head.stamp_s - disobeys_since_s_.value_or(head.stamp_s) <= kSlowestStartS) return {};
  return {.passes = false, .complaint = "it does not follow its commands"};
}

Screening ReadingGuard<ThermalImage>::Screen(ThermalImage& image, const ThermalImage* last_passed) {
  if (!IsSound(image)) return kNonsense;
  // A thermopile counts whole degrees, and does show a bare room twice alike.
  const bool has_detail = image.centikelvin.size() > 2000;
  return has_detail && last_passed != nullptr && image.centikelvin == last_passed->centikelvin
             ? kRepeat
             : Screening{};
}

}  // namespace kelpie
