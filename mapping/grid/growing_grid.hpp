#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <vector>

#include "mapping/grid/map_too_large.hpp"
#include "schemas/geometry/grid_frame.hpp"

namespace kelpie {

// std::floor is a slow library call on the baseline x86-64.
inline int FloorToInt(double value) {
  const int truncated = static_cast<int>(value);
  return truncated - (value < truncated ? 1 : 0);
}

// The cell of a point that is given in cells.
inline Cell FloorToCell(Vec2 point) { return {FloorToInt(point.x), FloorToInt(point.y)}; }

// A rectangle of cells, both corners included. It starts empty.
struct CellBox {
  Cell low{std::numeric_limits<int>::max() / 4, std::numeric_limits<int>::max() / 4};
  Cell high{std::numeric_limits<int>::min() / 4, std::numeric_limits<int>::min() / 4};

  bool empty() const { return high.x < low.x || high.y < low.y; }
  int width() const { return empty() ? 0 : high.x - low.x + 1; }
  int height() const { return empty() ? 0 : high.y - low.y + 1; }
  std::size_t size() const { return static_cast<std::size_t>(width()) * height(); }

  bool Contains(Cell cell) const {
    return cell.x >= low.x && cell.x <= high.x && cell.y >= low.y && cell.y <= high.y;
  }
  void Include(Cell cell) {
    low = {std::min(low.x, cell.x), std::min(low.y, cell.y)};
    high = {std::max(high.x, cell.x), std::max(high.y, cell.y)};
  }
  void Include(const CellBox& other) {
    if (other.empty()) return;
    Include(other.low);
    Include(other.high);
  }
  CellBox Padded(int cells) const {
    return empty() ? *this : CellBox{low + Cell{-cells, -cells}, high + Cell{cells, cells}};
  }
};

// Cells on a lattice through the origin, stored row by row. They keep their place as it grows.
template <class Value>
class GrowingGrid {
 public:
  // `slack` is the fewest cells by which it grows beyond need, so that it grows seldom.
  GrowingGrid(Value blank, int slack) : blank_(blank), slack_(slack) {}

  // Throws MapTooLarge, and changes nothing, rather than take all of the robot's memory.
  void Cover(const CellBox& wanted) {
    if (wanted.empty() || (box_.Contains(wanted.low) && box_.Contains(wanted.high))) return;
    // Growing in proportion keeps all the copying linear in the final size.
    constexpr int kSideParts = 6;
    const Cell slack{std::max(slack_, box_.width() / kSideParts),
                     std::max(slack_, box_.height() / kSideParts)};
    const CellBox roomy{wanted.low + Cell{-slack.x, -slack.y}, wanted.high + slack};
    CellBox grown = box_;
    if (wanted.low.x < box_.low.x) grown.low.x = roomy.low.x;
    if (wanted.low.y < box_.low.y) grown.low.y = roomy.low.y;
    if (wanted.high.x > box_.high.x) grown.high.x = roomy.high.x;
    if (wanted.high.y > box_.high.y) grown.high.y = roomy.high.y;
    if (grown.size() > MapTooLarge::kMaxBytes / sizeof(Value))
      throw MapTooLarge(grown.width(), grown.height());

    std::vector<Value> cells(grown.size(), blank_);
    for (int y = box_.low.y; y <= box_.high.y; ++y) {
      std::copy_n(&(*this)[{box_.low.x, y}], stride_,
                  &cells[(y - grown.low.y) * grown.width() + box_.low.x - grown.low.x]);
    }
    cells_ = std::move(cells);
    box_ = grown;
    stride_ = grown.width();
  }

  void Clear() { std::ranges::fill(cells_, blank_); }

  // The cell must be covered.
  Value& operator[](Cell cell) { return cells_[Index(cell)]; }
  const Value& operator[](Cell cell) const { return cells_[Index(cell)]; }

  const CellBox& box() const { return box_; }
  int stride() const { return stride_; }

 private:
  int Index(Cell cell) const { return (cell.y - box_.low.y) * stride_ + cell.x - box_.low.x; }

  Value blank_;
  int slack_;
  CellBox box_;
  int stride_ = 0;
  std::vector<Value> cells_;
};

}  // namespace kelpie
