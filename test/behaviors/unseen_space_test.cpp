// What the safety gate makes of space that no beam has crossed, and of echoes that are in doubt.

#include <catch2/catch.hpp>

#include "behaviors/drive/internal/outlier_filter.hpp"
#include "test/behaviors/gated_base.hpp"

namespace kelpie::test {
namespace {

TEST_CASE("The gate takes no bearing outside the laser's sweep for clear") {
  const auto driven_m = [](double laser_yaw_rad) {
    GatedBase base{.laser = {.yaw = laser_yaw_rad}};
    base.Drive({0.3, 0}, 200);
    return base.driven_m;
  };
  CHECK(driven_m(0) > 1);
  CHECK(driven_m(kPi) < 0.05);
}

TEST_CASE("The robot swings its tail only into space that it has seen") {
  GatedBase base;
  base.Drive({0, 1}, 100);
  CHECK(std::abs(base.truth.pose.yaw) < 0.25);
  base.Drive({0.2, 0}, 150);
  base.Drive({0, 1}, 100);
  CHECK(std::abs(base.truth.pose.yaw) > 1.5);
}

TEST_CASE("With no room ahead the robot turns into the unseen, at a crawl") {
  GatedBase base{.backdrop_m = 0.45F};
  base.Drive({0, 1}, 50);
  CHECK(base.truth.twist.turn_radps * base.body.TurningRadiusM() == Approx(base.options.crawl_mps));
  base.Drive({0, 1}, 200);
  CHECK(std::abs(base.truth.pose.yaw) > 1.5);
}

TEST_CASE("Space that gives no echo may hold something black, and is entered at a crawl") {
  GatedBase base{.backdrop_m = INFINITY};
  base.Drive({0.5, 0}, 100);
  CHECK(base.truth.twist.speed_mps == Approx(base.options.crawl_mps));
}

TEST_CASE("The robot does not turn over ground that it has yet to look at") {
  const auto verdict_with_mark = [](std::uint8_t mark) {
    GatedBase base;
    base.Drive({0.2, 0}, 150);
    base.Drive({}, 20);
    Footing near{.stamp_s = base.truth.stamp_s,
                 .frame = {.origin = {0, -1}, .resolution_m = 0.1, .width = 20, .height = 20},
                 .can_look = true};
    near.marks.resize(near.frame.size());
    near.steps_cm.resize(near.frame.size());
    near.marks[near.frame.Index(near.frame.CellAt(base.truth.pose * Vec2{0.1, 0.35}))] = mark;
    base.gate.Add(std::make_shared<const Footing>(near));
    base.gate.Add(base.truth);
    return base.gate.Filter({0, 1}, base.truth.stamp_s);
  };
  CHECK(verdict_with_mark(0).twist == Twist{0, 1});
  const SafetyGate::Verdict verdict = verdict_with_mark(footing::kGroundUnseen);
  CHECK(verdict.twist.turn_radps < 0.35);
}

TEST_CASE("A lone echo is an outlier once, and a thin leg when it comes again") {
  LaserScan scan = RingScan(0, 3);
  OutlierFilter filter;
  filter.Filter(scan, {}, {}, /*range_m=*/2);
  scan.ranges_m[120] = 0.5F;
  CHECK(std::isnan(filter.Filter(scan, {}, {}, /*range_m=*/2).ranges_m[120]));
  scan.ranges_m[120] = 0.4F;
  const Pose2 further{0.1, 0, 0};
  CHECK(filter.Filter(scan, further, further, /*range_m=*/2).ranges_m[120] == 0.4F);
}

}  // namespace
}  // namespace kelpie::test
