#include <catch2/catch.hpp>

#include "behaviors/gaze/gaze_planner.hpp"
#include "behaviors/mission/rooms.hpp"
#include "behaviors/mission/strategies.hpp"
#include "behaviors/route/navigator.hpp"
#include "mapping/paths/path_shaping.hpp"
#include "mapping/paths/polyline.hpp"
#include "schemas/support/random.hpp"
#include "test/support/drawn_plan.hpp"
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

struct RouteBench {
  void Step(const std::vector<Vec2>& unmapped = {}) {
    now_s += 0.25;
    navigator.Step({.now_s = now_s,
                    .command = command,
                    .map = plan.grid(),
                    .map_is_new = true,
                    .robot = robot,
                    .unmapped_obstacles = unmapped,
                    .keep_out_zones = zones,
                    .decision = &decision});
  }
  double MiddleY() const {
    const std::vector<Vec2>& path = navigator.command().waypoints;
    return PointAlong(path, DistanceAlong(path, {4, 2})).y;
  }
  Progress progress() const { return ProgressOf(command.serial, navigator.status().echo); }

  DrawnPlan plan{8, 4};
  Navigator navigator{{}};
  RouteCommand command{.serial = 1, .motion = Motion::travel, .goal = {7, 1}, .reach_m = 0.3};
  Vec2 robot{1, 1};
  std::vector<KeepOutZone> zones;
  Decision decision;
  double now_s = 0;
};

TEST_CASE_METHOD(RouteBench,
                 "A path stands while it is safe, and is planned again when it is not") {
  Step();
  const std::uint64_t serial = navigator.command().serial;
  plan.Solid({4, 3.5}, {4.5, 4});
  Step();
  CHECK(navigator.command().serial == serial);
  CHECK(MiddleY() < 1.3);

  SECTION("by the new map") {
    plan.Solid({4, 0}, {4.1, 1.5});
    Step();
  }
  SECTION("by the laser alone") { Step({{4, 0.5}, {4, 1}, {4, 1.5}}); }
  SECTION("by a keep-out zone") {
    zones.push_back({.corners = {{3.5, 0}, {4.5, 0}, {4.5, 1.5}, {3.5, 1.5}}});
    Step();
  }
  CHECK(navigator.command().serial > serial);
  CHECK(MiddleY() > 1.9);
}

TEST_CASE_METHOD(RouteBench, "A goal behind a diagonal wall one cell thick has no route") {
  for (int step = 0; step < 80; ++step) {
    const Vec2 corner{2 + 0.05 * step, 0.05 * step};
    plan.Solid(corner, corner + Vec2{0.05, 0.05});
  }
  Step();
  CHECK(progress() == Progress::error);
  CHECK(navigator.status().reason == "no route");
  CHECK(navigator.command().motion == Motion::hold);
}

TEST_CASE_METHOD(RouteBench,
                 "There is a way out from beside a wall and from inside a keep-out zone") {
  SECTION("wall") { robot = {1, 0.3}; }
  SECTION("zone") { zones.push_back({.corners = {{0, 0}, {2.5, 0}, {2.5, 4}, {0, 4}}}); }
  Step();
  CHECK(progress() == Progress::executing);
  CHECK(navigator.status().remaining_m == Approx(6).margin(0.4));
}

TEST_CASE_METHOD(RouteBench,
                 "Arrival counts only where the behaviour level echoes this very path") {
  Step();
  decision.echo = {navigator.command().serial - 1, Progress::done};
  Step();
  CHECK(progress() == Progress::executing);
  decision.echo = {navigator.command().serial, Progress::done};
  Step();
  CHECK(progress() == Progress::done);
}

TEST_CASE_METHOD(RouteBench, "A way that the robot cannot take is marked as blocked for a while") {
  decision.wants_to_move = true;
  while (now_s < 12) Step();
  CHECK(navigator.status().blocked_spots.empty());
  Step();
  CHECK(navigator.status().blocked_spots.size() == 1);
  decision.wants_to_move = false;
  while (now_s < 53) Step();
  CHECK(navigator.status().blocked_spots.empty());
}

// Two rooms with a door between them, all of it mapped and searched until a test says otherwise.
struct SearchBench {
  std::optional<Errand> Choose(const CoverageSearchOptions& options) const {
    const MissionInputs inputs{.map = plan.grid(),
                               .coverage = &coverage.grid(),
                               .robot = {5, 2, 0},
                               .corrections = corrections,
                               .victims = victims,
                               .route = route};
    return ChooseByCoverage(Survey(inputs, Area::Of(plan.grid().frame), {}, attempts), options);
  }

  DrawnPlan plan = DrawnPlan(14, 4).Solid({6, 0}, {6.1, 4}).Open({6, 1.5}, {6.1, 2.5});
  DrawnPlan coverage = DrawnPlan(14, 4).Fill({-1, -1}, {15, 5}, kNoSurface);
  Corrections corrections;
  Victims victims;
  RouteStatus route;
  Attempts attempts;
};

TEST_CASE_METHOD(SearchBench, "Doors divide rooms and table legs do not") {
  for (int leg = 1; leg < 8; ++leg) plan.Solid({3, 0.5 * leg}, {3.1, 0.5 * leg + 0.1});
  const Rooms rooms(plan.grid());
  CHECK(rooms.At({1, 0.1}) == rooms.At({5, 2}));
  CHECK(rooms.At({8, 2}) != rooms.At({5, 2}));
  CHECK(rooms.At({8, 2}) != Rooms::kNone);
}

TEST_CASE_METHOD(SearchBench,
                 "The search finishes a room before it goes for a nearer wall next door") {
  CHECK_FALSE(Choose({}));
  coverage.Fill({0, 1}, {0.05, 3}, kSurfaceUnseen).Fill({6.5, 0}, {8.5, 0.05}, kSurfaceUnseen);
  CHECK(Choose({.leave_room_m = 0}).value().target.position.x > 6);
  CHECK(Choose({.leave_room_m = 10}).value().target.position.x < 1);
  plan.Solid({9, 0}, {14, 4});  // Now it is a side room, and the robot is passing its door.
  CHECK(Choose({.leave_room_m = 10}).value().target.position.x > 6);
}

TEST_CASE_METHOD(SearchBench, "A nook waits for an unmapped room, and is not forgotten") {
  coverage.Fill({3, 0}, {3.4, 0.05}, kSurfaceUnseen);
  CHECK(Choose({}).value().target.kind == Target::Kind::surface);
  plan.Fill({11, -1}, {15, 5}, kUnknownCell);
  CHECK(Choose({}).value().target.kind == Target::Kind::opening);
  CHECK(Choose({.leave_room_m = 10, .least_yield = 0}).value().target.kind ==
        Target::Kind::surface);
}

TEST_CASE("A narrow opening is found wherever it lies") {
  const double low_m = 1 + 0.05 * GENERATE(range(0, 12));
  DrawnPlan plan(4, 4);
  plan.Solid({2, 0}, {2.1, 4})
      .Open({2, low_m}, {2.1, low_m + 0.4})
      .Fill({2.1, -1}, {5, 5}, kUnknownCell);
  CHECK(FindOpenings(plan.grid(), Area::Of(plan.grid().frame)).size() == 1);
}

TEST_CASE_METHOD(SearchBench,
                 "A wall is looked at from in front, then from elsewhere, then given up") {
  coverage.Fill({0, 1.8}, {0.05, 2.4}, kSurfacePartlySeen);
  const Errand first = Choose({}).value();
  CHECK(Distance(first.stand, {1.6, 2.1}) < 0.3);
  attempts.NoteVainLook(first.target, first.stand);
  const Errand second = Choose({}).value();
  CHECK(Distance(second.stand, first.stand) >= 0.5);
  attempts.NoteVainLook(second.target, second.stand);
  CHECK_FALSE(Choose({}));
}

TEST_CASE("The head turns to the most unsearched wall, unless a possible victim is near") {
  const HeadState head{
      .position = {0, 0, 0.55}, .max_pan_rad = 2.3, .max_tilt_rad = 0.78, .rate_radps = 1.5};
  const Grid map = DrawnPlan(8, 4).grid();
  const Outlook outlook{.horizontal_fov_rad = 1,
                        .vertical_fov_rad = 0.75,
                        .glimpses = {{1.5, 0, 1.0}, {-1.5, 0, 0.2}}};
  Victims victims;
  GazePlanner planner({});
  const auto pan_rad = [&] {
    return planner.Choose({head, {4, 2, 0}, map, victims, &outlook}).pan_rad;
  };
  CHECK(std::abs(pan_rad() - 1.5) < 0.5);
  victims.victims.push_back({.id = 1, .position = {4, 0, 0.55}, .facing_rad = kPi / 2});
  CHECK(pan_rad() == Approx(-kPi / 2));
  victims.victims[0].state = VictimState::confirmed;
  CHECK(pan_rad() > 0);
}

}  // namespace
}  // namespace kelpie
