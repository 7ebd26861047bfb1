#include "test/support/wall_world.hpp"

#include <span>

namespace kelpie::test {
namespace {

double GapM(const WallWorld::Wall& wall, Vec2 point) {
  return Distance(point, NearestOnSegment(point, wall.from, wall.to));
}

double RangeToWallsM(std::span<const WallWorld::Wall> walls, Vec2 from, Vec2 direction) {
  double range_m = INFINITY;
  for (const WallWorld::Wall& wall : walls) {
    const double left_m = Cross(direction, wall.from - from);
    const double right_m = Cross(direction, wall.to - from);
    if (left_m * right_m > 0 || left_m == right_m) continue;
    const double ahead_m = Cross(wall.from - from, wall.to - from) / (right_m - left_m);
    if (ahead_m > 0) range_m = std::min(range_m, ahead_m);
  }
  return range_m;
}

std::vector<Vec2> OccupiedCentres(const Grid& map) {
  std::vector<Vec2> centres;
  for (int index = 0; index < std::ssize(map.cells); ++index) {
    if (IsOccupied(map.cells[index])) centres.push_back(map.frame.Centre(map.frame.CellOf(index)));
  }
  return centres;
}

}  // namespace

WallWorld& WallWorld::Line(Vec2 from, Vec2 to) {
  walls.push_back({from, to});
  return *this;
}

WallWorld& WallWorld::Box(Vec2 low, Vec2 high) {
  const Vec2 right{high.x, low.y};
  const Vec2 left{low.x, high.y};
  return Line(low, right).Line(right, high).Line(high, left).Line(left, low);
}

WallWorld& WallWorld::Post(Vec2 centre, double side_m) {
  const Vec2 half{side_m / 2, side_m / 2};
  return Box(centre - half, centre + half);
}

double WallWorld::ShareOnWalls(const Grid& map) const {
  const std::vector<Vec2> centres = OccupiedCentres(map);
  const double on_walls = std::ranges::count_if(centres, [&](Vec2 centre) {
    return std::ranges::any_of(walls, [&](const Wall& wall) { return GapM(wall, centre) < 0.12; });
  });
  return centres.empty() ? 0 : on_walls / centres.size();
}

WallWorld FurnishedRoom() {
  WallWorld room;
  room.Box({-3.02, -2.52}, {5.02, 3.52}).Box({3.5, 2}, {5, 3.5});
  room.Post({-1.5, 1.8}, 0.5).Post({2, -1.6}, 0.4);
  return room;
}

int CountOccupied(const Grid& map, Vec2 low, Vec2 high) {
  return std::ranges::count_if(OccupiedCentres(map), [&](Vec2 centre) {
    return centre.x > low.x && centre.x < high.x && centre.y > low.y && centre.y < high.y;
  });
}

Readings WallRobot::Move(const WallWorld& world, Twist twist) {
  Readings readings{.scan = Sweep(world, twist)};
  if (ticks_ == 0) readings.odometry.emplace_back();
  constexpr int kParts = 5;
  const Twist counted{distance_scale * twist.speed_mps, turn_scale * twist.turn_radps};
  for (int part = 1; part <= kParts; ++part) {
    counted_ = Advance(counted_, counted, kTickS / kParts);
    readings.odometry.push_back({.stamp_s = now_s() + part * kTickS / kParts, .pose = counted_});
  }
  pose_ = Advance(pose_, twist, kTickS);
  ++ticks_;
  return readings;
}

Twist WallRobot::Towards(Vec2 goal) const {
  const Vec2 ahead = Inverse(pose_) * goal;
  if (Length(ahead) < 1e-3) return {};
  if (std::abs(Bearing(ahead)) > 1e-3) return {0, std::clamp(Bearing(ahead) / kTickS, -1.0, 1.0)};
  return {std::min(0.5, ahead.x / kTickS), 0};
}

LaserScan WallRobot::Sweep(const WallWorld& world, Twist twist) {
  std::vector<WallWorld::Wall> near;
  for (const WallWorld::Wall& wall : world.walls) {
    if (GapM(wall, pose_.position()) < range_max_m + 1) near.push_back(wall);
  }
  LaserScan scan{.stamp_s = now_s(),
                 .sweep_s = kTickS * 240 / 360,
                 .mount = mount,
                 .angle_min_rad = Radians(-120),
                 .angle_increment_rad = Radians(240) / (beams - 1),
                 .range_min_m = 0.02F,
                 .range_max_m = range_max_m};
  // Not by BeamBearing, which is under test.
  const double handedness = std::cos(mount.roll) < 0 ? -1 : 1;
  for (int beam = 0; beam < beams; ++beam) {
    const Pose2 pose = Advance(pose_, twist, scan.sweep_s * beam / (beams - 1));
    const double angle_rad = scan.angle_min_rad + beam * scan.angle_increment_rad;
    double range_m = RangeToWallsM(near, pose * mount.position(),
                                   Direction(pose.yaw + mount.yaw + handedness * angle_rad));
    if (range_m <= range_max_m) range_m += random_.Normal(0.01 * std::max(1.0, range_m));
    if (range_m > range_max_m) range_m = INFINITY;
    scan.ranges_m.push_back(random_.Chance(0.01) ? NAN : static_cast<float>(range_m));
  }
  return scan;
}

}  // namespace kelpie::test
