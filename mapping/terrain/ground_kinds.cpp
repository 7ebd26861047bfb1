#include "mapping/terrain/ground_kinds.hpp"

#include <array>

namespace kelpie {
namespace {

constexpr std::array<Cell, 4> kFourWays{{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};
constexpr double kEdgeNoiseM = 0.008;
constexpr double kHeadroomMarginM = 0.03;
constexpr float kSmoothM = 0.055F;  // A cell of a 15° ramp spans less, with its noise.
constexpr float kFloorNoiseM = 0.035F;

struct Neighbour {
  const GroundCell* ground = nullptr;
  int cells_away = 0;
};

Neighbour NearestWithHeight(const HeightMap& map, Cell cell, Cell way) {
  for (int away = 1; away <= kGroundReachCells; ++away) {
    const GroundCell& ground = map.At(cell + Cell{away * way.x, away * way.y});
    if (ground.upright) break;
    if (ground.HasHeight()) return {&ground, away};
  }
  return {};
}

float SurfaceM(const GroundCell& ground) {
  const bool is_smooth = ground.top_m - ground.bottom_m < kSmoothM;
  return is_smooth ? (ground.top_m + ground.bottom_m) / 2 : ground.top_m;
}

// The gradient along one axis, or zero where an edge makes it meaningless. It is taken over 0.6 m,
// so that stairs count by their pitch and not by their risers.
double GradientAlong(const HeightMap& map, Cell cell, Cell way, double edge_m) {
  double first_m = NAN;
  double last_m = NAN;
  double doubt_m = 0;
  int first = 0;
  int last = 0;
  for (int at = -kGroundReachCells; at <= kGroundReachCells; ++at) {
    const GroundCell& ground = map.At(cell + Cell{at * way.x, at * way.y});
    if (ground.source != GroundCell::Source::measured) continue;
    if (std::abs(SurfaceM(ground) - last_m) > edge_m) return 0;
    last_m = SurfaceM(ground);
    last = at;
    doubt_m = std::max<double>(doubt_m, ground.top_doubt_m);
    if (std::isnan(first_m)) {
      first_m = last_m;
      first = at;
    }
  }
  if (last - first < kGroundReachCells) return 0;
  return std::max(0.0, std::abs(last_m - first_m) - doubt_m) /
         (2 * kGroundReachCells * kTerrainCellM);
}

GroundVerdict Bridge(const std::array<Neighbour, 4>& near, double edge_m, double rise_per_cell_m) {
  for (std::size_t axis = 0; axis < near.size(); axis += 2) {
    const Neighbour& one = near[axis];
    const Neighbour& other = near[axis + 1];
    const int span = one.cells_away + other.cells_away;
    if (one.ground == nullptr || other.ground == nullptr || span > kGroundReachCells + 1) continue;
    const float rise_m = SurfaceM(*other.ground) - SurfaceM(*one.ground);
    if (std::abs(rise_m) > edge_m + (span - 1) * rise_per_cell_m) continue;
    const float doubt_m = one.ground->top_doubt_m + other.ground->top_doubt_m;
    return {.kind = std::abs(rise_m) > kSmoothM + doubt_m ? GroundKind::uneven : GroundKind::level,
            .height_m = SurfaceM(*one.ground) + rise_m * one.cells_away / span};
  }
  return {};
}

// The top or the bottom of a cell.
struct Level {
  float height_m;
  float drift_m;
  float doubt_m;
};

Level TopOf(const GroundCell& at) { return {at.top_m, at.top_drift_m, at.top_doubt_m}; }
Level BottomOf(const GroundCell& at) { return {at.bottom_m, at.bottom_drift_m, at.bottom_doubt_m}; }

// The part of a difference in height that neither the drift between two views nor their doubts
// can explain.
double SureRiseM(const Level& upper, const Level& lower) {
  constexpr float kMostDriftM = 0.05F;
  return upper.height_m - lower.height_m -
         std::hypot(std::min(kMostDriftM, std::abs(upper.drift_m - lower.drift_m)),
                    upper.doubt_m + lower.doubt_m);
}

GroundVerdict JudgeSurface(const HeightMap& map, Cell cell, const std::array<Neighbour, 4>& near,
                           const GroundLimits& limits) {
  constexpr double kUnevenGradient = 0.09;
  const GroundCell& ground = map.At(cell);
  // Where the robot has driven, only a change in the world can close the way back.
  const double edge_m =
      ground.trodden ? limits.body.drop_m + kSmoothM : limits.body.climb_m + kEdgeNoiseM;
  const double steepest = std::tan(Radians(limits.slope_deg));
  if (!ground.HasHeight()) return Bridge(near, edge_m, steepest * kTerrainCellM);

  double step_m = std::max(0.0, SureRiseM(TopOf(ground), BottomOf(ground)));
  for (const auto& [other, cells_away] : near) {
    if (other == nullptr) continue;
    double rise_m = SureRiseM(TopOf(ground), TopOf(*other));
    if (other->top_m - other->bottom_m <= edge_m) {
      rise_m = std::max(rise_m, SureRiseM(BottomOf(ground), BottomOf(*other)));
    }
    step_m = std::max(step_m, rise_m - (cells_away - 1) * steepest * kTerrainCellM);
  }
  GroundVerdict verdict{GroundKind::step, SurfaceM(ground), static_cast<float>(step_m)};
  if (step_m > edge_m) return verdict;

  const double gradient =
      Length({GradientAlong(map, cell, {1, 0}, edge_m), GradientAlong(map, cell, {0, 1}, edge_m)});
  verdict.kind =
      gradient > kUnevenGradient || step_m > kSmoothM ? GroundKind::uneven : GroundKind::level;
  if (gradient > steepest && !ground.trodden) verdict.kind = GroundKind::steep;
  return verdict;
}

bool IsByUpright(const HeightMap& map, Cell cell) {
  constexpr int kBlindCells = 2;
  for (int y = -kBlindCells; y <= kBlindCells; ++y) {
    for (int x = -kBlindCells; x <= kBlindCells; ++x) {
      if (map.At(cell + Cell{x, y}).upright) return true;
    }
  }
  return false;
}

// Points by a wall are left out of the map, so a beam that comes up to there is taken to reach it.
double CeilingM(const HeightMap& map, Cell cell) {
  double ceiling_m = map.At(cell).ceiling.z;
  for (const Cell way : kFourWays) {
    for (int away = 1; away <= kGroundReachCells; ++away) {
      const Cell beam = cell + Cell{away * way.x, away * way.y};
      const double beam_m = map.At(beam).ceiling.z;
      if (beam_m < ceiling_m && IsByUpright(map, cell) && !IsByUpright(map, beam))
        ceiling_m = beam_m;
    }
  }
  return ceiling_m;
}

}  // namespace

GroundVerdict JudgeGround(const HeightMap& map, Cell cell, const GroundLimits& limits) {
  const GroundCell& ground = map.At(cell);
  if (ground.upright) return {.kind = GroundKind::wall};
  std::array<Neighbour, 4> near;
  std::ranges::transform(kFourWays, near.begin(),
                         [&](Cell way) { return NearestWithHeight(map, cell, way); });

  GroundVerdict verdict = JudgeSurface(map, cell, near, limits);
  // A shaft's edge may lie anywhere in the cell beside it.
  const auto is_echoless = [&](Cell way) {
    const GroundCell& other = map.At(cell + way);
    return other.echoless && !other.trodden;
  };
  if (!ground.trodden && (ground.echoless || std::ranges::any_of(kFourWays, is_echoless))) {
    return {.kind = GroundKind::step,
            .height_m = ground.echoless ? NAN : verdict.height_m,
            .step_m = static_cast<float>(2 * limits.body.drop_m)};
  }
  if (verdict.kind == GroundKind::level &&
      std::abs(verdict.height_m) < std::hypot(kFloorNoiseM, ground.top_doubt_m)) {
    verdict.height_m = 0;
  }

  float under_m = verdict.height_m;
  for (const auto& [other, cells_away] : near) {
    if (std::isnan(verdict.height_m) && cells_away == 1) under_m = std::fmax(under_m, other->top_m);
  }
  // What lies lower still is the ground itself, seen before the way up to it was.
  const double headroom_m = CeilingM(map, cell) - under_m;
  if (headroom_m > limits.body.climb_m && headroom_m < limits.body.height_m + kHeadroomMarginM &&
      !ground.trodden) {
    verdict.kind = GroundKind::overhang;
  }
  return verdict;
}

}  // namespace kelpie
