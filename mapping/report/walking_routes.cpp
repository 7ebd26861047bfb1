#include "mapping/report/walking_routes.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "mapping/exports/ground_hazards.hpp"
#include "mapping/paths/cost_map.hpp"
#include "mapping/paths/path_shaping.hpp"
#include "mapping/paths/polyline.hpp"
#include "mapping/views/walls.hpp"

namespace kelpie {
namespace {

constexpr double kArmsReachM = 0.8;

// A responder passes a gap of 0.45 m sideways, but would rather carry a stretcher through 1.2 m.
constexpr DangerOptions kOnFoot{.allowed_min_m = 0.22,
                                .turning_m = 0.4,
                                .safe_min_m = 0.6,
                                .safe_max_m = 100,
                                .weight_per_m2 = 20};

template <class Visit>
void ForCellsNear(const GridFrame& frame, Vec2 place, double radius_m, Visit visit) {
  const Cell low = frame.CellAt(place - Vec2{radius_m, radius_m});
  const Cell high = frame.CellAt(place + Vec2{radius_m, radius_m});
  for (int y = std::max(low.y, 0); y <= std::min(high.y, frame.height - 1); ++y) {
    for (int x = std::max(low.x, 0); x <= std::min(high.x, frame.width - 1); ++x) {
      const double distance_m = Distance(frame.Centre({x, y}), place);
      if (distance_m <= radius_m) visit(Cell{x, y}, distance_m);
    }
  }
}

bool IsOpenBetween(const Grid& map, Vec2 from, Vec2 thing) {
  constexpr double kOwnWallM = 0.1;
  return !CastToWall(map, from, Direction(Bearing(thing - from)),
                     Distance(from, thing) - kOwnWallM);
}

// A point of the floor just before the thing, since its own place may be inside a wall.
Vec2 Before(const Victim& victim) {
  constexpr double kOutM = 0.1;
  return victim.position.xy() + kOutM * FacingOf(victim);
}

std::vector<Danger> WithHeat(const CostMap& costs, const Victims& victims) {
  constexpr double kHeatReachM = 1.2;
  constexpr double kHeatDanger = 15 * kStraightCost;
  std::vector<Danger> danger = costs.danger();
  for (const Victim& hot : victims.victims) {
    if (!IsHotObject(hot)) continue;
    ForCellsNear(costs.frame(), Before(hot), kHeatReachM, [&](Cell cell, double distance_m) {
      if (!costs.IsPassable(cell) ||
          !IsOpenBetween(costs.map(), costs.frame().Centre(cell), Before(hot)))
        return;
      Danger& own = danger[costs.frame().Index(cell)];
      own = std::min(kImpassable - 1.0, own + kHeatDanger * (1 - distance_m / kHeatReachM));
    });
  }
  return danger;
}

// So that a route which must cross rubble crosses as little as it can.
void AddRubble(std::vector<Danger>& danger, const GridFrame& frame, const GroundHazards& hazards) {
  constexpr Danger kRubbleDanger = 20 * kStraightCost;
  for (int index = 0; index < std::ssize(danger); ++index) {
    if (hazards.At(frame.Centre(frame.CellOf(index))) != GroundHazard::rubble) continue;
    danger[index] = std::max(danger[index], kRubbleDanger);
  }
}

enum class Rubble { bars_the_way, is_climbed };

// The terrain as it bars a person, rather than the robot.
std::shared_ptr<const TerrainMap> TerrainOnFoot(const TerrainMap& terrain,
                                                const GroundHazards& hazards, Rubble rubble) {
  auto on_foot = std::make_shared<TerrainMap>(terrain);
  for (std::size_t i = 0; i < terrain.kinds.size(); ++i) {
    const GroundHazard hazard = hazards.cells()[i];
    if (hazard == GroundHazard::none) continue;
    const bool bars = hazard == GroundHazard::hole || rubble == Rubble::bars_the_way;
    on_foot->kinds[i] = bars ? GroundKind::step : GroundKind::uneven;
  }
  return on_foot;
}

// The nearest floor with a clear way to the victim: the other side of their wall will not do.
std::optional<Cell> StandBy(const CostMap& costs, const CostField& field, const Victim& victim) {
  constexpr double kInSightM = 6;
  std::optional<Cell> best;
  double best_m = INFINITY;
  ForCellsNear(costs.frame(), Before(victim), kInSightM, [&](Cell cell, double distance_m) {
    if (!field.Reaches(cell)) return;
    // Within reach, elbow room counts for more than the last hand's breadth.
    const double rank_m = distance_m - 1.5 * std::min(costs.ClearanceM(cell), kOnFoot.turning_m);
    if (rank_m >= best_m || !IsOpenBetween(costs.map(), costs.frame().Centre(cell), Before(victim)))
      return;
    best = cell;
    best_m = rank_m;
  });
  return best;
}

std::string TurnInWords(double turn_rad) {
  const char* side = turn_rad > 0 ? "left" : "right";
  const double degrees = std::abs(Degrees(turn_rad));
  if (degrees < 25) return "ahead";
  if (degrees < 60) return fmt::format("half {}", side);
  return degrees < 150 ? side : "back";
}

std::vector<std::string> DirectionsFor(const std::vector<Vec2>& path) {
  constexpr double kWiggleM = 0.3;
  std::vector<cv::Point2f> points;
  points.reserve(path.size());
  for (const Vec2 point : path) points.emplace_back(point.x, point.y);
  std::vector<cv::Point2f> corners;
  cv::approxPolyDP(points, corners, kWiggleM, /*closed=*/false);

  std::vector<std::pair<std::string, double>> legs;
  double heading_rad = 0;
  for (std::size_t i = 1; i < corners.size(); ++i) {
    const Vec2 leg{corners[i].x - corners[i - 1].x, corners[i].y - corners[i - 1].y};
    const std::string turn = TurnInWords(WrapAngle(Bearing(leg) - heading_rad));
    if (legs.empty() || turn != "ahead") legs.emplace_back(turn, 0);
    legs.back().second += Length(leg);
    heading_rad = Bearing(leg);
  }
  std::vector<std::string> directions;
  directions.reserve(legs.size());
  for (const auto& [turn, length_m] : legs) {
    directions.push_back(
        fmt::format("{} {:g}\u00A0m", turn, std::max(1.0, std::round(2 * length_m)) / 2));
  }
  return directions;
}

// The route's ends lie beside a wall on purpose.
double NarrowestM(const CostMap& costs, const std::vector<Vec2>& path) {
  double clearance_m = INFINITY;
  for (const Vec2 point : path) {
    if (std::min(Distance(point, path.front()), Distance(point, path.back())) < kArmsReachM)
      continue;
    clearance_m = std::min(clearance_m, costs.ClearanceM(point));
  }
  return 2 * clearance_m - costs.frame().resolution_m;
}

std::map<std::uint32_t, WalkingRoute> RoutesOver(const MissionResults& results,
                                                 const GroundHazards& hazards, Rubble rubble) {
  constexpr double kSmoothingM = 0.15;
  std::map<std::uint32_t, WalkingRoute> routes;
  if (results.victims.victims.empty()) return routes;
  const Vec2 entrance;
  const CostMap costs(results.map, Area::Of(results.map.frame),
                      {.keep_out_zones = results.annotations.keep_out_zones,
                       .terrain = TerrainOnFoot(results.terrain, hazards, rubble)},
                      entrance, kOnFoot);
  if (!costs.IsPassable(costs.frame().CellAt(entrance))) return routes;
  std::vector<Danger> danger = WithHeat(costs, results.victims);
  if (rubble == Rubble::is_climbed) AddRubble(danger, costs.frame(), hazards);
  const CostField field(costs.frame(), danger, std::array{costs.frame().CellAt(entrance)});

  for (const Victim& victim : results.victims.victims) {
    if (victim.state == VictimState::rejected) continue;
    const std::optional<Cell> stand = StandBy(costs, field, victim);
    if (!stand) continue;
    std::vector<Vec2> cells = field.Descend(*stand);
    std::ranges::reverse(cells);
    const std::vector<Vec2> path = cells.size() > 2 ? SmoothPath(cells, costs, kSmoothingM) : cells;
    const double gap_m = Distance(path.back(), victim.position.xy());
    routes[victim.id] = {.path = path,
                         .length_m = LengthOf(path),
                         .narrowest_m = NarrowestM(costs, cells),
                         .short_by_m = gap_m > kArmsReachM ? gap_m : 0,
                         .directions = DirectionsFor(path)};
  }
  return routes;
}

}  // namespace

// A person climbs what the robot cannot, so a way over rubble is better than none. A way through
// a hole is not.
std::map<std::uint32_t, WalkingRoute> PlanWalkingRoutes(const MissionResults& results) {
  const GroundHazards hazards(results.terrain, results.trajectory);
  auto routes = RoutesOver(results, hazards, Rubble::bars_the_way);
  if (!hazards.Has(GroundHazard::rubble)) return routes;
  for (auto& [id, rough] : RoutesOver(results, hazards, Rubble::is_climbed)) {
    const auto safe = routes.find(id);
    if (safe != routes.end() && safe->second.short_by_m <= rough.short_by_m + kArmsReachM) continue;
    rough.crosses_rubble = true;
    routes[id] = std::move(rough);
  }
  return routes;
}

}  // namespace kelpie
