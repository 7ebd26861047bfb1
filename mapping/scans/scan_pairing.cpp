#include "mapping/scans/scan_pairing.hpp"

#include <algorithm>
#include <utility>

#include "mapping/terrain/level_scan.hpp"

namespace kelpie {
namespace {

constexpr double kOdometryKeptS = 10;
constexpr double kOdometrySilentS = 2;  // After this long it is no longer waited for.
constexpr double kBreakS = 1;
constexpr double kExtrapolationS = 0.1;
constexpr double kClockResetS = 2;  // A longer step back is a new clock, not a late stamp.

}  // namespace

void ScanPairing::Add(const Odometry& odometry, double now_s) {
  odometry_heard_s_ = now_s;
  if (odometry_.empty() || std::abs(odometry.stamp_s - odometry_.back().stamp_s) > kBreakS) {
    has_odometry_broken_ = true;
  }
  // The order of arrival is the true order, so a stamp that steps back overrules those before it.
  while (!odometry_.empty() && odometry_.back().stamp_s >= odometry.stamp_s) odometry_.pop_back();
  odometry_.push_back({odometry.stamp_s, odometry.pose});
  while (odometry_.size() > 2 && odometry_[1].stamp_s < odometry.stamp_s - kOdometryKeptS) {
    odometry_.pop_front();
  }
}

void ScanPairing::Add(std::shared_ptr<const LaserScan> scan, double now_s) {
  if (!odometry_heard_s_) odometry_heard_s_ = now_s;
  scans_.push_back({std::move(scan), now_s});
}

std::optional<PairedScan> ScanPairing::Next(double now_s) {
  if (scans_.empty()) return std::nullopt;
  const auto [scan, since_s] = scans_.front();
  const double end_s = scan->stamp_s + scan->sweep_s;
  const bool covered = !odometry_.empty() && odometry_.back().stamp_s >= end_s;
  if (!covered && now_s - since_s < patience_s_ && now_s - *odometry_heard_s_ < kOdometrySilentS) {
    return std::nullopt;
  }
  scans_.pop_front();

  PairedScan paired{.scan = WallsOnly(scan), .stamp_s = RisingStamp(scan->stamp_s)};
  paired.is_partial = paired.scan != scan;
  paired.is_followed = !std::exchange(has_odometry_broken_, false);
  const std::optional<Pose2> start = OdometryAt(scan->stamp_s);
  const std::optional<Pose2> middle = OdometryAt(scan->stamp_s + scan->sweep_s / 2);
  const std::optional<Pose2> end = OdometryAt(end_s);
  if (start && middle && end) {
    paired.odometry = start;
    paired.sweep = {Between(*start, *middle), Between(*start, *end)};
  }
  return paired;
}

std::optional<Pose2> ScanPairing::OdometryAt(double stamp_s) const {
  if (odometry_.empty() || stamp_s < odometry_.front().stamp_s - kExtrapolationS ||
      stamp_s > odometry_.back().stamp_s + kExtrapolationS) {
    return std::nullopt;
  }
  if (odometry_.size() == 1 || stamp_s < odometry_.front().stamp_s) return odometry_.front().pose;
  const auto after =
      std::partition_point(odometry_.begin() + 1, odometry_.end() - 1,
                           [&](const StampedPose& known) { return known.stamp_s < stamp_s; });
  const StampedPose& before = *(after - 1);
  // Two readings that came in a burst tell little about the speed.
  constexpr double kMaxFraction = 6;
  const double fraction = (stamp_s - before.stamp_s) / (after->stamp_s - before.stamp_s);
  return Interpolate(before.pose, after->pose, std::min(fraction, kMaxFraction));
}

double ScanPairing::RisingStamp(double stamp_s) {
  constexpr double kLeastStepS = 1e-3;
  double rising_s = stamp_s + clock_offset_s_;
  if (last_stamp_s_ && rising_s <= *last_stamp_s_) {
    ++stamps_out_of_order_;
    if (rising_s < *last_stamp_s_ - kClockResetS) clock_offset_s_ = *last_stamp_s_ - stamp_s;
    rising_s = *last_stamp_s_ + kLeastStepS;
  }
  last_stamp_s_ = rising_s;
  return rising_s;
}

}  // namespace kelpie
