#include "behaviors/drive/surroundings.hpp"

#include <algorithm>
#include <utility>

#include "behaviors/drive/failed_beams.hpp"
#include "schemas/messages/beams.hpp"

namespace kelpie {
namespace {

constexpr double kPointSpacingM = 0.015;
constexpr double kOdometryReachS = 0.3;
constexpr std::size_t kMaxRemembered = 4000;
// Space is forgotten this much sooner than obstacles are, so that none is ever taken for clear.
constexpr double kForgottenSoonerM = 0.15;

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

// In the robot's frame.
Vec2 SmoothedEcho(const LaserScan& scan, std::size_t beam) {
  return scan.mount.position() + SmoothedRangeM(scan, beam) * Direction(BeamBearing(scan, beam));
}

// What a scan has looked at, in the robot's frame. The edges of the sweep do not count, or a point
// could slip out of view between two scans and be lost.
class Sector {
 public:
  Sector(const LaserScan& scan, double edge_rad)
      : apex_(scan.mount.position()), near_m_(scan.range_min_m) {
    const double first_rad = BeamBearing(scan, 0);
    const double last_rad = BeamBearing(scan, scan.ranges_m.size() - 1);
    const double half_rad = std::abs(last_rad - first_rad) / 2;
    axis_ = Direction((first_rad + last_rad) / 2);
    least_cosine_ = half_rad > kPi - edge_rad ? -2 : std::cos(std::max(0.0, half_rad - edge_rad));
  }

  bool Contains(Vec2 point) const {
    const double range_m = Distance(point, apex_);
    return range_m >= near_m_ && Dot(point - apex_, axis_) > least_cosine_ * range_m;
  }

 private:
  Vec2 apex_;
  double near_m_;
  Vec2 axis_;
  double least_cosine_;
};

// A robot that starts boxed in must turn without having seen what is beside its tail. A wall that
// runs out of the sweep is taken to run on, until the laser has looked there.
std::vector<Vec2> WallsBeyondView(const LaserScan& scan, const Body& body) {
  constexpr double kBaselineM = 0.25;
  constexpr double kRunsOnM = 1.2;
  std::vector<Vec2> wall;
  for (std::size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    if (IsEcho(scan, scan.ranges_m[beam])) wall.push_back(SmoothedEcho(scan, beam));
  }
  std::vector<Vec2> guesses;
  const Sector view(scan, /*edge_rad=*/0);
  for (int end = 0; end < 2 && !wall.empty(); ++end, std::ranges::reverse(wall)) {
    const auto base = std::ranges::find_if(
        wall, [&](Vec2 point) { return Distance(point, wall[0]) > kBaselineM; });
    if (base == wall.end() || Distance(*base, wall[0]) > 1.5 * kBaselineM) continue;
    const Vec2 along = Direction(Bearing(wall[0] - *base));
    for (int step = 0; step * 2 * kPointSpacingM < kRunsOnM; ++step) {
      const double run_m = step * 2 * kPointSpacingM;
      const Vec2 guess = wall[0] + run_m * along;
      if (body.GapM(guess) < kPointSpacingM) break;
      if (!view.Contains(guess)) guesses.push_back(guess);
    }
  }
  return guesses;
}

// What the robot covers in two seconds at top speed, and then in braking.
double ReachM(const Body& body) {
  constexpr double kRoomToBackOffM = 1.1;
  const double braking_m = body.max_speed_mps * body.max_speed_mps / (2 * body.acceleration_mps2);
  return body.TurningRadiusM() + std::max(kRoomToBackOffM, 2 * body.max_speed_mps + braking_m);
}

}  // namespace

Surroundings::Surroundings(const Body& body)
    : body_(body), reach_m_(ReachM(body)), seen_(body, reach_m_ - kForgottenSoonerM) {}

void Surroundings::Add(const Odometry& odometry) { odometry_.Add(odometry.stamp_s, odometry.pose); }

void Surroundings::Add(const LaserScan& scan) {
  if (scan.ranges_m.empty()) return;
  const auto pose_at = [&](double stamp_s) {
    if (odometry_.empty()) return Pose2{};
    return odometry_.At(stamp_s, kOdometryReachS).value_or(odometry_.newest().pose);
  };
  const Pose2 start = pose_at(scan.stamp_s);
  const Pose2 end = pose_at(scan.stamp_s + scan.sweep_s);

  const LaserScan filtered = outliers_.Filter(scan, start, end, /*range_m=*/2 * reach_m_);
  Forget(filtered, start, end);
  if (!std::exchange(has_looked_, true)) {
    for (const Vec2 guess : WallsBeyondView(scan, body_)) points_.push_back(end * guess);
  }
  seen_.Add(filtered, Interpolate(start, end, 0.5));
  Remember(filtered, start, end);
}

// Forget() spares the edges of the sweep, so what is seen there may be known already.
void Surroundings::Remember(const LaserScan& scan, const Pose2& start, const Pose2& end) {
  const std::size_t edge_beams = scan.ranges_m.size() / 12;
  const std::size_t remembered = points_.size();
  for (std::size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    if (!IsEcho(scan, scan.ranges_m[beam]) || scan.ranges_m[beam] > 2 * reach_m_) continue;
    const Vec2 seen = SmoothedEcho(scan, beam);
    if (Length(seen) > reach_m_) continue;
    const Vec2 point = Interpolate(start, end, 1.0 * beam / scan.ranges_m.size()) * seen;
    const auto is_twin = [&](Vec2 other) {
      return Dot(point - other, point - other) < kPointSpacingM * kPointSpacingM;
    };
    if (points_.size() > remembered && is_twin(points_.back())) continue;
    const bool at_edge = std::min(beam, scan.ranges_m.size() - beam) < edge_beams;
    if (at_edge && std::any_of(points_.begin(), points_.begin() + remembered, is_twin)) continue;
    points_.push_back(point);
  }
  if (points_.size() > kMaxRemembered)
    points_.erase(points_.begin(), points_.end() - kMaxRemembered);
}

// What the scan has looked at is replaced by what it saw.
void Surroundings::Forget(const LaserScan& scan, const Pose2& start, const Pose2& end) {
  const Pose2 from_middle = Inverse(Interpolate(start, end, 0.5));
  const Vec2 unturn = Direction(from_middle.yaw);
  const Sector view(scan, /*edge_rad=*/Radians(3) + std::abs(WrapAngle(end.yaw - start.yaw)) / 2);
  std::erase_if(points_, [&](Vec2 point) {
    const Vec2 seen = from_middle.position() + Rotate(point, unturn);
    return Length(seen) > reach_m_ ||
           (view.Contains(seen) && !IsBlindTowards(scan, Bearing(seen - scan.mount.position())));
  });
}

double Surroundings::RetreatM() const {
  constexpr double kLongestM = 0.5;
  double retreat_m = kLongestM;
  for (const Vec2 point : UnseenFrom({})) {
    if (point.x > 0 || std::abs(point.y) > body_.width_m / 2) continue;
    retreat_m = std::min(retreat_m, body_.GapM(point) - 1.5 * SeenSpace::kCellM);
  }
  return has_looked_ ? std::max(0.0, retreat_m) : 0;
}

std::vector<Vec2> Surroundings::SeenFrom(const Pose2& lead, const std::vector<Vec2>& places) const {
  const Pose2 pose = PoseNow() * lead;
  const Vec2 unturn = Direction(-pose.yaw);
  std::vector<Vec2> points;
  points.reserve(places.size());
  for (const Vec2 place : places) points.push_back(Rotate(place - pose.position(), unturn));
  return points;
}

}  // namespace kelpie
