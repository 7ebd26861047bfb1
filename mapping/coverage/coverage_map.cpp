#include "mapping/coverage/coverage_map.hpp"

#include <utility>

#include "mapping/views/walls.hpp"

namespace kelpie {
namespace {

constexpr int kSideCount = 32;
constexpr double kSideRad = 2 * kPi / kSideCount;
constexpr std::uint64_t kLowSides = 0xFFFFFFFF;
constexpr std::uint64_t kHighSides = kLowSides << kSideCount;
constexpr double kEdgePx = 2;
constexpr std::uint8_t kNotSettled = kSideCount;

std::uint64_t SideBit(int side) { return 1ULL << ((side % kSideCount + kSideCount) % kSideCount); }

}  // namespace

void CoverageOptions::Declare(Options options) {
  options.Number("range_m", range_m, {0.5, 20},
                 "How far the camera can be trusted to show a person");
  options.Number("incidence_deg", incidence_deg, {20, 85}, "The most oblique view that counts");
  options.Number("low_m", low_m, {0, 2}, "Walls are searched from this height");
  options.Number("high_m", high_m, {low_m, 2}, "Up to this one");
}

void CoverageMap::Add(const View& view, const std::function<bool(Vec2)>& is_in_doubt) {
  const Grid& map = *view.map;
  if (map.frame != layer_.frame) Rebuild(map.frame);
  if (!view.is_localised) return;
  const Camera& camera = view.camera;
  Snapshot snapshot{view.stamp_s, view.local, map.map_from_local * view.local};
  const Pose2 robot_from_map = Inverse(snapshot.in_map);

  const double step_rad = map.frame.resolution_m / options_.range_m;
  const double half_fov_rad = camera.optics().horizontal_fov_rad / 2;
  for (int ray = 0; ray * step_rad <= 2 * half_fov_rad; ++ray) {
    const double angle_rad = ray * step_rad - half_fov_rad;
    const Vec2 direction = Rotate(camera.heading(), Direction(angle_rad));
    const std::optional<WallHit> hit = CastToWall(map, camera.eye(), direction, options_.range_m);
    if (!hit || !map.frame.Contains(hit->before)) continue;
    const Vec2 spot = camera.eye() + hit->range_m * direction;
    const auto towards_eye = static_cast<int>(std::lround(Bearing(-1 * direction) / kSideRad));
    Sides side = SideBit(towards_eye);
    // From half the range a thing shows as large one step more obliquely.
    if (hit->range_m < options_.range_m / 2)
      side |= SideBit(towards_eye - 1) | SideBit(towards_eye + 1);
    Sides& seen = seen_[map.frame.Index(hit->before)];
    const auto if_shown = [&](Sides wanted, double height_m) -> Sides {
      if ((wanted & ~seen) == 0) return 0;
      const Vec3 point = view.OnWall(spot, height_m);
      return camera.Frames(point, kEdgePx) && !view.IsHidden(point) ? wanted : 0;
    };
    const Sides sides =
        if_shown(side, options_.low_m) | if_shown(side << kSideCount, options_.high_m);
    if ((sides & ~seen) == 0 || view.IsScreened(spot) || (is_in_doubt && is_in_doubt(spot)))
      continue;
    seen |= sides;
    const Vec2 place = robot_from_map * map.frame.Centre(hit->before);
    snapshot.marks.push_back({static_cast<float>(place.x), static_cast<float>(place.y), sides});
  }
  if (!snapshot.marks.empty()) snapshots_.push_back(std::move(snapshot));
}

void CoverageMap::Forget(double after_s) {
  const auto is_later = [&](const Snapshot& snapshot) { return snapshot.stamp_s > after_s; };
  if (std::erase_if(snapshots_, is_later) > 0) Rebuild(layer_.frame);
}

void CoverageMap::Correct(const Corrections& corrections) {
  bool moved = false;
  for (Snapshot& snapshot : snapshots_) {
    const Pose2 corrected = Corrected(corrections, snapshot.stamp_s, snapshot.local);
    const Pose2 shift = Between(snapshot.in_map, corrected);
    if (Length(shift.position()) + options_.range_m * std::abs(shift.yaw) >
        layer_.frame.resolution_m / 2) {
      snapshot.in_map = corrected;
      moved = true;
    }
  }
  if (moved) Rebuild(layer_.frame);
}

void CoverageMap::Rebuild(const GridFrame& frame) {
  layer_.frame = frame;
  layer_.cells.assign(frame.size(), kNoSurface);
  layer_is_stale_ = true;
  seen_.assign(frame.size(), 0);
  settled_facing_.assign(frame.size(), kNotSettled);
  for (const Snapshot& snapshot : snapshots_) {
    const Vec2 heading = Direction(snapshot.in_map.yaw);
    for (const Mark& mark : snapshot.marks) {
      const Cell cell =
          frame.CellAt(snapshot.in_map.position() + Rotate({mark.x, mark.y}, heading));
      if (frame.Contains(cell)) seen_[frame.Index(cell)] |= mark.sides;
    }
    for (const Settled& spot : snapshot.settled) {
      Settle(snapshot.in_map.position() + Rotate(spot.place, heading),
             Rotate(spot.normal, heading));
    }
  }
}

// Also the cells before and behind, to which the wall may shift, but none further along it.
void CoverageMap::Settle(Vec2 place, Vec2 normal) {
  const GridFrame& frame = layer_.frame;
  const long side = std::lround(Bearing(normal) / kSideRad);
  for (const int out : {-1, 0, 1}) {
    const Cell cell = frame.CellAt(place + out * frame.resolution_m * normal);
    if (frame.Contains(cell)) settled_facing_[frame.Index(cell)] = (side + kSideCount) % kSideCount;
  }
}

// Looks at the neighbours too: a wall shifts by a cell as the map firms up.
CoverageMap::Sides CoverageMap::SeenSquarely(Cell cell, Vec2 normal) const {
  Sides seen = 0;
  for (int y = -1; y <= 1; ++y) {
    for (int x = -1; x <= 1; ++x) {
      const Cell near = cell + Cell{x, y};
      if (layer_.frame.Contains(near)) seen |= seen_[layer_.frame.Index(near)];
    }
  }
  if (seen == 0) return 0;
  const double facing = Bearing(normal) / kSideRad;
  const double spread = Radians(options_.incidence_deg) / kSideRad;
  Sides square = 0;
  for (auto side = static_cast<int>(std::ceil(facing - spread)); side <= facing + spread; ++side) {
    square |= SideBit(side);
  }
  return seen & (square | square << kSideCount);
}

std::uint8_t CoverageMap::Classify(const Grid& map, Cell cell, Snapshot& now) {
  constexpr double kPostSpanM = 0.35;  // Hides nobody. Seen from afar, a table's leg grows so wide.
  constexpr double kSameFaceCosine = 0.5;
  for (const Cell step : {Cell{1, 0}, {-1, 0}, {0, 1}, {0, -1}}) {
    if (!IsOccupied(ValueAt(map, cell + step)) || !IsWall(map, cell + step, kPostSpanM)) continue;
    const std::optional<Vec2> normal = SurfaceNormal(map, cell);
    if (!normal) break;
    const std::uint8_t facing = settled_facing_[map.frame.Index(cell)];
    if (facing != kNotSettled && Dot(Direction(facing * kSideRad), *normal) > kSameFaceCosine) {
      return kSurfaceSearched;
    }
    const Sides seen = SeenSquarely(cell, *normal);
    if (seen == 0) return kSurfaceUnseen;
    if ((seen & kLowSides) == 0 || (seen & kHighSides) == 0) return kSurfacePartlySeen;
    const Vec2 place = map.frame.Centre(cell);
    Settle(place, *normal);
    now.settled.push_back(
        {Inverse(now.in_map) * place, Rotate(*normal, Direction(-now.in_map.yaw))});
    return kSurfaceSearched;
  }
  return kNoSurface;
}

const Grid& CoverageMap::Draw(const View& view) {
  constexpr double kLaserLeadM = 2.5;  // The map also changes somewhat beyond the camera's range.
  const Grid& map = *view.map;
  const GridFrame& frame = map.frame;
  if (frame != layer_.frame) Rebuild(frame);
  Snapshot now{view.stamp_s, view.local, map.map_from_local * view.local};
  Cell low{1, 1};
  Cell high{frame.width - 2, frame.height - 2};
  if (!std::exchange(layer_is_stale_, false)) {
    const int reach = static_cast<int>((options_.range_m + kLaserLeadM) / frame.resolution_m);
    const Cell centre = frame.CellAt(view.camera.eye());
    low = {std::max(low.x, centre.x - reach), std::max(low.y, centre.y - reach)};
    high = {std::min(high.x, centre.x + reach), std::min(high.y, centre.y + reach)};
  }
  for (int y = low.y; y <= high.y; ++y) {
    for (int x = low.x; x <= high.x; ++x) {
      const int index = frame.Index({x, y});
      const std::uint8_t* cell = &map.cells[index];
      const bool borders =
          IsFree(*cell) && !(IsFree(cell[1]) && IsFree(cell[-1]) && IsFree(cell[frame.width]) &&
                             IsFree(cell[-frame.width]));
      std::uint8_t& coverage = layer_.cells[index];
      if (!borders || coverage != kSurfaceSearched)
        coverage = borders ? Classify(map, {x, y}, now) : kNoSurface;
    }
  }
  if (!now.settled.empty()) snapshots_.push_back(std::move(now));
  layer_.map_from_local = map.map_from_local;
  return layer_;
}

Outlook CoverageMap::LookAround(const View& view) const {
  constexpr int kRays = 240;
  constexpr double kStepRad = 2 * kPi / kRays;
  const Grid& map = *view.map;
  const Camera& camera = view.camera;
  Outlook outlook{.horizontal_fov_rad = static_cast<float>(camera.optics().horizontal_fov_rad),
                  .vertical_fov_rad = static_cast<float>(
                      2 * std::atan(camera.optics().height / (2 * camera.focal_px())))};
  if (map.frame != layer_.frame) return outlook;
  const double far_cosine = std::cos(Radians(options_.incidence_deg) - kSideRad / 2);
  const double near_cosine = std::cos(Radians(options_.incidence_deg) + kSideRad / 2);
  for (int ray = 0; ray < kRays; ++ray) {
    const double bearing_rad = ray * kStepRad - kPi;
    const Vec2 direction = Direction(bearing_rad);
    const std::optional<WallHit> hit = CastToWall(map, camera.eye(), direction, options_.range_m);
    if (!hit || !IsUnsearched(ValueAt(layer_, hit->before))) continue;
    const std::optional<Vec2> normal = SurfaceNormal(map, hit->before);
    const double cosine = normal ? -Dot(*normal, direction) : 0;
    if (cosine < (hit->range_m < options_.range_m / 2 ? near_cosine : far_cosine)) continue;
    const Sides seen = SeenSquarely(hit->before, *normal);
    for (const auto& [sides, height_m] :
         {std::pair{kLowSides, options_.low_m}, std::pair{kHighSides, options_.high_m}}) {
      if ((seen & sides) != 0) continue;
      const Vec3 point = view.OnWall(camera.eye() + hit->range_m * direction, height_m);
      if (view.IsHidden(point)) continue;
      outlook.glimpses.emplace_back(bearing_rad,
                                    std::atan2(point.z - camera.height_m(), hit->range_m),
                                    hit->range_m * kStepRad / cosine);
    }
  }
  return outlook;
}

}  // namespace kelpie
