#include "mapping/exports/ground_hazards.hpp"

#include <algorithm>

#include <opencv2/imgproc.hpp>

namespace kelpie {
namespace {

// Above the drift of the robot's own height, and enough to trip someone who cannot see it.
constexpr double kTripsM = 0.15;

// Adds to `cells` each neighbour that `admits(from, to)`, and theirs in turn, the nearest first.
template <class Admits>
void Spread(const GridFrame& frame, std::vector<Cell>& cells, Admits admits) {
  std::vector<bool> taken(frame.size());
  for (const Cell cell : cells) taken[frame.Index(cell)] = true;
  for (std::size_t next = 0; next < cells.size(); ++next) {
    for (const Cell step : {Cell{1, 0}, {-1, 0}, {0, 1}, {0, -1}}) {
      const Cell to = cells[next] + step;
      if (!frame.Contains(to) || taken[frame.Index(to)] || !admits(cells[next], to)) continue;
      taken[frame.Index(to)] = true;
      cells.push_back(to);
    }
  }
}

std::vector<Cell> FloorOf(const TerrainMap& terrain, std::span<const StampedPose> trajectory) {
  const auto is_ground = [&](Cell cell) {
    return IsDrivable(KindAt(terrain, cell)) && HeightAt(terrain, cell);
  };
  std::vector<Cell> floor;
  for (int index = 0; index < std::ssize(terrain.kinds); ++index) {
    const Cell cell = terrain.frame.CellOf(index);
    if (is_ground(cell) && terrain.heights_cm[index] == 0) floor.push_back(cell);
  }
  for (const StampedPose& stamped : trajectory) {
    const Cell cell = terrain.frame.CellAt(stamped.pose.position());
    if (is_ground(cell)) floor.push_back(cell);
  }
  Spread(terrain.frame, floor, [&](Cell from, Cell to) {
    return is_ground(to) && std::abs(*HeightAt(terrain, to) - *HeightAt(terrain, from)) < kTripsM;
  });
  return floor;
}

// How far each cell lies above the nearest floor. NaN where its height is not known.
std::vector<double> RisesAbove(std::vector<Cell> floor, const TerrainMap& terrain) {
  const GridFrame& frame = terrain.frame;
  std::vector<double> floor_m(frame.size());
  for (const Cell cell : floor) floor_m[frame.Index(cell)] = *HeightAt(terrain, cell);
  Spread(frame, floor, [&](Cell from, Cell to) {
    floor_m[frame.Index(to)] = floor_m[frame.Index(from)];
    return true;
  });
  std::vector<double> rises_m(frame.size());
  for (int index = 0; index < std::ssize(rises_m); ++index) {
    rises_m[index] = HeightAt(terrain, frame.CellOf(index)).value_or(NAN) - floor_m[index];
  }
  return rises_m;
}

// The deep cells, with the edges beside them, in which the face lies. Those that are at most a few
// cells apart are of one hole.
std::vector<std::vector<cv::Point>> SeenPartsOfHoles(const TerrainMap& terrain,
                                                     std::span<const double> rises_m) {
  constexpr int kSameHoleCells = 5;
  cv::Mat deep(terrain.frame.height, terrain.frame.width, CV_8U);
  std::ranges::transform(rises_m, deep.data, [](double rise_m) { return rise_m <= -kTripsM; });
  cv::Mat beside;
  cv::dilate(deep, beside, cv::Mat());
  cv::Mat near;
  cv::dilate(deep, near, cv::Mat::ones(kSameHoleCells, kSameHoleCells, CV_8U));
  cv::Mat labels;
  std::vector<std::vector<cv::Point>> holes(cv::connectedComponents(near, labels) - 1);
  for (int index = 0; index < std::ssize(rises_m); ++index) {
    const bool is_rim = beside.data[index] != 0 && terrain.kinds[index] == GroundKind::step;
    if (deep.data[index] == 0 && !is_rim) continue;
    const Cell cell = terrain.frame.CellOf(index);
    holes[labels.ptr<int>()[index] - 1].emplace_back(cell.x, cell.y);
  }
  // A stray reading or two beside a wall are no hole to warn of. They still count as rubble.
  constexpr int kLeastDeepCells = 4;
  std::erase_if(holes, [&](const std::vector<cv::Point>& hole) {
    return std::ranges::count_if(hole, [&](cv::Point cell) {
             return deep.at<std::uint8_t>(cell) != 0;
           }) < kLeastDeepCells;
  });
  return holes;
}

}  // namespace

GroundHazards::GroundHazards(const TerrainMap& terrain, std::span<const StampedPose> trajectory)
    : frame_(terrain.frame), cells_(terrain.kinds.size()) {
  if (cells_.empty()) return;
  const std::vector<double> rises_m = RisesAbove(FloorOf(terrain, trajectory), terrain);
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    if (IsInaccessible(terrain.kinds[i]) || std::abs(rises_m[i]) >= kTripsM)
      cells_[i] = GroundHazard::rubble;
  }
  AddHoles(terrain, rises_m);
}

// Much of a hole's bottom is hidden behind its rim, so it takes in what is unseen between its
// parts, and the specks that they enclose.
void GroundHazards::AddHoles(const TerrainMap& terrain, std::span<const double> rises_m) {
  cv::Mat spanned = cv::Mat::zeros(frame_.height, frame_.width, CV_8U);
  for (const std::vector<cv::Point>& seen : SeenPartsOfHoles(terrain, rises_m)) {
    double depth_m = 0;
    for (const cv::Point cell : seen) {
      const int index = frame_.Index({cell.x, cell.y});
      cells_[index] = GroundHazard::hole;
      depth_m = std::fmax(depth_m, -rises_m[index]);
    }
    std::vector<cv::Point> hull;
    cv::convexHull(seen, hull);
    cv::fillConvexPoly(spanned, hull, 1);
    const cv::RotatedRect box = cv::minAreaRect(hull);
    holes_.push_back(
        {.centre = frame_.Centre({0, 0}) + frame_.resolution_m * Vec2{box.center.x, box.center.y},
         .length_m = frame_.resolution_m * (1 + std::max(box.size.width, box.size.height)),
         .depth_m = depth_m});
  }
  cv::Mat enclosed =
      cv::Mat(spanned.size(), CV_8U, cells_.data()) == static_cast<int>(GroundHazard::hole);
  cv::morphologyEx(enclosed, enclosed, cv::MORPH_CLOSE, cv::Mat());
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    if (spanned.data[i] != 0 && (terrain.kinds[i] == GroundKind::unknown || enclosed.data[i] != 0))
      cells_[i] = GroundHazard::hole;
  }
}

bool GroundHazards::Has(GroundHazard hazard) const {
  return std::ranges::find(cells_, hazard) != cells_.end();
}

}  // namespace kelpie
