#include "buffers/link/grid_patch.hpp"

#include <algorithm>
#include <cmath>

namespace kelpie {
namespace {

constexpr int kTileCells = 32;
constexpr double kMaxShiftCells = 1e6;

std::size_t TilesAlong(int cells) { return (cells + std::size_t{kTileCells} - 1) / kTileCells; }

// Calls `visit(first_index, count)` for each of the tile's rows.
template <class Visit>
void ForEachRow(const GridFrame& frame, std::size_t tile, Visit visit) {
  const int left = kTileCells * static_cast<int>(tile % TilesAlong(frame.width));
  const int bottom = kTileCells * static_cast<int>(tile / TilesAlong(frame.width));
  for (int y = bottom; y < std::min(bottom + kTileCells, frame.height); ++y) {
    visit(frame.Index({left, y}), std::min(kTileCells, frame.width - left));
  }
}

// The cells of `before` in a frame that has grown or moved, so that growth alone costs nothing.
Bytes Shifted(const Grid& before, const GridFrame& frame, std::int64_t by_x, std::int64_t by_y) {
  Bytes cells(static_cast<std::size_t>(frame.width) * frame.height, kUnknownCell);
  const std::int64_t left = std::max<std::int64_t>(0, by_x);
  const std::int64_t right = std::min<std::int64_t>(frame.width, before.frame.width + by_x);
  const std::int64_t top = std::min<std::int64_t>(frame.height, before.frame.height + by_y);
  for (std::int64_t y = std::max<std::int64_t>(0, by_y); y < top && left < right; ++y) {
    std::copy_n(&before.cells[(y - by_y) * before.frame.width + left - by_x], right - left,
                &cells[y * frame.width + left]);
  }
  return cells;
}

}  // namespace

wire::GridPatchT MakeGridPatch(const Grid& before, const Grid& after) {
  const GridFrame& frame = after.frame;
  const auto in_cells = [&](double distance_m) {
    const double cells = std::round(distance_m / frame.resolution_m);
    return std::abs(cells) < kMaxShiftCells ? static_cast<int>(cells) : 0;
  };
  wire::GridPatchT patch;
  patch.shift_x = in_cells(before.frame.origin.x - frame.origin.x);
  patch.shift_y = in_cells(before.frame.origin.y - frame.origin.y);
  patch.grid = std::make_unique<Grid>(after);
  Bytes& changed_cells = patch.grid->cells;
  changed_cells.clear();

  const Bytes known = Shifted(before, frame, patch.shift_x, patch.shift_y);
  for (std::size_t tile = 0; tile < TilesAlong(frame.width) * TilesAlong(frame.height); ++tile) {
    bool changed = false;
    ForEachRow(frame, tile, [&](std::size_t first, int count) {
      changed = changed || !std::equal(&known[first], &known[first] + count, &after.cells[first]);
    });
    if (!changed) continue;
    patch.tiles.push_back(tile);
    ForEachRow(frame, tile, [&](std::size_t first, int count) {
      changed_cells.insert(changed_cells.end(), &after.cells[first], &after.cells[first] + count);
    });
  }
  return patch;
}

Grid ApplyGridPatch(const Grid& before, const wire::GridPatchT& patch) {
  if (!patch.grid) throw ProtocolError("a grid patch has no grid");
  const GridFrame& frame = patch.grid->frame;
  if (frame.width < 0 || frame.height < 0 ||
      static_cast<std::size_t>(frame.width) * frame.height > kMaxValueBytes) {
    throw ProtocolError("a grid patch has an impossible size");
  }
  Grid after = *patch.grid;
  after.cells = Shifted(before, frame, patch.shift_x, patch.shift_y);
  std::span<const std::uint8_t> unused = patch.grid->cells;
  for (const std::size_t tile : patch.tiles) {
    if (tile >= TilesAlong(frame.width) * TilesAlong(frame.height)) {
      throw ProtocolError("a tile lies outside its grid");
    }
    ForEachRow(frame, tile, [&](std::size_t first, std::size_t count) {
      if (count > unused.size()) throw ProtocolError("a grid patch lacks cells");
      std::copy_n(unused.begin(), count, &after.cells[first]);
      unused = unused.subspan(count);
    });
  }
  return after;
}

}  // namespace kelpie
