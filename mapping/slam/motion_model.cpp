#include "mapping/slam/motion_model.hpp"

#include "mapping/scans/odometry_step.hpp"

namespace kelpie {
namespace {

std::optional<Pose2> OdometryAtMiddle(const PairedScan& scan) {
  if (!scan.odometry) return std::nullopt;
  return *scan.odometry * scan.sweep.to_middle;
}

Information TrustInStep(const Pose2& step, bool is_blind) {
  constexpr double kLeastSigmaM = 0.01;
  constexpr double kSigmaMPerM = 0.1;
  constexpr double kSigmaMPerRad = 0.05;
  constexpr double kLeastSigmaRad = 0.02;
  constexpr double kSigmaRadPerM = 0.1;
  constexpr double kSigmaRadPerRad = 0.2;
  constexpr double kGapSigmaM = 0.5;
  constexpr double kGapSigmaRad = 0.7;
  const double length_m = Length(step.position());
  const double turn_rad = std::abs(step.yaw);
  return InformationOf(
      (is_blind ? kGapSigmaM : kLeastSigmaM) + kSigmaMPerM * length_m + kSigmaMPerRad * turn_rad,
      is_blind ? kGapSigmaRad
               : kLeastSigmaRad + kSigmaRadPerM * length_m + kSigmaRadPerRad * turn_rad);
}

}  // namespace

std::optional<Pose2> MotionModel::OdometryStep(const PairedScan& scan) const {
  if (!last_ || !last_->odometry || !scan.odometry) return std::nullopt;
  const Pose2 step = Between(*last_->odometry, *OdometryAtMiddle(scan));
  if (!IsPossibleStep(step, scan.stamp_s - last_->stamp_s)) return std::nullopt;
  return step;
}

MotionModel::Gap MotionModel::GapBefore(const Pose2& step, double elapsed_s) const {
  constexpr double kBlindS = 4;
  constexpr double kScansMissed = 10;
  constexpr double kBriskMps = 1.5;
  constexpr double kLongWayM = 1;
  // Dead reckoning coasts a little when a mission is resumed, so less proves nothing.
  constexpr double kCountedM = 0.3;
  constexpr double kCountedRad = 0.6;
  const double length_m = Length(step.position());
  const bool missed_scans = usual_interval_s_ && elapsed_s > kScansMissed * *usual_interval_s_;
  const bool has_counted = length_m > kCountedM || std::abs(step.yaw) > kCountedRad;
  if (((missed_scans && has_counted) || length_m > kLongWayM) && length_m < kBriskMps * elapsed_s) {
    return Gap::bridged;
  }
  return elapsed_s > kBlindS ? Gap::blind : Gap::none;
}

// A base that falls silent halts. In a plain corridor the pose would otherwise coast for ever.
MotionModel::Forecast MotionModel::Coast(const PairedScan& scan, const Pose2& steady) const {
  constexpr double kBrakingShare = 0.8;
  const bool halts = has_had_odometry_ && !scan.odometry;
  const Pose2 expected = halts ? Interpolate(last_->pose, steady, kBrakingShare) : steady;
  return {.expected = {expected, InformationOf(0.1, 0.2)},
          .sweep = SteadySweep(scan, steady),
          .steady = expected,
          .contrary = last_->pose};
}

MotionModel::Forecast MotionModel::Predict(const PairedScan& scan) const {
  if (!last_) return {{scan.sweep.to_middle, InformationOf(1e-3, 1e-3)}, scan.sweep};
  const Pose2 steady = last_->pose * last_->step;
  const std::optional<Pose2> counted = OdometryStep(scan);
  if (!counted) return Coast(scan, steady);

  const double scale = matched_m_ / counted_m_;
  const Pose2 step{scale * counted->x, scale * counted->y, counted->yaw};
  Gap gap = GapBefore(step, scan.stamp_s - last_->stamp_s);
  if (gap == Gap::blind && scan.is_followed) gap = Gap::bridged;
  Forecast forecast{.expected = {last_->pose * step, TrustInStep(step, gap == Gap::blind)},
                    .sweep = scan.sweep,
                    .by_odometry = true,
                    .steady = steady,
                    // Some bases count reversing as driving forward.
                    .contrary = last_->pose * Pose2{-step.x, -step.y, step.yaw},
                    .usual_error = usual_error_,
                    .gap = gap};
  if (gap == Gap::bridged) forecast.steady = forecast.contrary = forecast.expected.pose;
  return forecast;
}

SweepMotion MotionModel::SteadySweep(const PairedScan& scan, const Pose2& pose) const {
  if (!last_) return {};
  const Pose2 step = Between(last_->pose, pose);
  const double share = std::clamp(scan.scan->sweep_s / (scan.stamp_s - last_->stamp_s), 0.0, 1.0);
  return {Interpolate({}, step, share / 2), Interpolate({}, step, share)};
}

void MotionModel::Update(const PairedScan& scan, const Pose2& pose, bool well_fixed) {
  const Pose2 step = last_ ? Between(last_->pose, pose) : Pose2{};
  const std::optional<Pose2> counted = OdometryStep(scan);
  if (counted && well_fixed && last_->well_fixed) Learn(*counted, step);
  if (last_ && scan.stamp_s > last_->stamp_s) {
    constexpr double kLearning = 0.05;
    const double interval_s = scan.stamp_s - last_->stamp_s;
    const double usual_s = usual_interval_s_.value_or(interval_s);
    // One gap must not hide the next.
    usual_interval_s_ = std::lerp(usual_s, std::min(interval_s, 5 * usual_s), kLearning);
  }
  has_had_odometry_ = has_had_odometry_ || scan.odometry;
  last_ = {scan.stamp_s, pose, OdometryAtMiddle(scan), step, well_fixed};
}

void MotionModel::Learn(const Pose2& counted, const Pose2& matched) {
  const double counted_m = Length(counted.position());
  if (counted_m < 0.01 && std::abs(counted.yaw) < 0.01) return;

  // Each follows the error that one step in ten exceeds, which a rare jump hardly moves.
  const auto follow = [](double& usual, double error) {
    usual = std::max(1e-3, usual * (error > usual ? 1.045 : 0.995));
  };
  follow(usual_error_.distance_m, Distance(counted.position(), matched.position()));
  follow(usual_error_.turn_rad, std::abs(WrapAngle(counted.yaw - matched.yaw)));

  if (counted_m < 0.01) return;
  const double along_m = Dot(matched.position(), counted.position()) / counted_m;
  // Slipping and lying say nothing about the scale.
  if (std::abs(along_m - counted_m) > 0.02 + 0.3 * counted_m) return;
  constexpr double kMemoryM = 50;
  const double kept = std::exp(-counted_m / kMemoryM);
  matched_m_ = kept * matched_m_ + along_m;
  counted_m_ = kept * counted_m_ + counted_m;
}

}  // namespace kelpie
