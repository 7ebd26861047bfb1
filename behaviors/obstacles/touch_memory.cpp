#include "behaviors/obstacles/internal/touch_memory.hpp"

#include <algorithm>
#include <set>

#include "behaviors/drive/internal/caution.hpp"
#include "behaviors/obstacles/internal/lane.hpp"

namespace kelpie {
namespace {

constexpr double kEdgeStepM = 0.04;
constexpr double kEdgeGapM = 0.035;  // Beyond the behaviours' margin, so that the robot can leave.
constexpr GridFrame kHullFrame{.resolution_m = 0.06};
constexpr std::array<Cell, 4> kHullSides{{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};

using CellSet = std::set<std::pair<int, int>>;

// From afar, or in a quick turn, the pose's error would cut into the hull.
bool ShowsEmpty(const PosedScan& view, Vec2 place) {
  constexpr double kSureM = 3;
  return view.AllBeamsNear(place, kHullFrame.resolution_m, [&](float range_m, double distance_m) {
    return distance_m < kSureM && IsEcho(*view.scan, range_m) && range_m > distance_m;
  });
}

bool ShowsNoEcho(const PosedScan& view, Vec2 place) {
  return view.AllBeamsNear(
      place, 0, [](float range_m, double /*distance_m*/) { return std::isinf(range_m); });
}

std::vector<Vec2> RimOf(const std::vector<Cell>& hull) {
  CellSet cells;
  for (const Cell cell : hull) cells.emplace(cell.x, cell.y);
  std::vector<Vec2> rim;
  for (const Cell cell : hull) {
    const auto is_inside = [&](Cell side) {
      return cells.contains({cell.x + side.x, cell.y + side.y});
    };
    if (!std::ranges::all_of(kHullSides, is_inside)) rim.push_back(kHullFrame.Centre(cell));
  }
  return rim;
}

// The dark cells that hang together with the edge, each grown by what may lie short of the next.
std::vector<Vec2> DarkJoinedTo(std::span<const Vec2> edge, std::span<const Vec2> dark) {
  constexpr double kJoinedM = 0.25;
  constexpr double kGrownM = 0.1;
  std::vector<Vec2> joined(edge.begin(), edge.end());
  std::vector<Vec2> rest(dark.begin(), dark.end());
  std::vector<Vec2> outline;
  for (std::size_t i = 0; i < joined.size(); ++i) {
    const Vec2 from = joined[i];
    const auto near =
        std::ranges::partition(rest, [&](Vec2 cell) { return Distance(cell, from) > kJoinedM; });
    joined.insert(joined.end(), near.begin(), near.end());
    rest.erase(near.begin(), near.end());
    if (i < edge.size()) continue;
    for (const Cell side : kHullSides)
      outline.push_back(from + kGrownM * Vec2{1.0 * side.x, 1.0 * side.y});
  }
  return outline;
}

}  // namespace

void TouchMemory::Add(const PosedScan& view, const Corrections& corrections) {
  constexpr std::size_t kViews = 60;
  constexpr double kViewEveryM = 0.15;
  constexpr double kViewEveryRad = Radians(20);
  newest_ = view;
  if (!views_.empty()) {
    const Pose2 moved = Between(views_.front().end, view.end);
    if (Length(moved.position()) < kViewEveryM && std::abs(moved.yaw) < kViewEveryRad) return;
  }
  views_.push_front(view);
  if (views_.size() > kViews) views_.pop_back();

  const Pose2 map_from_local = Corrected(corrections, view.scan->stamp_s, Pose2{});
  for (Entry& entry : entries_) {
    const Pose2 now_from_then =
        Between(map_from_local, Corrected(corrections, entry.stamp_s, Pose2{}));
    const auto is_empty = [&](Cell cell) {
      return ShowsEmpty(view, now_from_then * kHullFrame.Centre(cell));
    };
    if (std::erase_if(entry.hull, is_empty) > 0) entry.hull_rim = RimOf(entry.hull);
  }
}

void TouchMemory::NoteTouch(const StampedPose& local, Twist motion, const Corrections& corrections,
                            std::span<const Vec2> trail, std::span<const Vec2> dark) {
  constexpr double kRunsOnM = 0.3;  // Few things end just where the robot's own edge does.
  const std::vector<Vec2> edge = LeadingEdge(motion);
  if (IsExplained(local.pose, edge)) return;
  Entry entry{.stamp_s = local.stamp_s,
              .position = local.pose * edge[edge.size() / 2],
              .hull = HullAt(local.pose, edge)};
  for (const Vec2 point : edge) entry.edge.push_back(local.pose * point);

  const Pose2 local_from_map = Inverse(Corrected(corrections, local.stamp_s, Pose2{}));
  std::vector<Vec2> way_here;
  for (const Vec2 point : trail) {
    const Vec2 place = local_from_map * point;
    if (Distance(place, local.pose.position()) > body_.length_m / 2) way_here.push_back(place);
  }
  for (int step = 1; !IsPivot(body_, motion) && step * kEdgeStepM <= kRunsOnM; ++step) {
    for (const double side : {-1, 1}) {
      const Vec2 place =
          local.pose * Vec2{edge[0].x, side * (body_.width_m / 2 + step * kEdgeStepM)};
      if (!IsWithin(LaneRadiusM(body_), way_here, place)) entry.edge.push_back(place);
    }
  }
  std::erase_if(entry.hull, [&](Cell cell) {
    return IsWithin(LaneRadiusM(body_), way_here, kHullFrame.Centre(cell));
  });
  entry.hull_rim = RimOf(entry.hull);
  for (const Vec2 point : DarkJoinedTo(edge, dark)) {
    const Vec2 place = local.pose * point;
    if (body_.GapM(point) > kEdgeGapM && !IsWithin(LaneRadiusM(body_), way_here, place)) {
      entry.edge.push_back(place);
    }
  }
  entries_.push_back(std::move(entry));
}

// In a turn, the sides of two opposite corners lead. That leaves the way ahead and behind open.
std::vector<Vec2> TouchMemory::LeadingEdge(Twist motion) const {
  constexpr double kCornerShare = 0.6;
  std::vector<Vec2> edge;
  if (IsPivot(body_, motion)) {
    const double side_m = std::copysign(body_.width_m / 2 + kEdgeGapM, motion.turn_radps);
    for (int step = 0; step * kEdgeStepM < kCornerShare * body_.length_m / 2; ++step) {
      const Vec2 point{body_.length_m / 2 - step * kEdgeStepM, side_m};
      edge.insert(edge.end(), {point, -1 * point});
    }
    return edge;
  }
  const int steps = static_cast<int>(std::ceil(body_.width_m / kEdgeStepM));
  for (int step = 0; step <= steps; ++step) {
    edge.push_back({std::copysign(body_.length_m / 2 + kEdgeGapM, motion.speed_mps),
                    body_.width_m * (1.0 * step / steps - 0.5)});
  }
  return edge;
}

// What the laser sees there needs no remembering, and may walk away.
bool TouchMemory::IsExplained(const Pose2& local, std::span<const Vec2> edge) const {
  constexpr int kLeastEchoes = 3;
  if (!newest_.scan) return false;
  const LaserScan& scan = *newest_.scan;
  int echoes = 0;
  for (std::size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    if (!IsEcho(scan, scan.ranges_m[beam])) continue;
    const Vec2 echo = Inverse(local) * newest_.Echo(beam);
    const auto is_there = [&](Vec2 point) { return Distance(point, echo) < 2 * kEdgeGapM; };
    echoes += body_.GapM(echo) < kEdgeGapM / 2 && std::ranges::any_of(edge, is_there) ? 1 : 0;
  }
  return echoes >= kLeastEchoes;
}

// A flood fill from the leading edge.
std::vector<Cell> TouchMemory::HullAt(const Pose2& local, std::span<const Vec2> edge) const {
  constexpr double kLargestM = 2;
  const Pose2 robot_from_local = Inverse(local);
  std::vector<Cell> hull;
  CellSet tried;
  const auto grow_to = [&](Cell cell) {
    const Vec2 place = kHullFrame.Centre(cell);
    const double gap_m = body_.GapM(robot_from_local * place);
    if (gap_m < kEdgeGapM || gap_m > kLargestM || !tried.emplace(cell.x, cell.y).second) return;
    const auto any_view = [&](auto shows) {
      return std::ranges::any_of(views_, [&](const PosedScan& view) { return shows(view, place); });
    };
    if (any_view(ShowsNoEcho) && !any_view(ShowsEmpty)) hull.push_back(cell);
  };
  for (const Vec2 point : edge) {
    for (const Cell side : kHullSides) grow_to(kHullFrame.CellAt(local * point) + side);
  }
  // NOLINTNEXTLINE(modernize-loop-convert): it grows.
  for (std::size_t i = 0; i < hull.size(); ++i) {
    for (const Cell side : kHullSides) grow_to(hull[i] + side);
  }
  return hull;
}

void TouchMemory::Restore(const Touch& touch, const Corrections& corrections) {
  const Pose2 local_from_map = Inverse(Corrected(corrections, touch.stamp_s, Pose2{}));
  Entry& entry = entries_.emplace_back(
      Entry{.stamp_s = touch.stamp_s, .position = local_from_map * touch.position});
  for (const Vec2 place : touch.outline) entry.edge.push_back(local_from_map * place);
}

std::vector<Touch> TouchMemory::InMap(const Corrections& corrections) const {
  std::vector<Touch> touches;
  for (const Entry& entry : entries_) {
    const Pose2 map_from_local = Corrected(corrections, entry.stamp_s, Pose2{});
    Touch& touch = touches.emplace_back(
        Touch{.stamp_s = entry.stamp_s, .position = map_from_local * entry.position});
    for (const std::vector<Vec2>* places : {&entry.edge, &entry.hull_rim}) {
      for (const Vec2 place : *places) touch.outline.push_back(map_from_local * place);
    }
  }
  return touches;
}

}  // namespace kelpie
