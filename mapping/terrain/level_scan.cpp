#include "mapping/terrain/level_scan.hpp"

namespace kelpie {
namespace {

constexpr double kLevelBeam = 0.03;  // As a gradient.

// The highest ground and the lowest ceiling in a cell and its neighbours. Infinite where unknown.
struct Surroundings {
  double ground_m = -INFINITY;
  double ceiling_m = INFINITY;
};

Surroundings SurroundingsOf(const TerrainMap& terrain, Cell cell, bool drivable_only) {
  Surroundings around;
  for (int y = -1; y <= 1; ++y) {
    for (int x = -1; x <= 1; ++x) {
      const Cell near = cell + Cell{x, y};
      if (!terrain.frame.Contains(near)) continue;
      around.ceiling_m =
          std::min(around.ceiling_m, 0.01 * terrain.ceilings_cm[terrain.frame.Index(near)]);
      if (drivable_only && !IsDrivable(KindAt(terrain, near))) continue;
      around.ground_m = std::max(around.ground_m, HeightAt(terrain, near).value_or(-INFINITY));
    }
  }
  return around;
}

// Whether an echo comes from the ground or from something overhead. `rise` is the beam's gradient.
bool IsNoWall(const TerrainMap& terrain, Vec3 echo, double range_m, double rise,
              double elevation_m) {
  constexpr double kTiltedClearanceM = 0.15;
  constexpr double kLevelClearanceM = 0.06;
  constexpr double kTiltErrorRad = 0.01;
  constexpr double kCeilingErrorM = 0.05;
  constexpr double kOverheadM = 0.45;
  const bool dips = rise < -kLevelBeam;
  const Cell cell = terrain.frame.CellAt(echo.xy());
  if (!terrain.frame.Contains(cell)) {
    return dips && echo.z < std::min(elevation_m, 0.0) + kTiltedClearanceM;
  }

  const auto [ground_m, ceiling_m] = SurroundingsOf(terrain, cell, /*drivable_only=*/!dips);
  const bool is_wall = KindAt(terrain, cell) == GroundKind::wall;
  const bool is_overhead = std::isfinite(ground_m) && echo.z > ground_m + kOverheadM &&
                           echo.z > ceiling_m - kCeilingErrorM;
  if (is_overhead && !is_wall) return true;
  if (!dips) return !is_wall && echo.z < ground_m + kLevelClearanceM + kTiltErrorRad * range_m;
  const double floor_m = std::isinf(ground_m) ? elevation_m : ground_m;
  return echo.z < floor_m + kTiltedClearanceM + kTiltErrorRad * range_m;
}

}  // namespace

LaserScan LevelScan(const LaserScan& scan, const SweptPose& laser, const Pose2& robot,
                    double elevation_m, const TerrainMap& terrain) {
  LaserScan level = scan;
  const Vec3 origin = 0.5 * (laser.start.origin + laser.end.origin);
  level.mount.x = origin.x;
  level.mount.y = origin.y;
  level.mount.pitch = 0;
  const Vec2 heading = Direction(robot.yaw);
  const double middle = (static_cast<double>(scan.ranges_m.size()) - 1) / 2;
  const double middle_rad = scan.angle_min_rad + middle * scan.angle_increment_rad;
  for (std::size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    // The beam of the tilted plane that runs above or below this bearing.
    const double share = static_cast<double>(beam) / (2 * middle + 1);
    const auto blend = [&](Vec3 Pose3::*axis) {
      return (1 - share) * (laser.start.*axis) + share * (laser.end.*axis);
    };
    const Vec2 bearing = Direction(BeamBearing(scan, beam));
    const Vec3 up = blend(&Pose3::up);
    const Vec3 ray = AtHeight(bearing, -Dot(bearing, up.xy()) / up.z);
    const double angle_rad =
        std::atan2(Dot3(ray, blend(&Pose3::left)), Dot3(ray, blend(&Pose3::forward)));
    const double source =
        std::round(middle + WrapAngle(angle_rad - middle_rad) / scan.angle_increment_rad);

    float& range_m = level.ranges_m[beam];
    range_m =
        source >= 0 && source <= 2 * middle ? scan.ranges_m[static_cast<std::size_t>(source)] : NAN;
    if (range_m > scan.range_max_m && std::abs(ray.z) > 2 * kLevelBeam) range_m = kNoWall;
    if (!IsEcho(scan, range_m)) continue;
    range_m = std::max<float>(scan.range_min_m, range_m / Length3(ray));
    const Vec3 echo = origin + range_m * ray;
    const Vec3 on_map =
        AtHeight(robot.position() + Rotate(echo.xy(), heading), elevation_m + echo.z);
    if (IsNoWall(terrain, on_map, range_m, ray.z, elevation_m)) range_m = kNoWall;
  }
  return level;
}

std::shared_ptr<const LaserScan> WallsOnly(std::shared_ptr<const LaserScan> scan) {
  if (std::ranges::count(scan->ranges_m, kNoWall) == 0) return scan;
  auto walls = std::make_shared<LaserScan>(*scan);
  std::ranges::replace(walls->ranges_m, kNoWall, NAN);
  return walls;
}

void ClearPhantomWalls(Grid& map, const TerrainMap& terrain) {
  constexpr double kRaisedM = 0.15;
  const Vec2 half_cell = 0.499 * terrain.frame.resolution_m * Vec2{1, 1};
  for (int index = 0; index < std::ssize(terrain.kinds); ++index) {
    const Cell cell = terrain.frame.CellOf(index);
    if (!IsDrivable(terrain.kinds[index]) || HeightAt(terrain, cell) < kRaisedM) continue;
    const auto is_wall = [&](int x, int y) {
      return KindAt(terrain, cell + Cell{x, y}) == GroundKind::wall;
    };
    if (is_wall(1, 0) || is_wall(-1, 0) || is_wall(0, 1) || is_wall(0, -1)) continue;
    const Cell low = map.frame.CellAt(terrain.frame.Centre(cell) - half_cell);
    const Cell high = map.frame.CellAt(terrain.frame.Centre(cell) + half_cell);
    if (!map.frame.Contains(low) || !map.frame.Contains(high)) continue;
    for (int y = low.y; y <= high.y; ++y) {
      std::fill_n(&map.cells[map.frame.Index({low.x, y})], high.x - low.x + 1, 0);
    }
  }
}

}  // namespace kelpie
