// Cost maps, cost fields and path shaping.

#include <catch2/catch.hpp>

#include "mapping/paths/path_shaping.hpp"
#include "mapping/paths/polyline.hpp"
#include "schemas/support/random.hpp"
#include "test/behaviors/cluttered_plan.hpp"
#include "test/support/plain_dijkstra.hpp"

namespace kelpie {
namespace {

using test::DrawnPlan;

CostMap CostsOf(const Grid& map, Vec2 robot, const DangerOptions& options = {}) {
  return {map, Area::Of(map.frame), {}, robot, options};
}

double LeastClearanceM(const std::vector<Vec2>& path, const CostMap& costs) {
  double least_m = INFINITY;
  for (const Vec2 place : Resample(path, 0.02))
    least_m = std::min(least_m, costs.ClearanceM(place));
  return least_m;
}

TEST_CASE("The cost field equals a plain Dijkstra search on any map, and descends to a source") {
  Random random(GENERATE(1, 2, 3, 4));
  const GridFrame frame{.resolution_m = 1, .width = 40, .height = 30};
  const std::vector<Cell> sources{{5, 5}, {30, 20}};
  std::vector<Danger> danger(frame.size(), kImpassable);
  std::vector<double> extra(frame.size(), INFINITY);
  for (int y = 1; y < frame.height - 1; ++y) {
    for (int x = 1; x < frame.width - 1; ++x) {
      if (random.Chance(0.25) && std::ranges::count(sources, Cell{x, y}) == 0) continue;
      danger[frame.Index({x, y})] = random.Chance(0.5) ? 0 : random.Index(kImpassable);
      extra[frame.Index({x, y})] = 1.0 * danger[frame.Index({x, y})] / kStraightCost;
    }
  }
  const CostField field(frame, danger, sources);
  const std::vector<double> expected = test::PlainDijkstra(frame, extra, sources);
  for (int index = 0; index < std::ssize(expected); ++index) {
    const Cell cell = frame.CellOf(index);
    REQUIRE(field.Reaches(cell) == std::isfinite(expected[index]));
    if (!field.Reaches(cell)) continue;
    REQUIRE(field.CostM(cell) == Approx(expected[index]));
    REQUIRE(std::ranges::count(sources, frame.CellAt(field.Descend(cell).back())) == 1);
  }
}

TEST_CASE("The danger weight chooses between a short narrow way and a longer safe one") {
  const Grid map = DrawnPlan(8, 5).Solid({2, 0.8}, {6, 2}).grid();
  const auto goes_round = [&](const DangerOptions& options) {
    const CostMap costs = CostsOf(map, {0.7, 0.7}, options);
    const std::vector<Vec2> path =
        costs.FieldFrom({0.7, 0.7}).Descend(costs.frame().CellAt({7.3, 0.7}));
    return PointAlong(path, LengthOf(path) / 2).y > 2;
  };
  CHECK_FALSE(goes_round({.weight_per_m2 = 0}));
  CHECK(goes_round({.weight_per_m2 = 20}));
}

TEST_CASE(
    "Smoothing and reduction keep the ends and the clearance, with few waypoints in the open") {
  const Grid map = DrawnPlan(12, 6).Solid({6, 0}, {6.1, 4}).Solid({6, 4.9}, {6.1, 6}).grid();
  const CostMap costs = CostsOf(map, {1, 1});
  const std::vector<Vec2> cells = costs.FieldFrom({1, 1}).Descend(costs.frame().CellAt({11, 1}));
  const std::vector<Vec2> smooth = SmoothPath(cells, costs, /*sigma_m=*/1);
  const std::vector<Vec2> waypoints = ReduceWaypoints(smooth, costs);
  CHECK(waypoints.front() == cells.front());
  CHECK(waypoints.back() == cells.back());
  CHECK(LengthOf(smooth) < LengthOf(cells) - 0.2);
  CHECK(LeastClearanceM(waypoints, costs) >= LeastClearanceM(cells, costs) - 0.02);
  CHECK(waypoints.size() < cells.size() / 4);
}

TEST_CASE("On any map a shaped path keeps its ends, stays on open cells and keeps clear of walls") {
  int paths = 0;
  for (int seed = 1; seed <= 40; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Grid map = test::ClutteredPlan(random);
    const CostMap costs = CostsOf(map, test::kClutterStart);
    const std::vector<Vec2> cells =
        costs.FieldFrom(test::kClutterStart).Descend(costs.frame().CellAt(test::kClutterGoal));
    if (cells.empty()) continue;
    ++paths;
    const std::vector<Vec2> smooth = SmoothPath(cells, costs, random.Uniform(0, 2));
    const std::vector<Vec2> waypoints = ReduceWaypoints(smooth, costs);
    CHECK(waypoints.front() == cells.front());
    CHECK(waypoints.back() == cells.back());
    CHECK(std::ranges::all_of(
        smooth, [&](Vec2 place) { return costs.IsPassable(costs.frame().CellAt(place)); }));
    // The line between two open cells may clip the corner of a third.
    CHECK(LeastClearanceM(waypoints, costs) >=
          costs.options().allowed_min_m - costs.frame().resolution_m);
  }
  CHECK(paths >= 20);
}

TEST_CASE("A field that stops at a goal gives it the same cost as the whole field") {
  Random random(GENERATE(range(1, 11)));
  const Grid map = test::ClutteredPlan(random);
  const CostMap costs = CostsOf(map, test::kClutterStart);
  const Cell goal = costs.frame().CellAt(test::kClutterGoal);
  const CostField whole = costs.FieldFrom(test::kClutterStart);
  const CostField stopped = costs.FieldFrom(test::kClutterStart, test::kClutterGoal);
  REQUIRE(stopped.Reaches(goal) == whole.Reaches(goal));
  if (whole.Reaches(goal)) CHECK(stopped.CostM(goal) == whole.CostM(goal));
}

}  // namespace
}  // namespace kelpie
