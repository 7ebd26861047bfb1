#include "mapping/scans/outline.hpp"

#include <algorithm>
#include <array>
#include <span>

namespace kelpie {
namespace {

using PointKind = OutlinePoint::Kind;

// So few beams without an echo are dropouts, and the outline runs on across them.
constexpr int kBridgedBeams = 2;

// Places a reading in the robot's frame at the middle of the sweep.
class SweptLaser {
 public:
  SweptLaser(const LaserScan& scan, const SweepMotion& sweep)
      : first_rad_(BeamBearing(scan, 0)),
        step_rad_(BeamBearing(scan, 1) - first_rad_),
        middle_beam_(std::max(0.5, 0.5 * (static_cast<double>(scan.ranges_m.size()) - 1))),
        middle_(scan.mount.position()) {
    const std::array ends{Inverse(sweep.to_middle), Between(sweep.to_middle, sweep.to_end)};
    for (int half = 0; half < 2; ++half) {
      shift_[half] = ends[half] * middle_ - middle_;
      turn_rad_[half] = ends[half].yaw;
    }
  }

  OutlinePoint Point(PointKind kind, double beam, double range_m) const {
    const int half = beam < middle_beam_ ? 0 : 1;
    const double part = std::abs(beam - middle_beam_) / middle_beam_;
    const Vec2 direction = Direction(first_rad_ + beam * step_rad_ + part * turn_rad_[half]);
    return {.position = middle_ + part * shift_[half] + range_m * direction,
            .normal = -1 * direction,
            .range_m = range_m,
            .kind = kind};
  }

 private:
  double first_rad_;
  double step_rad_;
  double middle_beam_;
  Vec2 middle_;
  std::array<Vec2, 2> shift_;
  std::array<double, 2> turn_rad_{};
};

// An outlier: one echo from behind a surface that has no gap for it. It would clear a ray through
// the wall.
bool PiercesSurface(const LaserScan& scan, int beam) {
  constexpr double kNarrowestGapM = 0.05;
  constexpr float kBehindM = 0.15F;
  const std::vector<float>& ranges = scan.ranges_m;
  if (beam < 1 || beam + 1 >= std::ssize(ranges)) return false;
  const float surface_m = std::fmax(ranges[beam - 1], ranges[beam + 1]);  // One may have failed.
  return ranges[beam] > surface_m + kBehindM && IsEcho(scan, surface_m) &&
         surface_m * std::abs(scan.angle_increment_rad) < kNarrowestGapM / 2;
}

// A mixed pixel: one echo from the gap between two surfaces, each far less oblique than that gap.
// A robot that stands would draw a wall of them along the edge of a shadow.
bool VeilsEdge(const LaserScan& scan, int beam) {
  constexpr float kApartM = 0.08F;
  const std::vector<float>& ranges = scan.ranges_m;
  if (beam < 2 || beam + 2 >= std::ssize(ranges)) return false;
  const auto [near_m, far_m] = std::minmax(ranges[beam - 1], ranges[beam + 1]);
  const float most_m = (far_m - near_m) / 4;
  return ranges[beam] > near_m + kApartM && ranges[beam] < far_m - kApartM &&
         IsEcho(scan, near_m) && IsEcho(scan, far_m) &&
         std::abs(ranges[beam - 1] - ranges[beam - 2]) < most_m &&
         std::abs(ranges[beam + 1] - ranges[beam + 2]) < most_m;
}

std::vector<OutlinePoint> GroupBeams(const LaserScan& scan, const SweptLaser& laser,
                                     const OutlineOptions& options) {
  const std::vector<float>& ranges = scan.ranges_m;
  const int count = static_cast<int>(ranges.size());
  const double step_rad = std::abs(scan.angle_increment_rad);
  const double clear_m = std::min<double>(options.no_echo_clears_m, 0.9 * scan.range_max_m);
  const auto kind_of = [&](int beam) {
    const float range_m = ranges[beam];
    if (IsEcho(scan, range_m) && range_m > 0 && std::isfinite(range_m)) {
      const bool is_false = PiercesSurface(scan, beam) || VeilsEdge(scan, beam);
      return is_false ? PointKind::blind : PointKind::surface;
    }
    return range_m > scan.range_max_m || range_m == INFINITY ? PointKind::open : PointKind::blind;
  };

  std::vector<OutlinePoint> points;
  constexpr std::size_t kUsualPoints = 400;
  points.reserve(std::min(ranges.size(), kUsualPoints));
  for (int first = 0, end = 1; first < count; first = end++) {
    const PointKind kind = kind_of(first);
    if (kind != PointKind::surface) {
      while (end < count && kind_of(end) == kind) ++end;
      if (end - first <= kBridgedBeams) continue;
      const double range_m = kind == PointKind::open ? clear_m : 0;
      constexpr int kArcStride = 4;
      for (int beam = first; beam < end - 1; beam += kind == PointKind::open ? kArcStride : count) {
        points.push_back(laser.Point(kind, beam, range_m));
      }
      points.push_back(laser.Point(kind, end - 1, range_m));
      continue;
    }
    const double first_m = ranges[first];
    if (first_m > options.max_range_m) {
      points.push_back(laser.Point(PointKind::open, first, clear_m));
      continue;
    }
    // Grouping by bearing rather than by distance keeps the noise from choosing the groups.
    double sum_m = first_m;
    while (end < count && (end - first + 0.5) * step_rad * first_m < options.spacing_m &&
           kind_of(end) == kind &&
           std::abs(ranges[end] - first_m) < options.spacing_m + 0.03 * first_m) {
      sum_m += ranges[end++];
    }
    points.push_back(laser.Point(kind, 0.5 * (first + end - 1), sum_m / (end - first)));
  }
  return points;
}

// Whether two successive steps look like one wall seen at a grazing angle.
bool RunsOn(Vec2 step, Vec2 next) {
  constexpr double kMaxGapM = 1.0;
  constexpr double kMaxGrowth = 2.5;
  constexpr double kMaxBend = 0.15;
  const auto [shorter, longer] = std::minmax({Dot(step, step), Dot(next, next)});
  return longer < kMaxGapM * kMaxGapM && longer < kMaxGrowth * kMaxGrowth * shorter &&
         std::abs(Cross(step, next)) < kMaxBend * Dot(step, next);
}

void JoinSurfaces(std::span<OutlinePoint> points, double spacing_m, double step_rad) {
  for (std::size_t i = 0; i + 1 < points.size(); ++i) {
    OutlinePoint& point = points[i];
    const OutlinePoint& next = points[i + 1];
    if (point.kind != PointKind::surface || next.kind != PointKind::surface) continue;
    const Vec2 step = next.position - point.position;
    const double near_m = 2 * spacing_m + (0.015 + 1.5 * step_rad) * point.range_m;
    if (Dot(step, step) < near_m * near_m) point.joined = true;
    // A line that points at the laser is made of beams that straddled an edge.
    constexpr double kLeastGrazing = 0.05;
    if (i > 0 && points[i - 1].kind == PointKind::surface &&
        RunsOn(point.position - points[i - 1].position, step) &&
        std::abs(Cross(step, point.normal)) > kLeastGrazing * std::abs(Dot(step, point.normal))) {
      points[i - 1].joined = point.joined = true;
    }
  }
}

// Fits a line to the point and its neighbours on the same surface.
void FitLine(std::span<OutlinePoint> points, std::size_t index) {
  OutlinePoint& point = points[index];
  const double reach_m = 0.12 + 0.02 * point.range_m;  // Noise grows with range.
  int count = 1;
  Vec2 sum;
  double xx = 0;
  double xy = 0;
  double yy = 0;
  const auto take = [&](std::size_t other, bool adjacent) {
    const Vec2 offset = points[other].position - point.position;
    if (!adjacent && Dot(offset, offset) > reach_m * reach_m) return false;
    ++count;
    sum = sum + offset;
    xx += offset.x * offset.x;
    xy += offset.x * offset.y;
    yy += offset.y * offset.y;
    return true;
  };
  constexpr std::size_t kMaxSide = 5;
  for (std::size_t i = index; i > 0 && index - i < kMaxSide; --i) {
    if (!points[i - 1].joined || !take(i - 1, i == index)) break;
  }
  for (std::size_t i = index; i - index < kMaxSide; ++i) {
    if (!points[i].joined || !take(i + 1, i == index)) break;
  }
  if (count < 3) return;  // A post faces the laser from every side.

  const Vec2 mean = (1.0 / count) * sum;
  xx -= sum.x * mean.x;
  xy -= sum.x * mean.y;
  yy -= sum.y * mean.y;
  const double contrast = Length({xx - yy, 2 * xy});  // The difference of the eigenvalues.
  const double least = (xx + yy - contrast) / 2;
  const Vec2 across = xx > yy ? Vec2{xy, least - xx} : Vec2{least - yy, xy};
  const double length = Length(across);
  if (length < 1e-12) return;
  point.normal = ((Dot(across, point.normal) < 0 ? -1 : 1) / length) * across;
  point.off_line_m = -Dot(mean, point.normal);
  constexpr double kCornerThickness = 0.15;
  point.flatness = std::max(0.0, 1 - least / (kCornerThickness * (xx + yy)));
}

}  // namespace

void OutlineOptions::Declare(Options options) {
  options.Number("max_range_m", max_range_m, {1, 100}, "Echoes from further away are not used");
  options.Number("no_echo_clears_m", no_echo_clears_m, {0, 100},
                 "How far the floor counts as free where no echo came");
}

Outline TraceOutline(const LaserScan& scan, const SweepMotion& sweep,
                     const OutlineOptions& options) {
  Outline outline{scan.mount.position(), GroupBeams(scan, SweptLaser(scan, sweep), options)};
  JoinSurfaces(outline.points, options.spacing_m, std::abs(scan.angle_increment_rad));
  for (std::size_t i = 0; i < outline.points.size(); ++i) {
    if (outline.points[i].kind == PointKind::surface) FitLine(outline.points, i);
  }
  return outline;
}

}  // namespace kelpie
