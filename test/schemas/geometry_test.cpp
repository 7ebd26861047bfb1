#include <catch2/catch.hpp>

#include "schemas/geometry/body.hpp"
#include "schemas/geometry/grid_frame.hpp"
#include "schemas/geometry/pose_history.hpp"
#include "schemas/support/random.hpp"

namespace kelpie {
namespace {

TEST_CASE("A pose turns a point, then moves it") {
  const Vec2 point = Pose2{1, 2, kPi / 2} * Vec2{3, 0};
  CHECK(point.x == Approx(1));
  CHECK(point.y == Approx(5));
}

TEST_CASE("A pose history interpolates the short way round and extrapolates only as far as told") {
  PoseHistory history(/*span_s=*/5);
  history.Add(1, {0, 0, Radians(170)});
  history.Add(2, {2, 0, Radians(-170)});
  history.Add(1.5, {99, 99, 0});  // Steps back, so it is ignored.
  CHECK(history.At(1.25)->x == Approx(0.5));
  CHECK(history.At(1.25)->yaw == Approx(Radians(175)));
  CHECK_FALSE(history.At(2.1));
  CHECK(history.At(2.1, /*reach_s=*/0.2)->x == Approx(2.2));
}

TEST_CASE("A ray visits cells that share an edge, at the distances where it enters them") {
  const GridFrame frame{.origin = {-1, -1}, .resolution_m = 0.1, .width = 20, .height = 20};
  Random random(2);
  for (int i = 0; i < 100; ++i) {
    const Vec2 from{random.Normal(0.3), random.Normal(0.3)};
    const Vec2 direction = i == 0 ? Vec2{1, 0} : Direction(random.Uniform(-kPi, kPi));
    Cell last = frame.CellAt(from);
    TraceRay(frame, from, direction, 1.0, [&](Cell cell, double entry_m) {
      CHECK(std::abs(cell.x - last.x) + std::abs(cell.y - last.y) == (entry_m > 0 ? 1 : 0));
      CHECK(frame.CellAt(from + (entry_m + 1e-9) * direction) == cell);
      last = cell;
      return true;
    });
    CHECK(last == frame.CellAt(from + direction));
  }
}

TEST_CASE("The gap to the body is measured from its sides and corners") {
  const Body body{.length_m = 0.6, .width_m = 0.4};
  CHECK(body.GapM({0.5, 0}) == Approx(0.2));
  CHECK(body.GapM({-0.6, 0.6}) == Approx(0.5));  // 0.3 and 0.4 beyond the corner.
  CHECK(body.GapM({0, 0.1}) == Approx(-0.1));
}

TEST_CASE("A limited twist keeps its curve") {
  const Twist limited = Body{.max_speed_mps = 0.5, .max_turn_radps = 1.5}.Limit({1, 1});
  CHECK(limited == Twist{0.5, 0.5});
}

}  // namespace
}  // namespace kelpie
