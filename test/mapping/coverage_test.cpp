#include <catch2/catch.hpp>

#include "mapping/coverage/coverage_map.hpp"
#include "test/support/drawn_plan.hpp"

namespace kelpie {
namespace {

struct CoverageBench {
  View ViewFrom(const Pose2& pose, double tilt_rad = 0) const {
    return {.stamp_s = 1,
            .local = pose,
            .map = std::make_shared<Grid>(plan.grid()),
            .camera = Camera({160, 120, Radians(57)}, pose, {0, 0, 0.55}, 0, tilt_rad)};
  }
  void Look(const Pose2& pose, double tilt_rad = 0) {
    const View view = ViewFrom(pose, tilt_rad);
    coverage.Add(view);
    layer = coverage.Draw(view);
  }
  int At(Vec2 place) const { return ValueAt(layer, layer.frame.CellAt(place)); }

  test::DrawnPlan plan{8, 4};
  CoverageMap coverage{{}};
  Grid layer;
};

TEST_CASE_METHOD(CoverageBench, "A wall counts as searched only in view and in range") {
  Look({2.3, 2, 0});
  CHECK(At({7.98, 2}) == kSurfaceUnseen);  // 5.7 m away.
  Look({2.7, 2, 0});
  CHECK(At({7.98, 2}) == kSurfaceSearched);
  CHECK(At({0.02, 2}) == kSurfaceUnseen);
  CHECK(At({5, 2}) == kNoSurface);
}

TEST_CASE_METHOD(CoverageBench, "A view from a pose that is in doubt searches nothing") {
  View view = ViewFrom({2.7, 2, 0});
  view.is_localised = false;
  coverage.Add(view);
  layer = coverage.Draw(view);
  CHECK(At({7.98, 2}) == kSurfaceUnseen);
}

TEST_CASE_METHOD(CoverageBench, "A grazing view does not count") {
  Look({1, 0.7, -0.4});
  CHECK(At({2.2, 0.02}) == kSurfaceSearched);  // 60° from the normal.
  CHECK(At({4.5, 0.02}) == kSurfaceUnseen);    // 79°.
}

TEST_CASE_METHOD(CoverageBench, "A thin wall hides what is behind it, and has two faces") {
  plan.Solid({6, 1.5}, {6.05, 2.5});
  Look({4, 2, 0});
  CHECK(At({5.98, 2}) == kSurfaceSearched);
  CHECK(At({6.07, 2}) == kSurfaceUnseen);
  CHECK(At({7.98, 2}) == kSurfaceUnseen);
  CHECK(At({7.98, 3.5}) == kSurfaceSearched);
}

TEST_CASE_METHOD(CoverageBench, "A pillar has to be searched, and a post does not") {
  plan.Solid({2, 1}, {2.3, 1.3});
  plan.Solid({2, 3}, {2.5, 3.5});
  Look({4, 2, 0});
  CHECK(At({1.98, 1.15}) == kNoSurface);
  CHECK(At({1.98, 3.25}) == kSurfaceUnseen);
}

TEST_CASE_METHOD(CoverageBench, "A searched spot stays searched when its wall is redrawn") {
  Look({1, 0.7, -0.4});
  REQUIRE(At({2.52, 0.02}) == kSurfaceSearched);  // 66° from the normal.
  plan.Solid({2.35, 0}, {2.45, 0.1});             // Turns the normal away from that view.
  coverage.Correct({.map_from_local = {{0, {0.026, 0, 0}}}});
  layer = coverage.Draw(ViewFrom({1, 0.7, -0.4}));
  CHECK(At({2.52, 0.02}) == kSurfaceSearched);
}

TEST_CASE_METHOD(CoverageBench, "A near wall must be seen both low and high") {
  Look({7.5, 2, 0}, -0.3);
  CHECK(At({7.98, 2}) == kSurfacePartlySeen);
  const Outlook outlook = coverage.LookAround(ViewFrom({7.5, 2, 0}));
  const auto ahead = std::ranges::find_if(
      outlook.glimpses, [](const Glimpse& g) { return std::abs(g.bearing_rad()) < 0.05; });
  REQUIRE(ahead != outlook.glimpses.end());
  CHECK(ahead->elevation_rad() > 0.5);
  Look({7.5, 2, 0}, 0.3);
  CHECK(At({7.98, 2}) == kSurfaceSearched);
}

TEST_CASE_METHOD(CoverageBench, "A passer-by whom only the laser knows hides the wall too") {
  View view = ViewFrom({4, 2, 0});
  LaserScan scan{.angle_min_rad = -1,
                 .angle_increment_rad = 0.01,
                 .range_max_m = 6,
                 .ranges_m = std::vector<float>(201, 4)};
  std::fill(scan.ranges_m.begin() + 90, scan.ranges_m.begin() + 111, 2);
  view.scan = std::make_shared<LaserScan>(scan);
  view.scan_from_map = Inverse(view.local);
  coverage.Add(view);
  layer = coverage.Draw(view);
  CHECK(At({7.98, 2}) == kSurfaceUnseen);
  CHECK(At({7.98, 3}) == kSurfaceSearched);
}

TEST_CASE_METHOD(CoverageBench, "What was searched moves with a correction of the past") {
  Look({7, 1, 0});
  coverage.Correct({.map_from_local = {{0, {0, 2, 0}}}});
  layer = coverage.Draw(ViewFrom({7, 3, 0}));
  CHECK(At({7.98, 1}) == kSurfaceUnseen);
  CHECK(At({7.98, 3}) == kSurfaceSearched);
}

}  // namespace
}  // namespace kelpie
