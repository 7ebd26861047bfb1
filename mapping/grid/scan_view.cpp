#include "mapping/grid/scan_view.hpp"

#include <algorithm>
#include <numeric>

namespace kelpie {
namespace {

// Whether the edge from this point to the next is drawn. Seen end on, any three table legs lie in
// a line, so a long edge counts only as part of a longer straight run.
bool IsDrawnEdge(std::span<const OutlinePoint> points, std::size_t edge) {
  constexpr double kLongM = 0.15;
  constexpr std::size_t kLeastRun = 5;
  constexpr double kMaxBend = 0.2;
  if (!points[edge].joined) return false;
  const auto step = [&](std::size_t i) { return points[i + 1].position - points[i].position; };
  const Vec2 own = step(edge);
  if (Length(own) < kLongM + 0.02 * points[edge].range_m) return true;
  const auto runs_on = [&](std::size_t i) {
    return points[i].joined && std::abs(Cross(own, step(i))) < kMaxBend * Dot(own, step(i));
  };
  std::size_t run = 1;
  for (std::size_t i = edge; run < kLeastRun && i > 0 && runs_on(i - 1); --i) ++run;
  for (std::size_t i = edge + 1; run < kLeastRun && runs_on(i); ++i) ++run;
  return run == kLeastRun;
}

}  // namespace

ScanView::ScanView(const Outline& outline, double resolution_m) {
  const auto add = [&](Vec2 position, Solid solid) {
    const auto units = [](double length_m) {
      return static_cast<std::int16_t>(
          FloorToInt(std::clamp(length_m / kUnitM + 0.5, -32000.0, 32000.0)));
    };
    corners_.push_back({units(position.x), units(position.y), solid});
  };
  corners_.reserve(outline.points.size() + 1);
  add(outline.laser, Solid::nothing);
  for (std::size_t i = 0; i < outline.points.size(); ++i) {
    const OutlinePoint& point = outline.points[i];
    if (point.kind != OutlinePoint::Kind::surface) {
      add(point.position, Solid::nothing);
      continue;
    }
    // Smooths away what the laser's noise can explain, and no more, so that corners stay sharp.
    const double noise_m = 0.02 * point.range_m;
    const double depth_m = 0.4 * resolution_m + std::clamp(point.off_line_m, -noise_m, noise_m);
    add(point.position - depth_m * point.normal,
        IsDrawnEdge(outline.points, i) ? Solid::edge_to_next : Solid::corner);
  }
}

CellBox ScanView::BoxAt(const Pose2& pose, double resolution_m) const {
  const Vec2 origin = (1 / resolution_m) * pose.position();
  const Vec2 turn = (kUnitM / resolution_m) * Direction(pose.yaw);
  CellBox box;
  for (const Corner& corner : corners_) {
    box.Include(FloorToCell(origin + Rotate({1.0 * corner.x, 1.0 * corner.y}, turn)));
  }
  return box;
}

void ViewRaster::Trace(const ScanView& view, const Pose2& pose, double resolution_m) {
  const Vec2 origin = (1 / resolution_m) * pose.position();
  const Vec2 turn = (ScanView::kUnitM / resolution_m) * Direction(pose.yaw);
  const std::span<const ScanView::Corner> corners = view.corners();
  corners_.clear();
  box_ = {};
  for (const ScanView::Corner& corner : corners) {
    corners_.push_back(origin + Rotate({1.0 * corner.x, 1.0 * corner.y}, turn));
    box_.Include(FloorToCell(corners_.back()));
  }
  FindInside();

  solid_.clear();
  for (std::size_t i = 0; i < corners.size(); ++i) {
    if (corners[i].solid == ScanView::Solid::edge_to_next)
      AddSolidEdge(corners_[i], corners_[i + 1]);
    if (corners[i].solid == ScanView::Solid::corner) solid_.push_back(FloorToCell(corners_[i]));
  }
}

void ViewRaster::FindInside() {
  // Where each edge crosses the centre line of each row: the first cell to the right of it.
  crossings_.clear();
  row_ends_.assign(box_.height() + 1, 0);
  Vec2 from = corners_.back();
  for (const Vec2 to : corners_) {
    const auto [low, high] = std::minmax({FloorToInt(from.y + 0.5), FloorToInt(to.y + 0.5)});
    const double slope = low < high ? (to.x - from.x) / (to.y - from.y) : 0;
    for (int y = low; y < high; ++y) {
      crossings_.push_back({FloorToInt(from.x + slope * (y + 0.5 - from.y) + 0.5), y});
      ++row_ends_[y - box_.low.y + 1];
    }
    from = to;
  }

  // A counting sort by row, after which each entry has moved from its row's start to its end.
  std::partial_sum(row_ends_.begin(), row_ends_.end(), row_ends_.begin());
  columns_.resize(crossings_.size());
  for (const Cell crossing : crossings_)
    columns_[row_ends_[crossing.y - box_.low.y]++] = crossing.x;

  inside_.clear();
  for (int row = 0, i = 0; row < box_.height(); ++row) {
    std::sort(columns_.begin() + i, columns_.begin() + row_ends_[row]);
    for (; i < row_ends_[row]; i += 2) {
      const int count = columns_[i + 1] - columns_[i];
      if (count > 0) inside_.push_back({{columns_[i], box_.low.y + row}, count});
    }
  }
}

// Leaves out the last cell, with which the next edge or corner begins.
void ViewRaster::AddSolidEdge(Vec2 from, Vec2 to) {
  const Cell last = FloorToCell(to);
  const Vec2 along = to - from;
  const Cell step{along.x < 0 ? -1 : 1, along.y < 0 ? -1 : 1};
  for (Cell cell = FloorToCell(from); cell != last;) {
    solid_.push_back(cell);
    const Vec2 far_corner{cell.x + 0.5 + 0.5 * step.x, cell.y + 0.5 + 0.5 * step.y};
    const bool leaves_sideways = Cross(along, far_corner - from) * step.x * step.y > 0;
    if (cell.y == last.y || (cell.x != last.x && leaves_sideways)) {
      cell.x += step.x;
    } else {
      cell.y += step.y;
    }
  }
}

}  // namespace kelpie
