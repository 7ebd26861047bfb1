#include "mapping/terrain/terrain_rays.hpp"

namespace kelpie {

std::optional<double> GroundBefore(const TerrainMap& terrain, Vec2 place, Vec2 eye) {
  constexpr double kFarthestM = 0.6;
  std::optional<double> height_m;
  if (terrain.kinds.empty() || place == eye) return height_m;
  TraceRay(terrain.frame, place, 1 / Distance(place, eye) * (eye - place), kFarthestM,
           [&](Cell cell, double /*entry_m*/) { return !(height_m = HeightAt(terrain, cell)); });
  return height_m;
}

std::optional<double> CastToTerrain(const TerrainMap& terrain, Vec3 from, Vec3 direction,
                                    double max_m) {
  constexpr double kStepM = 0.04;
  constexpr double kGrazeM = 0.03;
  constexpr double kSlabM = 0.15;  // Only the underside of an overhang is mapped.
  for (int step = 1; step * kStepM < max_m && !terrain.kinds.empty(); ++step) {
    const double range_m = step * kStepM;
    const Vec3 point = from + range_m * direction;
    const Cell cell = terrain.frame.CellAt(point.xy());
    if (!terrain.frame.Contains(cell)) continue;
    const double ground_m = HeightAt(terrain, cell).value_or(-INFINITY);
    const double ceiling_m = 0.01 * terrain.ceilings_cm[terrain.frame.Index(cell)];
    // A tall face is mapped as ground with a ceiling just above it.
    const double underside_m = ceiling_m - ground_m < kSlabM ? ground_m - kGrazeM : ceiling_m;
    if (point.z + kGrazeM < ground_m || (point.z > underside_m && point.z < ceiling_m + kSlabM)) {
      return range_m;
    }
  }
  return std::nullopt;
}

Horizon::Horizon(const TerrainMap* terrain, Vec2 place, Vec2 direction, double height_m)
    : terrain_(terrain != nullptr && !terrain->kinds.empty() ? terrain : nullptr) {
  if (terrain_ != nullptr)
    ground_m_ = GroundBefore(*terrain_, place, place + direction).value_or(0);
  own_ground_m_ = std::max(ground_m_, 0.0);
  point_m_ = own_ground_m_ + height_m;
}

bool Horizon::ShowsFrom(Vec2 place, double range_m, double sensor_height_m) {
  constexpr double kOwnGroundM = 0.2;
  if (terrain_ == nullptr) return true;
  const Cell cell = terrain_->frame.CellAt(place);
  ground_m_ = HeightAt(*terrain_, cell).value_or(terrain_->frame.Contains(cell) ? ground_m_ : 0);
  if (range_m < kOwnGroundM) return true;
  steepest_ = std::max(steepest_, (ground_m_ - point_m_) / range_m);
  // Ground above the sensor shows from no distance.
  const double sensor_m = ground_m_ + sensor_height_m;
  return (sensor_m - point_m_) / range_m > steepest_ &&
         (point_m_ > own_ground_m_ || sensor_m > point_m_);
}

}  // namespace kelpie
