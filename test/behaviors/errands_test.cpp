// What the search chooses to look at, and from where.

#include <catch2/catch.hpp>

#include "behaviors/mission/rooms.hpp"
#include "behaviors/mission/strategies.hpp"
#include "schemas/messages/coverage.hpp"
#include "test/support/drawn_plan.hpp"

namespace kelpie {
namespace {

using test::DrawnPlan;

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

}  // namespace
}  // namespace kelpie
