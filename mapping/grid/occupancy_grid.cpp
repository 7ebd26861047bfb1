#include "mapping/grid/occupancy_grid.hpp"

#include "mapping/grid/vector_kernels.hpp"

namespace kelpie {
namespace {

constexpr int kUndecided = 50;
constexpr int kCertain = 100;
// An echo outweighs a miss: a beam can pass through a cell that holds a table's leg.
constexpr int kHitStep = 12;
constexpr int kMissStep = 4;

}  // namespace

Grid BlankMap(const CellBox& known, double resolution_m) {
  // Whole blocks, so that the frame changes seldom.
  constexpr int kBlock = 16;
  const auto block_start = [](int cell) { return FloorToInt(1.0 * cell / kBlock) * kBlock; };
  const CellBox box = (known.empty() ? CellBox{{}, {}} : known).Padded(kBlock);
  const Cell low{block_start(box.low.x), block_start(box.low.y)};
  Grid map;
  map.frame = {.origin = {low.x * resolution_m, low.y * resolution_m},
               .resolution_m = resolution_m,
               .width = block_start(box.high.x) + kBlock - low.x,
               .height = block_start(box.high.y) + kBlock - low.y};
  map.cells.assign(map.frame.size(), kUnknownCell);
  return map;
}

int IndexInMap(const Grid& map, Cell cell) {
  return map.frame.Index(
      map.frame.CellAt(map.frame.resolution_m * Vec2{cell.x + 0.5, cell.y + 0.5}));
}

OccupancyGrid::OccupancyGrid(double resolution_m)
    : resolution_m_(resolution_m), cells_(kUnknownCell, /*slack=*/256) {}

void OccupancyGrid::Draw(const ScanView& view, const Pose2& pose, int weight) {
  raster_.Trace(view, pose, resolution_m_);
  cells_.Cover(raster_.box().Padded(kKernelOverrun));
  known_.Include(raster_.box());

  // Noted first and written last, so that a solid cell rises once and is not lowered too.
  raised_.clear();
  for (const Cell cell : raster_.solid()) {
    const int before = cells_[cell] == kUnknownCell ? kUndecided : cells_[cell];
    raised_.push_back(std::min(kCertain, before + weight * kHitStep));
  }
  LowerOccupancy(raster_.inside(), cells_, kUndecided, std::min(kCertain, weight * kMissStep));
  for (std::size_t i = 0; i < raised_.size(); ++i) cells_[raster_.solid()[i]] = raised_[i];
}

void OccupancyGrid::Reserve(const CellBox& expected) { cells_.Cover(expected); }

void OccupancyGrid::Clear() {
  cells_.Clear();
  known_ = {};
}

Grid OccupancyGrid::Map() const {
  Grid map = BlankMap(known_, resolution_m_);
  for (Cell row = known_.low; row.y <= known_.high.y; ++row.y) {
    std::copy_n(&cells_[row], known_.width(), &map.cells[IndexInMap(map, row)]);
  }
  return map;
}

}  // namespace kelpie
