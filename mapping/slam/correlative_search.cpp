#include "mapping/slam/correlative_search.hpp"

#include <algorithm>
#include <cstdint>

#include "mapping/grid/vector_kernels.hpp"

namespace kelpie {
namespace {

constexpr int kFacings = 8;
constexpr int kFullScore = 127;
constexpr std::size_t kMaxProbes = 400;
constexpr double kMaxProbeRangeM = 15;  // Further ones would need much finer steps of yaw.
constexpr int kPeakRadiusCells = 3;
static_assert(kMaxProbes * kFullScore <= 65535);

// From kFacings / 2 upward, so that it is positive.
double FacingOf(Vec2 normal) { return Bearing(normal) * kFacings / (2 * kPi) + kFacings; }

// For each way that a surface can face, how near each cell is to such a surface.
class NearnessLayers {
 public:
  NearnessLayers(std::span<const Surfel> map, const CellBox& box, double cell_m)
      : box_(box), cells_(kFacings * box.size() + kKernelOverrun) {
    const CellBox inner = box.Padded(-1);
    for (const Surfel& surfel : map) {
      const Vec2 place = (1 / cell_m) * surfel.position;
      const Cell centre = FloorToCell(place);
      if (!inner.Contains(centre)) continue;
      const int facing = FloorToInt(FacingOf(surfel.normal));
      for (int i = 0; i < 9; ++i) {
        const Cell cell = centre + Cell{i % 3 - 1, i / 3 - 1};
        const Vec2 offset = Vec2{cell.x + 0.5, cell.y + 0.5} - place;
        const auto nearness = static_cast<std::uint8_t>(
            kFullScore * std::clamp(1.1 - 0.45 * Dot(offset, offset), 0.0, 1.0));
        for (const int layer : {facing, facing + 1}) {
          std::uint8_t& value = cells_[Index(layer, cell)];
          value = std::max(value, nearness);
        }
      }
    }
  }

  int Index(int facing, Cell cell) const {
    return (facing % kFacings * box_.height() + cell.y - box_.low.y) * box_.width() + cell.x -
           box_.low.x;
  }
  const std::uint8_t* Row(int y) const { return &cells_[y * box_.width()]; }

 private:
  CellBox box_;
  std::vector<std::uint8_t> cells_;
};

struct Probe {
  Vec2 position;
  double facing;
};

std::vector<Probe> ChooseProbes(std::span<const Surfel> surfels) {
  std::vector<Probe> probes;
  const std::size_t stride = surfels.size() / kMaxProbes + 1;
  for (std::size_t i = 0; i < surfels.size(); i += stride) {
    if (Length(surfels[i].position) > kMaxProbeRangeM) continue;
    probes.push_back({surfels[i].position, FacingOf(surfels[i].normal)});
  }
  return probes;
}

// The best score at each shift, over all yaws.
struct ScoreSheet {
  explicit ScoreSheet(int reach_cells)
      : reach(reach_cells), side(2 * reach + 1), scores(side * side), yaws_rad(side * side) {}

  void Note(int y, std::span<const std::uint16_t> sums, double yaw_rad) {
    for (int x = 0; x < side; ++x) {
      if (sums[x] <= scores[y * side + x]) continue;
      scores[y * side + x] = sums[x];
      yaws_rad[y * side + x] = yaw_rad;
    }
  }

  void EraseAround(Cell peak) {
    for (int y = -kPeakRadiusCells; y <= kPeakRadiusCells; ++y) {
      for (int x = -kPeakRadiusCells; x <= kPeakRadiusCells; ++x) {
        const Cell cell = peak + Cell{x, y};
        if (CellBox{{}, {side - 1, side - 1}}.Contains(cell)) scores[cell.y * side + cell.x] = 0;
      }
    }
  }

  int reach;
  int side;
  std::vector<std::uint16_t> scores;
  std::vector<double> yaws_rad;
};

}  // namespace

std::vector<Peak> SearchExhaustively(std::span<const Surfel> map, std::span<const Surfel> probes,
                                     const SearchWindow& window, double cell_m, int count) {
  const std::vector<Probe> chosen = ChooseProbes(probes);
  if (chosen.empty()) return {};
  double square_sum = 0;
  for (const Probe& probe : chosen) square_sum += Dot(probe.position, probe.position);
  // One step moves a typical probe by a cell.
  const double step_rad = cell_m / std::max(2.0, std::sqrt(square_sum / chosen.size()));
  const int turns = static_cast<int>(std::min(window.reach_rad, kPi) / step_rad + 1);
  const auto cell_of = [&](const Probe& probe, Vec2 turn) {
    return FloorToCell((1 / cell_m) * (window.centre.position() + Rotate(probe.position, turn)));
  };

  ScoreSheet sheet(static_cast<int>(window.reach_m / cell_m) + 1);
  CellBox box;
  for (int i = -turns; i <= turns; ++i) {
    const Vec2 turn = Direction(window.centre.yaw + i * step_rad);
    for (const Probe& probe : chosen) box.Include(cell_of(probe, turn));
  }
  const NearnessLayers layers(map, box.Padded(sheet.reach + 1), cell_m);

  std::vector<int> starts(chosen.size());
  std::vector<std::uint16_t> sums((sheet.side / kKernelOverrun + 1) * kKernelOverrun);
  for (int i = -turns; i <= turns; ++i) {
    const double yaw_rad = WrapAngle(window.centre.yaw + i * step_rad);
    const Vec2 turn = Direction(yaw_rad);
    std::ranges::transform(chosen, starts.begin(), [&](const Probe& probe) {
      return layers.Index(FloorToInt(probe.facing + yaw_rad * kFacings / (2 * kPi) + 0.5),
                          cell_of(probe, turn) + Cell{-sheet.reach, -sheet.reach});
    });
    for (int y = 0; y < sheet.side; ++y) {
      SumRows(layers.Row(y), starts, sums);
      sheet.Note(y, sums, yaw_rad);
    }
  }

  std::vector<Peak> peaks;
  while (std::ssize(peaks) < count) {
    const int best = std::ranges::max_element(sheet.scores) - sheet.scores.begin();
    if (sheet.scores[best] == 0) break;
    const Cell cell{best % sheet.side, best / sheet.side};
    peaks.push_back({{window.centre.x + (cell.x - sheet.reach) * cell_m,
                      window.centre.y + (cell.y - sheet.reach) * cell_m, sheet.yaws_rad[best]},
                     1.0 * sheet.scores[best] / (kFullScore * chosen.size())});
    sheet.EraseAround(cell);
  }
  return peaks;
}

}  // namespace kelpie
