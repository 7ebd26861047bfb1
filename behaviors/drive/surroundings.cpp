#include "behaviors/drive/surroundings.hpp"

#include <algorithm>

namespace kelpie {
namespace {

constexpr double kPointSpacingM = 0.015;
constexpr double kOdometryReachS = 0.3;
constexpr std::size_t kMaxRemembered = 4000;

// The mean of a beam and those neighbours that lie on the same surface. Without it the worst of a
// hundred noisy beams would stand 3 cm proud of every wall. A lone echo is kept as it is.
double SmoothedRangeM(const LaserScan& scan, std::size_t beam) {
  constexpr std::size_t kNeighbours = 3;
  constexpr float kSameSurfaceM = 0.04F;
  const std::vector<float>& ranges = scan.ranges_m;
  double sum_m = 0;
  int count = 0;
  const std::size_t last = std::min(beam + kNeighbours, ranges.size() - 1);
  for (std::size_t i = beam - std::min(beam, kNeighbours); i <= last; ++i) {
    if (std::abs(ranges[i] - ranges[beam]) <= kSameSurfaceM) {
      sum_m += ranges[i];
      ++count;
    }
  }
  return sum_m / count;
}

// Whether the scan has looked at a point in the robot's frame. The edges of the sweep do not count,
// or a point could slip out of view between two scans and be lost.
bool IsInView(const LaserScan& scan, Vec2 point) {
  constexpr double kEdgeRad = Radians(3);
  const double first_rad = BeamBearing(scan, 0);
  const double last_rad = BeamBearing(scan, scan.ranges_m.size() - 1);
  const Vec2 offset = point - scan.mount.position();
  const double half_sweep_rad = std::abs(last_rad - first_rad) / 2;
  const double off_axis_rad = std::abs(WrapAngle(Bearing(offset) - (first_rad + last_rad) / 2));
  return Length(offset) >= scan.range_min_m &&
         (half_sweep_rad > kPi - kEdgeRad || off_axis_rad < half_sweep_rad - kEdgeRad);
}

}  // namespace

Surroundings::Surroundings(const Body& body)
    : reach_m_(body.TurningRadiusM() + 2 * body.max_speed_mps +
               body.max_speed_mps * body.max_speed_mps / (2 * body.acceleration_mps2)) {}

void Surroundings::Add(const Odometry& odometry) {
  if (!odometry_.empty()) {
    if (odometry.stamp_s <= odometry_.newest().stamp_s) return;
    // Turning swings the tail over ground that the robot has not driven.
    constexpr double kLostPerRadianM = 0.05;
    const Pose2 step = Between(odometry_.newest().pose, odometry.pose);
    retreat_m_ = std::clamp(retreat_m_ + step.x - kLostPerRadianM * std::abs(step.yaw), 0.0, 0.5);
  }
  odometry_.Add(odometry.stamp_s, odometry.pose);
}

void Surroundings::Add(const LaserScan& scan) {
  if (scan.ranges_m.empty()) return;
  const auto pose_at = [&](double stamp_s) {
    if (odometry_.empty()) return Pose2{};
    return odometry_.At(stamp_s, kOdometryReachS).value_or(odometry_.newest().pose);
  };
  const Pose2 start = pose_at(scan.stamp_s);
  const Pose2 end = pose_at(scan.stamp_s + scan.sweep_s);

  const Pose2 from_start = Inverse(start);
  const Pose2 from_end = Inverse(end);
  std::erase_if(points_, [&](Vec2 point) {
    return Distance(point, end.position()) > reach_m_ ||
           (IsInView(scan, from_start * point) && IsInView(scan, from_end * point));
  });

  const std::size_t remembered = points_.size();
  for (std::size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    if (!IsEcho(scan, scan.ranges_m[beam]) || scan.ranges_m[beam] > 2 * reach_m_) continue;
    const Vec2 seen =
        scan.mount.position() + SmoothedRangeM(scan, beam) * Direction(BeamBearing(scan, beam));
    if (Length(seen) > reach_m_) continue;
    const Vec2 point = Interpolate(start, end, 1.0 * beam / scan.ranges_m.size()) * seen;
    const auto is_twin = [&](Vec2 other) {
      return Dot(point - other, point - other) < kPointSpacingM * kPointSpacingM;
    };
    if (points_.size() > remembered && is_twin(points_.back())) continue;
    const bool at_edge = std::min(beam, scan.ranges_m.size() - beam) < scan.ranges_m.size() / 12;
    if (at_edge && std::any_of(points_.begin(), points_.begin() + remembered, is_twin)) continue;
    points_.push_back(point);
  }
  if (points_.size() > kMaxRemembered)
    points_.erase(points_.begin(), points_.end() - kMaxRemembered);
}

std::vector<Vec2> Surroundings::Points() const {
  const Pose2 pose = odometry_.empty() ? Pose2{} : odometry_.newest().pose;
  const Vec2 unturn = Direction(-pose.yaw);
  std::vector<Vec2> points;
  points.reserve(points_.size());
  for (const Vec2 point : points_) points.push_back(Rotate(point - pose.position(), unturn));
  return points;
}

}  // namespace kelpie
