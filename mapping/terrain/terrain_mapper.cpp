#include "mapping/terrain/terrain_mapper.hpp"

#include <numeric>
#include <utility>

#include "mapping/terrain/height_matcher.hpp"
#include "mapping/terrain/internal/dark_space.hpp"
#include "schemas/geometry/resting_plane.hpp"

namespace kelpie {
namespace {

constexpr double kAloftM = 0.3;  // What is this far above the ground hangs, or is too high anyway.
constexpr double kHighestCeilingM = 1.3;
constexpr double kCloudReachM = 4;

template <class Visit>
void ForCellsAround(Cell centre, int radius, Visit visit) {
  for (int y = -radius; y <= radius; ++y) {
    for (int x = -radius; x <= radius; ++x) visit(centre + Cell{x, y});
  }
}

// Calls `visit(cell, centre)` with the centre in the robot's frame.
template <class Visit>
void ForCellsUnder(const Body& body, const Pose2& robot, double inset_m, Visit visit) {
  const Vec2 unturn = Direction(-robot.yaw);
  const int radius = static_cast<int>(body.TurningRadiusM() / kTerrainCellM) + 1;
  ForCellsAround(TerrainCellAt(robot.position()), radius, [&](Cell cell) {
    const Vec2 centre = Rotate(TerrainCentre(cell) - robot.position(), unturn);
    if (body.GapM(centre) <= -inset_m) visit(cell, centre);
  });
}

// How far aside of a wall its points may land.
double ScatterM(double range_m, AimDoubt aim) {
  constexpr double kMountsRad = Radians(2);
  return std::max(0.0, range_m * (kMountsRad + aim.turn_rad) - kTerrainCellM / 4);
}

void Lower(DepthView& view, double by_m) {
  Pose3 eye = view.camera.pose();
  eye.origin.z -= by_m;
  view.camera = Camera(view.camera.optics(), eye);
}

}  // namespace

// The height is dead reckoned by the pitch, and drawn towards that of the mapped ground.
void TerrainMapper::MoveTo(double stamp_s, const Pose2& local, const Stance& tilt) {
  constexpr double kGroundGain = 0.6;
  constexpr double kSettlingGain = 0.2;
  constexpr double kSameFloorM = 0.05;
  constexpr double kMatchLifeS = 1.2;
  constexpr double kDriftPerM = 0.05;  // Of travel while tilted.
  // Nothing leaves the floor without tilting, whatever one false cell under it may say.
  const bool stays_on_floor = IsOnTheFloor() && tilt.IsLevel();
  stamp_s_ = stamp_s;
  level_ = tilt.IsLevel();
  robot_ = heights_.map_from_local() * local;
  heights_.Begin(stamp_s, robot_.position());
  slope_ = RestingPlane::Of(tilt).slope;
  if (local_ && !tilt.IsLevel()) {
    const Vec2 moved = Between(*local_, local).position();
    elevation_m_ += Dot(slope_, moved);
    heights_.Drift(kDriftPerM * Length(moved));
  }
  local_ = local;
  // A matched view tells the height better than the few cells under the robot.
  const bool is_matched = stamp_s - matched_s_ < kMatchLifeS;
  if (!is_matched) measured_slope_ = measured_slope_ + kSettlingGain * (slope_ - measured_slope_);
  if (const std::optional<double> resting_m =
          is_matched || stays_on_floor ? std::nullopt : RestingHeightM(tilt)) {
    elevation_m_ += kGroundGain * (*resting_m - elevation_m_);
  }
  if (tilt.IsLevel() && std::abs(elevation_m_) < kSameFloorM) {
    heights_.Drift(std::abs(std::exchange(elevation_m_, 0)));
  }
  MarkFootprint();
}

double TerrainMapper::RockedM() const {
  return Distance(slope_, measured_slope_) * limits_.body.length_m / 2;
}

// The mean over the cells that the tilted underside would touch.
std::optional<double> TerrainMapper::RestingHeightM(const Stance& tilt) const {
  constexpr double kTouchingM = 0.025;
  const Vec2 slope = RestingPlane::Of(tilt).slope;
  std::vector<double> heights_m;
  std::size_t cells = 0;
  ForCellsUnder(limits_.body, robot_, kTerrainCellM / 2, [&](Cell cell, Vec2 centre) {
    ++cells;
    const GroundCell& ground = heights_.At(cell);
    if (!IsDrivable(ground.kind)) return;
    // The highest of several edges tends to be one that barely reaches into its cell.
    const bool has_edge = ground.top_m - ground.bottom_m > 2 * kTouchingM;
    const double bias_m = has_edge ? Length(slope) * kTerrainCellM / 2 : 0;
    const double height_m =
        has_edge || std::isnan(ground.datum_m) ? ground.height_m : ground.datum_m;
    heights_m.push_back(height_m - Dot(slope, centre) - bias_m);
  });
  if (heights_m.empty() || 2 * heights_m.size() < cells) return std::nullopt;
  const double highest_m = std::ranges::max(heights_m);
  std::erase_if(heights_m, [&](double height_m) { return height_m < highest_m - kTouchingM; });
  return std::accumulate(heights_m.begin(), heights_m.end(), 0.0) / heights_m.size();
}

// The front may hang over an edge. If that counted as ground, the unseen would recede before the
// robot, and lead it on into a pit.
void TerrainMapper::MarkFootprint() {
  constexpr double kOverhangM = 0.15;
  const bool is_start = !heights_.At(TerrainCellAt(robot_.position())).trodden;
  ForCellsUnder(limits_.body, robot_, 0, [&](Cell cell, Vec2 centre) {
    GroundCell& ground = heights_.Note(cell);
    ground.headroom_seen = true;
    if (is_start || centre.x < limits_.body.length_m / 2 - kOverhangM) ground.ground_seen = true;
    heights_.SetTrodden(cell);
  });
}

void TerrainMapper::AddLevelScan(const LaserScan& scan, const Pose2& start, const Pose2& end) {
  constexpr std::size_t kBeamsPerPose = 32;
  laser_height_m_ = scan.mount.z;
  const Vec2 step = Direction(BeamBearing(scan, 1) - BeamBearing(scan, 0));
  Vec2 laser;
  Vec2 direction;
  std::optional<Cell> last;
  for (std::size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    direction = Rotate(direction, step);
    if (beam % kBeamsPerPose == 0) {
      const Pose2 pose = Interpolate(start, end, 1.0 * beam / scan.ranges_m.size());
      laser = pose * scan.mount.position();
      direction = Direction(pose.yaw + BeamBearing(scan, beam));
    }
    if (!IsEcho(scan, scan.ranges_m[beam])) continue;
    const Vec2 echo = laser + scan.ranges_m[beam] * direction;
    const Vec2 offset = echo - robot_.position();
    const Cell cell = TerrainCellAt(echo);
    if (cell == last || Dot(offset, offset) > HeightMap::kReachM * HeightMap::kReachM) continue;
    last = cell;
    ForCellsAround(cell, 1, [&](Cell near) { heights_.Note(near).beside_echo_s = stamp_s_; });
  }
}

bool TerrainMapper::IsByEcho(Cell cell) const {
  constexpr double kEchoLifeS = 0.7;
  return stamp_s_ - heights_.At(cell).beside_echo_s < kEchoLifeS;
}

bool TerrainMapper::IsByWall(Cell cell) const { return IsByWall(cell, /*scatter_m=*/0); }

bool TerrainMapper::IsByWall(Cell cell, double scatter_m) const {
  bool is_by_echo = false;
  ForCellsAround(cell, static_cast<int>(std::lround(scatter_m / kTerrainCellM)),
                 [&](Cell near) { is_by_echo = is_by_echo || IsByEcho(near); });
  if (is_by_echo) return true;
  if (!walls_) return false;
  const double by_m = 0.14 + scatter_m;
  const Cell low = walls_->frame.CellAt(TerrainCentre(cell) - Vec2{by_m, by_m});
  const Cell high = walls_->frame.CellAt(TerrainCentre(cell) + Vec2{by_m, by_m});
  for (int y = low.y; y <= high.y; ++y) {
    for (int x = low.x; x <= high.x; ++x) {
      if (IsOccupied(ValueAt(*walls_, {x, y}))) return true;
    }
  }
  return false;
}

void TerrainMapper::AddInclinedScan(const LaserScan& scan, const SweptPose& laser, AimDoubt aim) {
  // Flatter beams find the ground too far off to tell its height.
  constexpr double kLeastDip = 0.2;
  const Vec3 sensor = 0.5 * (laser.start.origin + laser.end.origin);
  std::vector<Vec3> points = ScanPoints(scan, laser);
  std::erase_if(points, [&](Vec3 point) {
    return sensor.z - point.z < kLeastDip * Distance(sensor.xy(), point.xy());
  });
  if (IsOnTheFloor()) laser_offset_.Learn(points, sensor.xy());
  for (Vec3& point : points) point.z -= laser_offset_.offset_m();
  AddCloud(points, sensor, Extent::line, aim);
  MarkEcholess(scan, laser);
}

// No echo measures no depth. The ground where the beam should have ended is a shaft, black or a
// mirror, and is kept off until something has measured it.
void TerrainMapper::MarkEcholess(const LaserScan& scan, const SweptPose& laser) {
  constexpr double kSteep = -0.5;
  constexpr double kLeastGapRad = Radians(2);  // Single beams are lost anywhere.
  const double step_rad = std::abs(scan.angle_increment_rad);
  const Pose3 mount = Pose3::Of(scan.mount);
  double gap_rad = 0;
  for (std::size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    if (IsEcho(scan, scan.ranges_m[beam])) gap_rad = 0;
    if (!(scan.ranges_m[beam] > scan.range_max_m)) continue;
    gap_rad += step_rad;
    const Vec3 ray = AtHeight(
        Direction(scan.angle_min_rad + static_cast<double>(beam) * scan.angle_increment_rad), 0);
    if (gap_rad < kLeastGapRad || mount.Turn(ray).z > kSteep) continue;
    const Vec3 spot = laser.end * (-scan.mount.z / mount.Turn(ray).z * ray);
    const Cell cell = TerrainCellAt(spot.xy());
    if (Distance(spot.xy(), robot_.position()) < kCloudReachM && !IsByWall(cell)) {
      heights_.SetEcholess(cell, spot.z);
    }
  }
}

void TerrainMapper::AddDepth(DepthView view, AimDoubt aim) {
  constexpr double kSteadyRad = Radians(1.5);
  if (IsOnTheFloor()) camera_offset_.Learn(view.Points(2), view.camera.eye());
  Lower(view, camera_offset_.offset_m());
  if (!IsOnTheFloor() && aim.tilt_rad < kSteadyRad) MatchHeight(view);
  AddCloud(view.Points(), view.camera.pose().origin, Extent::area, aim);
  CheckHeadroom(view);
  if (walls_ && IsOnTheFloor()) CarveDarkSpace(view, *walls_, limits_.body, elevation_m_, heights_);
}

// Before the view is mapped. Otherwise it would overwrite the ground with the robot's own error,
// and the robot would then rest on that.
void TerrainMapper::MatchHeight(DepthView& view) {
  const std::optional<double> error_m = HeightErrorM(heights_, view.Points(), robot_.position());
  if (!error_m) return;
  elevation_m_ -= *error_m;
  heights_.Drift(std::abs(*error_m));
  matched_s_ = stamp_s_;
  measured_slope_ = slope_;
  Lower(view, *error_m);
}

void TerrainMapper::AddSweep(std::span<const Vec3> points, Vec3 laser) {
  AddCloud(points, laser, Extent::area, {});
}

void TerrainMapper::AddCloud(std::span<const Vec3> points, Vec3 sensor, Extent extent,
                             AimDoubt aim) {
  constexpr double kTrustedM = 3.7;  // Further off, the sensor's range may cut a wall to a sliver.
  const SortedCloud cloud(points, robot_.position(), kCloudReachM);
  const std::vector<bool> by_upright = extent == Extent::area
                                           ? MarkUprights(cloud, sensor.xy(), aim)
                                           : std::vector<bool>(cloud.size());
  for (const Cell cell : cloud.cells()) {
    const std::span<const Vec3> inside = cloud.In(cell);
    const double range_m = Distance(sensor.xy(), TerrainCentre(cell));
    if (range_m > kTrustedM) continue;
    const double doubt_m = range_m * aim.tilt_rad + RockedM();
    const bool is_floor = IsFloorByWall(inside);
    const bool by_wall =
        by_upright[cloud.Index(cell)] || IsByWall(cell, is_floor ? 0 : ScatterM(range_m, aim));
    if (!by_wall) heights_.SetUpright(cell, false);
    if (by_wall && (by_upright[cloud.Index(cell)] || extent == Extent::line ||
                    !ContinuesSlope(cell, inside))) {
      if (is_floor && !heights_.At(cell).upright) heights_.Measure(cell, inside, range_m, doubt_m);
      continue;
    }
    AddToCell(cell, inside, range_m, doubt_m, extent);
    ShadeBehindEdge(sensor, *std::ranges::min_element(inside, {}, &Vec3::z));
  }
}

std::vector<bool> TerrainMapper::MarkUprights(const SortedCloud& cloud, Vec2 sensor, AimDoubt aim) {
  constexpr double kDepthNoiseM = 0.04;
  const ClassifierOptions face{.min_count = 2, .max_step_m = limits_.body.climb_m + kDepthNoiseM};
  std::vector<bool> by_upright(cloud.size());
  for (const Cell cell : cloud.cells()) {
    if (kelpie::Classify(cloud.In(cell), face) != CellClass::occupied) continue;
    const double scatter_m = ScatterM(Distance(sensor, TerrainCentre(cell)), aim);
    if (!CrossesLaser(cloud.In(cell)) && !IsByWall(cell, scatter_m)) continue;
    // A face that has landed beside its wall is left out, and does not thicken it.
    if (IsByWall(cell) || !IsByWall(cell, scatter_m)) heights_.SetUpright(cell, true);
    ForCellsAround(cell, 1, [&](Cell near) { by_upright[cloud.Index(near)] = true; });
  }
  return by_upright;
}

// Points beside a wall may lie on it, so they count only where all are on the robot's own floor.
bool TerrainMapper::IsFloorByWall(std::span<const Vec3> points) const {
  constexpr double kFloorM = 0.02;
  return level_ && std::ranges::all_of(points, [&](const Vec3& point) {
           return std::abs(point.z - elevation_m_) < kFloorM;
         });
}

bool TerrainMapper::CrossesLaser(std::span<const Vec3> points) const {
  constexpr double kBandM = 0.2;
  constexpr double kNoiseM = 0.02;
  const auto any_beyond = [&](double side) {
    return std::ranges::any_of(points, [&](const Vec3& point) {
      const double beyond_m = side * (point.z - elevation_m_ - laser_height_m_);
      return beyond_m > kNoiseM && beyond_m < kBandM;
    });
  };
  return any_beyond(1) && any_beyond(-1);
}

// Where a ramp rises through the laser's plane, the laser reports a wall that is none.
bool TerrainMapper::ContinuesSlope(Cell cell, std::span<const Vec3> points) const {
  const auto [lowest, highest] = std::ranges::minmax_element(points, {}, &Vec3::z);
  if (lowest->z < std::min(elevation_m_, 0.0) + laser_height_m_ / 2 || heights_.At(cell).upright)
    return false;
  const double near_m = GroundNearM(cell);
  return highest->z < near_m + 2 * limits_.body.climb_m &&
         near_m > std::min(elevation_m_, 0.0) + limits_.body.climb_m;
}

// The highest ground within the gap that a far view leaves between its rows; else minus infinity.
double TerrainMapper::GroundNearM(Cell cell) const {
  double highest_m = -INFINITY;
  ForCellsAround(cell, 4, [&](Cell near) {
    const GroundCell& ground = heights_.At(near);
    if (ground.HasHeight()) highest_m = std::max<double>(highest_m, ground.bottom_m);
  });
  return highest_m;
}

void TerrainMapper::AddToCell(Cell cell, std::span<const Vec3> points, double range_m,
                              double doubt_m, Extent extent) {
  const GroundCell& ground = heights_.At(cell);
  const double lowest_m = std::ranges::min_element(points, {}, &Vec3::z)->z;
  double base_m = elevation_m_;
  if (ground.source == GroundCell::Source::measured) {
    base_m = ground.bottom_m;
  } else if (lowest_m > base_m + kAloftM) {
    base_m = std::max(base_m, GroundNearM(cell));
  }
  if (lowest_m <= base_m + kAloftM) base_m = std::max(base_m, lowest_m);

  on_ground_.clear();
  const Vec3* overhead = nullptr;
  for (const Vec3& point : points) {
    if (point.z <= base_m + kAloftM) {
      on_ground_.push_back(point);
    } else if (overhead == nullptr || point.z < overhead->z) {
      overhead = &point;
    }
  }
  if (!on_ground_.empty()) {
    heights_.Measure(cell, on_ground_, range_m, doubt_m);
    if (extent == Extent::area) heights_.Survey(cell, on_ground_, range_m, doubt_m);
  }
  if (overhead != nullptr && overhead->z < std::min(ground.ceiling.z, base_m + kHighestCeilingM)) {
    heights_.SetCeiling(cell, *overhead - AtHeight(TerrainCentre(cell), 0));
  }
}

// A steep ray that has grazed an edge hides ground that falls faster than any slope the robot can
// take. Until it is seen, that ground counts as being as low as where the ray ended.
void TerrainMapper::ShadeBehindEdge(Vec3 sensor, Vec3 point) {
  constexpr double kGrazingM = 0.16;
  constexpr double kLeastDropM = 0.06;
  const double run_m = Distance(sensor.xy(), point.xy());
  if (sensor.z - point.z < run_m * std::tan(Radians(limits_.slope_deg)) || run_m < kTerrainCellM)
    return;
  std::vector<Cell> hidden;
  for (int step = 1; step * kTerrainCellM / 2 < run_m; ++step) {
    const double back_m = step * kTerrainCellM / 2;
    const Vec3 ray = point + back_m / run_m * (sensor - point);
    const Cell cell = TerrainCellAt(ray.xy());
    const GroundCell& ground = heights_.At(cell);
    if (cell == TerrainCellAt(point.xy())) continue;
    if (!ground.HasHeight()) hidden.push_back(cell);
    if (ground.source != GroundCell::Source::measured) continue;
    if (ground.top_m > point.z + kLeastDropM && ray.z - ground.top_m < kGrazingM) {
      for (const Cell shaded : hidden) heights_.Assume(shaded, point.z);
    }
    return;
  }
}

// Notes where the view would have shown an overhang, and forgets those that it sees through.
void TerrainMapper::CheckHeadroom(const DepthView& view) {
  constexpr double kSureM = 1.2;  // Within this, pixels are finer than the margin for headroom.
  constexpr double kCheckedM = 3.5;
  constexpr double kSeenThroughM = 2;
  const Vec2 eye = view.camera.eye();
  const Vec2 heading = view.camera.heading();
  ForCellsAround(TerrainCellAt(eye), static_cast<int>(kCheckedM / kTerrainCellM), [&](Cell cell) {
    const Vec2 centre = TerrainCentre(cell);
    if (Dot(centre - eye, heading) < 0) return;
    const GroundCell& ground = heights_.At(cell);
    if (ground.headroom_seen && std::isinf(ground.ceiling.z)) return;
    const double range_m = Distance(centre, eye);
    if (range_m > kCheckedM) return;
    if (std::isfinite(ground.ceiling.z) && range_m < kSeenThroughM &&
        view.RoomBehindM(AtHeight(centre, 0) + ground.ceiling, 1).value_or(0) > 2 * kTerrainCellM) {
      heights_.SetCeiling(cell, GroundCell{}.ceiling);
    }
    const double under_m = ground.HasHeight() ? ground.top_m : elevation_m_;
    const double margin_m =
        range_m < kSureM ? -0.04 : 0.03 + 1.2 * range_m / view.camera.focal_px();
    const Vec3 probe = AtHeight(centre, under_m + limits_.body.height_m + margin_m);
    if (view.RoomBehindM(probe).value_or(-INFINITY) > -kTerrainCellM)
      heights_.Note(cell).headroom_seen = true;
  });
}

}  // namespace kelpie
