#include "mapping/terrain/height_map.hpp"

#include <utility>

#include "mapping/terrain/ground_kinds.hpp"

namespace kelpie {
namespace {

constexpr float kSameSurfaceM = 0.04F;
constexpr std::uint8_t kAllQuarters = 15;
constexpr float kClearlyBetterM = 0.012F;

// What is left of a sensor's tilt after calibration lifts or lowers all that is far off.
float DoubtM(double range_m, double further_m) {
  constexpr double kCloseM = 1.2;
  constexpr double kTiltRad = Radians(1);
  return static_cast<float>(kTiltRad * std::max(0.0, range_m - kCloseM) + further_m);
}

// One view of a cell's highest level, or of its lowest with the height negated.
struct Sighting {
  float height_m;
  float doubt_m;
  std::uint8_t quarters;
};

// Follows the highest level in a cell, of which any one view may show only the lower part.
void FollowExtreme(float& extreme_m, float& doubt_m, std::uint8_t& without, const Sighting& seen) {
  constexpr float kGain = 0.4F;
  const bool is_better = seen.doubt_m < doubt_m - kClearlyBetterM;
  if (seen.height_m < extreme_m - kSameSurfaceM - (is_better ? 2 * doubt_m : 0)) {
    without |= seen.quarters;
    if (without != kAllQuarters) return;
  }
  const float gain = is_better || std::abs(seen.height_m - extreme_m) > kSameSurfaceM ? 1 : kGain;
  extreme_m = std::lerp(extreme_m, seen.height_m, gain);
  doubt_m = std::lerp(doubt_m, seen.doubt_m, gain);
  without = 0;
}

// Whether a cell waits to be classified belongs to its place, not to its content.
void Replace(GroundCell& place, const GroundCell& content) {
  const bool stale = place.stale;
  place = content;
  place.stale = stale;
}

}  // namespace

void HeightMap::Begin(double stamp_s, Vec2 robot) {
  constexpr int kReachCells = static_cast<int>(kReachM / kTerrainCellM) + 2 * kGroundReachCells;
  stamp_s_ = stamp_s;
  cells_.Cover(CellBox{TerrainCellAt(robot), TerrainCellAt(robot)}.Padded(kReachCells));
  constexpr double kVisitSpacingM = 1;
  constexpr double kVisitSpacingS = 5;
  if (visits_.empty() || stamp_s - visits_.back().local.stamp_s > kVisitSpacingS ||
      Distance(visits_.back().in_map.position(), robot) > kVisitSpacingM) {
    const Pose2 in_map{robot.x, robot.y};
    visits_.push_back({{stamp_s, Between(map_from_local_, in_map)}, in_map});
  }
}

GroundCell& HeightMap::Note(Cell cell) {
  GroundCell& ground = cells_[cell];
  ground.stamp_s = stamp_s_;
  ground.local = Rotate(TerrainCentre(cell) - map_from_local_.position(), unturn_);
  return ground;
}

void HeightMap::Survey(Cell cell, std::span<const Vec3> points, double range_m, double doubt_m) {
  constexpr double kSmoothM = 0.055;
  GroundCell& ground = Note(cell);
  const float doubt = DoubtM(range_m, doubt_m);
  const auto [low, high] = std::ranges::minmax(points, {}, &Vec3::z);
  const auto middle_m = static_cast<float>((low.z + high.z) / 2);
  const bool has_changed = std::abs(middle_m - ground.datum_m) > limits_.body.climb_m;
  if (high.z - low.z > kSmoothM) {
    ground.datum_m = NAN;
    ground.datum_doubt_m = std::min(ground.datum_doubt_m, doubt);
  } else if (doubt < ground.datum_doubt_m - kClearlyBetterM || has_changed) {
    ground.datum_m = middle_m;
    ground.datum_doubt_m = doubt;
  }
}

void HeightMap::Measure(Cell cell, std::span<const Vec3> points, double range_m) {
  Measure(cell, points, range_m, /*doubt_m=*/0);
  Survey(cell, points, range_m, /*doubt_m=*/0);
}

void HeightMap::Measure(Cell cell, std::span<const Vec3> points, double range_m, double doubt_m) {
  constexpr float kSeenM = 0.05F;  // With more doubt, a view could miss an edge that matters.
  constexpr float kNoticeableM = 0.012F;
  const Vec2 centre = TerrainCentre(cell);
  float top_m = -INFINITY;
  float bottom_m = INFINITY;
  std::uint8_t quarters = 0;
  for (const Vec3& point : points) {
    top_m = std::max<float>(top_m, point.z);
    bottom_m = std::min<float>(bottom_m, point.z);
    quarters |= 1 << ((point.x > centre.x ? 1 : 0) + (point.y > centre.y ? 2 : 0));
  }

  GroundCell& ground = Note(cell);
  const float doubt = DoubtM(range_m, doubt_m);
  ground.ground_seen = ground.ground_seen || doubt < kSeenM;
  ground.echoless = false;
  // A vague view does not refine a sharp one. But it counts where the two differ by more than its
  // doubt explains, since the world may have changed or the sharp one been wrong.
  const bool is_vague =
      ground.source == GroundCell::Source::measured &&
      doubt > std::max(ground.top_doubt_m, ground.bottom_doubt_m) + kClearlyBetterM;
  const float change_limit_m = static_cast<float>(limits_.body.climb_m) + kSameSurfaceM + doubt;
  if (is_vague && std::abs(top_m - ground.top_m) < change_limit_m &&
      bottom_m < ground.bottom_m + change_limit_m) {
    return;
  }
  ground.nearest_view_m = std::min<float>(ground.nearest_view_m, range_m);
  if (ground.ceiling.z < top_m + 2 * kSameSurfaceM) SetCeiling(cell, blank_.ceiling);

  if (std::exchange(ground.source, GroundCell::Source::measured) != GroundCell::Source::measured) {
    ground.top_m = top_m;
    ground.bottom_m = bottom_m;
    ground.top_drift_m = ground.bottom_drift_m = drift_m_;
    ground.top_doubt_m = ground.bottom_doubt_m = doubt;
    Disturb(cell);
    return;
  }
  const float old_top_m = ground.top_m;
  const float old_bottom_m = ground.bottom_m;
  float depth_m = -ground.bottom_m;
  const float old_doubt_m = ground.top_doubt_m;
  FollowExtreme(ground.top_m, ground.top_doubt_m, ground.without_top, {top_m, doubt, quarters});
  FollowExtreme(depth_m, ground.bottom_doubt_m, ground.without_bottom,
                {-bottom_m, doubt, quarters});
  if (ground.without_top == 0) ground.top_drift_m = drift_m_;
  if (ground.without_bottom == 0) ground.bottom_drift_m = drift_m_;
  ground.bottom_m = std::min(-depth_m, ground.top_m);
  const float change_m = std::abs(ground.top_m - old_top_m) + std::abs(depth_m + old_bottom_m) +
                         std::abs(ground.top_doubt_m - old_doubt_m);
  if (change_m > (ground.kind == GroundKind::level ? kNoticeableM : 0)) Disturb(cell);
}

void HeightMap::Assume(Cell cell, double height_m) {
  GroundCell& ground = Note(cell);
  ground.source = GroundCell::Source::shadow;
  ground.top_m = ground.bottom_m = static_cast<float>(height_m);
  ground.top_drift_m = ground.bottom_drift_m = drift_m_;
  ground.ground_seen = true;
  Disturb(cell);
}

void HeightMap::SetEcholess(Cell cell, double height_m) {
  GroundCell& ground = Note(cell);
  if (ground.HasHeight() || std::exchange(ground.echoless, true)) return;
  ground.top_m = ground.bottom_m = static_cast<float>(height_m);
  ground.ground_seen = true;
  Disturb(cell);
}

void HeightMap::SetCeiling(Cell cell, Vec3 point) {
  Note(cell).ceiling = point;
  Disturb(cell);
}

void HeightMap::SetUpright(Cell cell, bool upright) {
  if (std::exchange(Note(cell).upright, upright) != upright) Disturb(cell);
}

void HeightMap::SetTrodden(Cell cell) {
  if (!std::exchange(Note(cell).trodden, true)) Disturb(cell);
}

void HeightMap::Disturb(Cell cell) {
  const auto mark = [&](Cell near) {
    if (cells_.box().Contains(near) && !std::exchange(cells_[near].stale, true)) {
      stale_.push_back(near);
    }
  };
  for (int step = -kGroundReachCells; step <= kGroundReachCells; ++step) {
    mark(cell + Cell{step, 0});
    mark(cell + Cell{0, step});
  }
}

bool HeightMap::Classify() {
  bool changed = false;
  for (const Cell cell : stale_) {
    const GroundVerdict verdict = JudgeGround(*this, cell, limits_);
    GroundCell& ground = cells_[cell];
    ground.stale = false;
    ground.kind = verdict.kind;
    ground.height_m = verdict.height_m;
    ground.step_m = verdict.step_m;
    if (ground.IsRelief()) relief_.Include(cell);
    changed = changed || relief_.Padded(kGroundReachCells).Contains(cell);
  }
  stale_.clear();
  return changed;
}

bool HeightMap::MoveVisits(const Corrections& corrections) {
  const auto corrected = [&](const Visit& visit) {
    return Corrected(corrections, visit.local.stamp_s, visit.local.pose);
  };
  const bool matters = std::ranges::any_of(visits_, [&](const Visit& visit) {
    const Pose2 shift = Between(visit.in_map, corrected(visit));
    return Length(shift.position()) + kReachM * std::abs(shift.yaw) > 0.4 * kTerrainCellM;
  });
  if (!matters) return false;
  for (Visit& visit : visits_) visit.in_map = corrected(visit);
  return true;
}

void HeightMap::Correct(const Corrections& corrections) {
  if (corrections.map_from_local.empty()) return;
  map_from_local_ = corrections.map_from_local.back().pose;
  unturn_ = Direction(-map_from_local_.yaw);
  if (!MoveVisits(corrections)) return;

  std::vector<std::pair<Cell, GroundCell>> lifted;
  CellBox box;
  StampedPose correction{-INFINITY, {}};
  Vec2 turn;
  for (int y = cells_.box().low.y; y <= cells_.box().high.y; ++y) {
    for (int x = cells_.box().low.x; x <= cells_.box().high.x; ++x) {
      GroundCell& ground = cells_[{x, y}];
      if (std::isinf(ground.stamp_s)) continue;
      if (ground.stamp_s != correction.stamp_s) {
        correction = {ground.stamp_s, Corrected(corrections, ground.stamp_s, Pose2{})};
        turn = Direction(correction.pose.yaw);
      }
      const Cell cell = TerrainCellAt(correction.pose.position() + Rotate(ground.local, turn));
      if (cell == Cell{x, y}) continue;
      box.Include(cell);
      lifted.emplace_back(cell, ground);
      Replace(ground, blank_);
      Disturb({x, y});
    }
  }

  cells_.Cover(box.Padded(kGroundReachCells));
  for (const auto& [cell, ground] : lifted) {
    GroundCell& there = cells_[cell];
    if (std::pair(ground.HasHeight(), ground.stamp_s) < std::pair(there.HasHeight(), there.stamp_s))
      continue;
    Replace(there, ground);
    Disturb(cell);
  }
}

}  // namespace kelpie
