#include "mapping/terrain/internal/ground_scan_check.hpp"

#include <algorithm>

#include "schemas/messages/beams.hpp"

namespace kelpie {
namespace {

constexpr double kStretchedRatio = 1.15;

Vec3 RayOf(const LaserScan& scan, std::size_t beam) {
  return AtHeight(
      Direction(scan.angle_min_rad + static_cast<double>(beam) * scan.angle_increment_rad), 0);
}

// Whether the map has level ground there, well above the point.
bool IsUnderGround(const HeightMap& heights, Vec3 point) {
  constexpr double kWellBelowM = 0.08;
  const GroundCell& ground = heights.At(TerrainCellAt(point.xy()));
  return ground.kind == GroundKind::level && point.z < ground.bottom_m - kWellBelowM;
}

}  // namespace

bool GroundScanCheck::Votes::AreEnough() const { return all >= 8; }
bool GroundScanCheck::Votes::SayThrough() const { return AreEnough() && through > 0.7 * all; }

void GroundScanCheck::SetWalls(std::shared_ptr<const LaserScan> scan, const Pose2& robot) {
  walls_ = std::move(scan);
  walls_from_map_ = Inverse(robot);
}

const char* GroundScanCheck::Judge(const LaserScan& scan, const Pose3& robot,
                                   const HeightMap& heights) {
  constexpr double kLeastDip = 0.05;
  const Pose3 mount = Pose3::Of(scan.mount);
  int echoes = 0;
  int ahead = 0;  // The beams that are aimed at the ground in the robot's way.
  int failed = 0;
  int receding = 0;
  Votes ground;
  for (std::size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    const float range_m = scan.ranges_m[beam];
    if (IsEcho(scan, range_m)) ++echoes;
    const Vec3 ray = mount.Turn(RayOf(scan, beam));
    if (ray.z > -kLeastDip) continue;
    const double floor_m = -mount.origin.z / ray.z;
    if (std::abs(mount.origin.y + floor_m * ray.y) > half_width_m_) continue;
    ++ahead;
    if (!(range_m >= scan.range_min_m)) ++failed;
    if (!IsEcho(scan, range_m)) continue;
    if (range_m > kStretchedRatio * floor_m) ++receding;
    const Vec3 echo = robot * (mount.origin + range_m * ray);
    if (heights.At(TerrainCellAt(echo.xy())).source != GroundCell::Source::measured) continue;
    ++ground.all;
    if (IsUnderGround(heights, echo)) ++ground.through;
  }
  if (ahead == 0) return nullptr;
  if (50 * echoes < std::ssize(scan.ranges_m))
    return "the inclined laser is blind: it gets no echo at all";
  if (2 * failed > ahead) {
    return "the inclined laser is blind ahead: its window is smeared, or the floor is black";
  }

  const bool recedes = 2 * receding > ahead;
  if (!recedes && !is_stretched_) return nullptr;
  const Votes walls = AskWalls(scan, robot);
  is_stretched_ =
      walls.AreEnough() ? walls.SayThrough() : recedes && (is_stretched_ || ground.SayThrough());
  return is_stretched_ ? "the inclined laser measures too long: it sees through walls or ground"
                       : nullptr;
}

// Only beams count that reach the wall a little below the front laser, and so cannot pass over it.
GroundScanCheck::Votes GroundScanCheck::AskWalls(const LaserScan& scan, const Pose3& robot) const {
  constexpr double kBandM = 0.25;
  constexpr double kSameMomentS = 0.5;
  constexpr double kNoiseM = 0.03;
  Votes votes;
  if (!walls_ || std::abs(walls_->stamp_s - scan.stamp_s) > kSameMomentS) return votes;
  const Pose3 mount = Pose3::Of(scan.mount);
  for (std::size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    if (!IsEcho(scan, scan.ranges_m[beam])) continue;
    const Vec3 echo = mount * (scan.ranges_m[beam] * RayOf(scan, beam));
    const Vec2 sight = walls_from_map_ * (robot * echo).xy() - walls_->mount.position();
    const std::optional<std::size_t> level = BeamTowards(*walls_, Bearing(sight));
    if (!level || !IsEcho(*walls_, walls_->ranges_m[*level])) continue;
    const double wall_m = walls_->ranges_m[*level];
    const double below_m =
        walls_->mount.z - std::lerp(mount.origin.z, echo.z, wall_m / Length(sight));
    if (below_m < 0 || below_m > kBandM) continue;
    ++votes.all;
    if (Length(sight) > kStretchedRatio * wall_m + kNoiseM) ++votes.through;
  }
  return votes;
}

}  // namespace kelpie
