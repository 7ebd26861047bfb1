// The height map's mistakes, and an inclined laser that lies.

#include <catch2/catch.hpp>

#include "mapping/terrain/internal/depth_alignment.hpp"
#include "mapping/terrain/internal/ground_scan_check.hpp"
#include "mapping/terrain/terrain_mapper.hpp"

namespace kelpie {
namespace {

constexpr Mount kInclinedMount{.x = 0.2, .z = 0.55, .pitch = Radians(50)};

// From the origin, in a corridor 2 m wide whose floor ahead lies at `floor_m`.
LaserScan CorridorScan(const Mount& mount, double floor_m) {
  LaserScan scan{.mount = mount,
                 .angle_min_rad = Radians(-120),
                 .angle_increment_rad = Radians(0.5),
                 .range_min_m = 0.02F,
                 .range_max_m = 5.6F};
  for (int beam = 0; beam <= 480; ++beam) {
    const Vec3 ray = Pose3::Of(mount).Turn(AtHeight(Direction(Radians(0.5 * beam - 120)), 0));
    const double range_m =
        std::min(1 / std::abs(ray.y), ray.z < 0 ? (floor_m - mount.z) / ray.z : INFINITY);
    scan.ranges_m.push_back(range_m > scan.range_max_m ? INFINITY : static_cast<float>(range_m));
  }
  return scan;
}

TEST_CASE("An inclined laser that lies is named, and a pit, a shaft or a black mat is no lie") {
  const HeightMap heights({});
  GroundScanCheck check({});
  check.SetWalls(std::make_shared<LaserScan>(CorridorScan({.x = 0.15, .z = 0.4}, 0)), {});
  const auto complaint = [&](const LaserScan& scan) {
    const char* lie = check.Judge(scan, Pose3::Of(Mount{}), heights);
    return std::string(lie != nullptr ? lie : "");
  };
  LaserScan scan = CorridorScan(kInclinedMount, 0);
  SECTION("blind") {
    std::ranges::fill(scan.ranges_m, INFINITY);
    CHECK_THAT(complaint(scan), Catch::Contains("no echo at all"));
  }
  SECTION("smeared") {
    std::fill_n(scan.ranges_m.begin() + 210, 60, NAN);
    CHECK_THAT(complaint(scan), Catch::Contains("smeared"));
  }
  SECTION("stretched") {
    const float scale = GENERATE(1.25F, 1.5F, 3.0F);
    for (float& range_m : scan.ranges_m) range_m *= scale;
    CHECK_THAT(complaint(scan), Catch::Contains("too long"));
  }
  SECTION("a black mat") {
    std::fill_n(scan.ranges_m.begin() + 180, 120, INFINITY);
    CHECK(complaint(scan).empty());
  }
  for (const double floor_m : {0.0, -0.275, -1.0, -50.0}) {
    CHECK(complaint(CorridorScan(kInclinedMount, floor_m)).empty());
  }
}

TEST_CASE("Ground that gives no echo is kept off and has no depth, until it is measured") {
  TerrainMapper mapper({});
  const SweptPose laser{Pose3::Of(kInclinedMount), Pose3::Of(kInclinedMount)};
  const auto ground_after = [&](const LaserScan& scan) {
    mapper.MoveTo(mapper.stamp_s() + 0.1, {}, {});
    mapper.AddInclinedScan(scan, laser);
    mapper.Classify();
    return mapper.heights().At(TerrainCellAt({0.66, 0.05}));
  };
  LaserScan dark = CorridorScan(kInclinedMount, 0);
  std::fill_n(dark.ranges_m.begin() + 180, 120, INFINITY);
  const GroundCell unknown = ground_after(dark);
  CHECK(IsInaccessible(unknown.kind));
  CHECK(std::isnan(unknown.height_m));
  CHECK(ground_after(CorridorScan(kInclinedMount, 0)).kind == GroundKind::level);
  CHECK(ground_after(dark).kind == GroundKind::level);
}

TEST_CASE("Mapped ground lifts a robot off the floor only if it has tilted") {
  TerrainMapper mapper({});
  mapper.MoveTo(0, {}, {});
  std::vector<Vec3> platform;
  for (int x = 0; x < 50; ++x) {
    for (int y = -25; y < 25; ++y) platform.push_back({0.6 + 0.02 * x, 0.02 * y, 0.12});
  }
  mapper.AddSweep(platform, {0, 0, 0.55});
  mapper.Classify();
  const bool tilts = GENERATE(false, true);
  if (tilts) mapper.MoveTo(0.1, {}, {.pitch_rad = Radians(-10)});
  for (int step = 2; step < 10; ++step) mapper.MoveTo(0.1 * step, {.x = 1.1}, {});
  CHECK(mapper.elevation_m() == Approx(tilts ? 0.12 : 0).margin(0.01));
}

TEST_CASE("Unseen ground does not count as seen because the robot's front hangs over it") {
  TerrainMapper mapper({});
  for (int step = 0; step <= 20; ++step) mapper.MoveTo(0.1 * step, {0.05 * step, 0, 0}, {});
  CHECK(mapper.heights().At(TerrainCellAt({1.05, 0.05})).ground_seen);
  CHECK_FALSE(mapper.heights().At(TerrainCellAt({1.15, 0.05})).ground_seen);  // The front: 1.25.
}

TEST_CASE("A beam that ends in the blind strip by a wall is taken to reach the wall") {
  const bool has_wall = GENERATE(false, true);
  HeightMap heights({});
  heights.Begin(0, {});
  for (int y = 0; y < 4; ++y) {
    const Cell cell{5, y};
    heights.Measure(cell, std::array{AtHeight(TerrainCentre(cell), 0)}, 1, 0);
  }
  heights.SetCeiling({5, 3}, {0, 0, 0.5});
  heights.SetUpright({6, 0}, has_wall);
  heights.Classify();
  CHECK(heights.At({5, 1}).kind == (has_wall ? GroundKind::overhang : GroundKind::level));
}

TEST_CASE("A mixed pixel puts no point in the air") {
  LaserScan scan{.angle_increment_rad = Radians(0.35),
                 .range_min_m = 0.02F,
                 .range_max_m = 5.6F,
                 .ranges_m = {1, 1, 1.6F, 2, 2}};
  const std::vector<Vec3> points = ScanPoints(scan, {});
  REQUIRE(points.size() == 1);
  CHECK(Length3(points[0]) == Approx(2));
}

Camera DepthCameraAt(double tilt_rad) { return {{80, 60, 1}, {}, {0, 0, 0.55}, 0, tilt_rad}; }

// Of a plane through the origin that rises along x.
std::shared_ptr<DepthImage> PictureOfSlope(const Camera& camera, double slope_rad) {
  auto image = std::make_shared<DepthImage>(DepthImage{.width = 80, .height = 60});
  for (int y = 0; y < image->height; ++y) {
    for (int x = 0; x < image->width; ++x) {
      const Vec3 ray = camera.RayThrough({x + 0.5, y + 0.5});
      const double depth_m =
          camera.focal_px() * camera.height_m() / (std::tan(slope_rad) * ray.x - ray.z);
      image->millimetres.push_back(depth_m > 0 && depth_m < 4 ? std::lround(1000 * depth_m)
                                                              : kDepthBeyondRange);
    }
  }
  return image;
}

TEST_CASE(
    "A depth camera's pitch and its head's delay are learnt from the floor, not from a ramp") {
  constexpr double kMountRad = Radians(1);
  constexpr double kDelayS = 0.03;
  DepthAlignment alignment;
  const auto error_deg = [&](double tilt_radps, double slope_rad) {
    const Camera truth = DepthCameraAt(-0.3);
    const Camera believed =
        DepthCameraAt(-0.3 + kMountRad + tilt_radps * (alignment.head_delay_s() - kDelayS));
    const Camera aligned =
        alignment.Align({PictureOfSlope(truth, slope_rad), believed}, tilt_radps).value();
    return Degrees(std::asin(aligned.pose().forward.z) + 0.3);
  };
  CHECK(error_deg(0, 0) == Approx(0).margin(0.05));
  CHECK(error_deg(0, Radians(5)) == Approx(0).margin(0.05));
  for (int view = 0; view < 20; ++view) {
    CHECK(error_deg(view % 2 == 0 ? 1.5 : -1, 0) == Approx(0).margin(0.05));
  }
  CHECK(alignment.head_delay_s() == Approx(kDelayS).margin(0.003));
}

TEST_CASE("A false pit or step that was seen from close by gives way to views from afar") {
  HeightMap heights({});
  heights.Begin(0, {});
  const auto see = [&](double height_m, double range_m) {
    const std::array<Vec3, 4> points{{{0.02, 0.02, height_m},
                                      {0.08, 0.02, height_m},
                                      {0.02, 0.08, height_m},
                                      {0.08, 0.08, height_m}}};
    heights.Measure({0, 0}, points, range_m);
    heights.Classify();
  };
  see(GENERATE(-0.3, 0.25), 0.5);
  for (int view = 0; view < 2; ++view) see(0, 3);
  CHECK(heights.At({0, 0}).kind == GroundKind::level);
  CHECK(heights.At({0, 0}).height_m == 0);
}

}  // namespace
}  // namespace kelpie
