#include "mapping/pose/internal/pose_uncertainty.hpp"

#include <algorithm>
#include <utility>

namespace kelpie {
namespace {

// All are standard deviations.
constexpr double kMountErrorM = 0.01;
constexpr double kMountErrorRad = Radians(0.4);  // The laser's, which turns the whole map.
constexpr double kMatchedMPerRootM = 0.006;
constexpr double kMatchedRadPerRootM = Radians(0.04);
constexpr double kTracksErrorPerM = 0.02;
constexpr double kTiltedRad = Radians(5);
constexpr double kTiltedErrorPerM = 0.05;
// Tracks that skid round have no grip left, so the base drifts downhill: this far for each radian
// of turn, on a gradient of 1.
constexpr double kSkidErrorM = 0.3;
constexpr double kSlipErrorPerM = 0.3;
constexpr double kGyroErrorRadps = Radians(0.3);
constexpr double kGyroErrorPerRad = 0.01;
constexpr double kTracksErrorPerRad = 0.15;

constexpr double Squared(double value) { return value * value; }

}  // namespace

PoseUncertainty::PoseUncertainty() : PoseUncertainty(kMountErrorM, kMountErrorRad) {}

PoseUncertainty::PoseUncertainty(double position_m, double heading_rad)
    : position_m2_(Squared(position_m)), heading_rad2_(Squared(heading_rad)) {}

void PoseUncertainty::Add(const PoseFix& fix, double unaided_turn_rad) {
  constexpr double kLongestIntervalS = 0.6;
  constexpr double kSlipMemoryM = 3;
  if (last_ && (fix.poor_match || fix.stamp_s - last_->stamp_s > kLongestIntervalS)) {
    ReckonBlindly(fix.stamp_s, fix.local, unaided_turn_rad);
  } else if (last_) {
    const Vec2 step = fix.local.position() - last_->local.position();
    const double length_m = Length(step);
    Move(step);
    position_m2_ += Squared(kMatchedMPerRootM) * length_m;
    heading_rad2_ += Squared(kMatchedRadPerRootM) * length_m;
    // Without odometry, nothing at all measures a step along a plain corridor.
    // And where a base has fallen silent, nothing shows that the laser does not lie as well.
    const bool is_unchecked = has_had_odometry_ && !fix.has_odometry;
    const double unpinned_m = (is_unchecked ? 1 : fix.degeneracy) * length_m;
    Reckon(unpinned_m, (fix.has_odometry ? ErrorPerM() : 1) * unpinned_m, 0);
    const bool is_tilted = tilt_rad_ > kTiltedRad;
    const double turn_rad = std::abs(WrapAngle(fix.local.yaw - last_->local.yaw));
    if (is_tilted) Reckon(0, kTiltedErrorPerM * length_m + fix.degeneracy * SkidM(turn_rad), 0);
    if (fix.degeneracy == 0 && !is_tilted) run_ = {};
    unpinned_m_ *= std::exp(-(length_m - unpinned_m) / kSlipMemoryM);
  }
  // Slip that shows now may have begun where it could not show.
  slips_ = slip_gauge_.Add(fix);
  if (slips_) position_m2_ += Squared(kSlipErrorPerM * std::exchange(unpinned_m_, 0));
  has_had_odometry_ = has_had_odometry_ || fix.has_odometry;
  last_ = fix;
  unaided_turn_rad_ = unaided_turn_rad;
}

PoseUncertainty PoseUncertainty::CarriedTo(double stamp_s, const Pose2& local,
                                           double unaided_turn_rad) const {
  PoseUncertainty carried = *this;
  if (last_) carried.ReckonBlindly(stamp_s, local, unaided_turn_rad);
  return carried;
}

// An error of heading so far puts every later step sideways.
void PoseUncertainty::Move(Vec2 step) {
  position_m2_ += 2 * Dot(lever_m_rad2_, step) + heading_rad2_ * Dot(step, step);
  position_m2_ = std::max(position_m2_, 0.0);
  lever_m_rad2_ = lever_m_rad2_ + heading_rad2_ * step;
}

void PoseUncertainty::Reckon(double length_m, double error_m, double error_rad) {
  position_m2_ += Squared(run_.error_m + error_m) - Squared(run_.error_m);
  heading_rad2_ += Squared(run_.error_rad + error_rad) - Squared(run_.error_rad);
  run_ = {run_.error_m + error_m, run_.error_rad + error_rad};
  if (!slips_) unpinned_m_ += length_m;
}

void PoseUncertainty::ReckonBlindly(double stamp_s, const Pose2& local, double unaided_turn_rad) {
  constexpr double kSlowestMps =
      0.1;  // At rest the heading is held, so only time in motion counts.
  const Vec2 step = local.position() - last_->local.position();
  const double turn_rad = std::abs(WrapAngle(local.yaw - last_->local.yaw));
  const double moving_s =
      std::min(std::abs(stamp_s - last_->stamp_s), (Length(step) + turn_rad) / kSlowestMps);
  Reckon(Length(step), ErrorPerM() * Length(step) + SkidM(turn_rad),
         kGyroErrorRadps * moving_s + kGyroErrorPerRad * turn_rad +
             kTracksErrorPerRad * std::max(0.0, unaided_turn_rad - unaided_turn_rad_));
  Move(step);
}

double PoseUncertainty::SkidM(double turn_rad) const {
  return tilt_rad_ > kTiltedRad ? kSkidErrorM * std::sin(tilt_rad_) * turn_rad : 0;
}

double PoseUncertainty::ErrorPerM() const { return slips_ ? kSlipErrorPerM : kTracksErrorPerM; }

}  // namespace kelpie
