#include "mapping/terrain/internal/dark_space.hpp"

#include <algorithm>

#include "mapping/views/walls.hpp"

namespace kelpie {
namespace {

// Whether walls lie within range to both sides of this direction, so that no error of bearing can
// have let a ray pass them.
bool IsWalledOff(const Grid& walls, Vec2 eye, Vec2 direction, double range_m) {
  constexpr double kAsideRad = Radians(4);
  return std::ranges::all_of(std::array{-kAsideRad, 0.0, kAsideRad}, [&](double angle_rad) {
    return CastToWall(walls, eye, Rotate(direction, Direction(angle_rad)), range_m,
                      Legs::are_ignored)
        .has_value();
  });
}

void CarveColumn(const DepthView& view, const Grid& walls, Vec2 place, double low_m, double high_m,
                 Cell cell, HeightMap& heights) {
  constexpr int kBands = 8;
  constexpr double kSureShare = 0.8;  // Of the camera's range.
  constexpr double kThroughM = 0.1;
  const Vec2 sight = place - view.camera.eye();
  const double range_m = Length(sight);
  const double band_m = (high_m - low_m) / kBands;
  const int probes = 1 + static_cast<int>(std::min(8.0, band_m * view.camera.focal_px() / range_m));
  std::optional<bool> is_echo_due;
  for (int band = 0; band < kBands; ++band) {
    if ((heights.At(cell).clear_bands >> band & 1) != 0) continue;
    bool is_clear = true;
    bool has_hole = false;
    for (int probe = 0; probe < probes; ++probe) {
      const double z_m = low_m + band_m * (band + (probe + 0.5) / probes);
      const double room_m = view.RoomBehindM(AtHeight(place, z_m)).value_or(0);
      has_hole = has_hole || std::isinf(room_m);
      is_clear = is_clear && room_m > kThroughM && !std::isinf(room_m);
    }
    if (has_hole && !is_echo_due) {
      is_echo_due = IsWalledOff(walls, view.camera.eye(), 1 / range_m * sight,
                                kSureShare * view.image->range_max_m);
    }
    if (is_clear) heights.Note(cell).clear_bands |= 1 << band;
    if (has_hole && *is_echo_due) heights.Note(cell).dark_bands |= 1 << band;
  }
}

}  // namespace

void CarveDarkSpace(const DepthView& view, const Grid& walls, const Body& body, double floor_m,
                    HeightMap& heights) {
  constexpr int kReachCells = 25;
  constexpr double kNearestM = 0.3;
  const Vec2 eye = view.camera.eye();
  const Vec2 heading = view.camera.heading();
  for (int y = -kReachCells; y <= kReachCells; ++y) {
    for (int x = -kReachCells; x <= kReachCells; ++x) {
      const Cell cell = TerrainCellAt(eye) + Cell{x, y};
      const Vec2 sight = TerrainCentre(cell) - eye;
      if (Dot(sight, heading) < std::max(kNearestM, std::abs(Cross(sight, heading)))) continue;
      CarveColumn(view, walls, TerrainCentre(cell), floor_m + body.climb_m, floor_m + body.height_m,
                  cell, heights);
    }
  }
}

}  // namespace kelpie
