#include <catch2/catch.hpp>

#include "buffers/modules/stepped_runner.hpp"
#include "mapping/exports/league_cloud.hpp"
#include "mapping/terrain/height_matcher.hpp"
#include "mapping/terrain/terrain_rays.hpp"
#include "mapping/volume/blind_spots.hpp"
#include "mapping/volume/reachability.hpp"
#include "mapping/volume/volume_thread.hpp"
#include "schemas/support/input_error.hpp"
#include "test/support/drawn_terrain.hpp"

namespace kelpie {
namespace {

// A face of 1 m by `height_m`, `ahead_m` before an eye that is 0.55 m up.
RangeScan FaceAhead(double stamp_s, const Pose2& local, double ahead_m = 2.05,
                    double height_m = 1) {
  RangeScan scan{.local = {stamp_s, local}, .eye = {0, 0, 0.55}};
  for (int y = 0; y < 20; ++y) {
    for (int z = 1; 0.05 * z <= height_m; ++z)
      scan.points.push_back({ahead_m, 0.05 * y - 0.475, 0.05 * z});
  }
  scan.rays = scan.points;
  return scan;
}

Occupancy OccupancyAt(const VolumeMapper& mapper, Vec3 point) {
  return mapper.voxels().At(mapper.voxels().VoxelAt(point)).occupancy;
}

CameraView ThermalView(const Pose2& local) {
  return {{1, local}, Viewer::thermal, Camera({160, 120, Radians(57)}, {}, {0, 0, 0.55}, 0, 0)};
}

TEST_CASE("Robbie's classifier needs enough points, a step and a spread to call a cell occupied") {
  const auto classify = [](int low, int high, double step_m) {
    std::vector<Vec3> points(low);
    points.resize(low + high, {0, 0, step_m});
    return Classify(points, {});
  };
  CHECK(classify(5, 4, 0.2) == CellClass::unknown);
  CHECK(classify(5, 5, 0.081) == CellClass::occupied);
  CHECK(classify(5, 5, 0.079) == CellClass::free);
  CHECK(classify(99, 1, 0.15) == CellClass::free);  // One stray point: a deviation of 15 mm.
}

TEST_CASE("The height map moves what it saw along with the corrected past") {
  HeightMap heights({});
  for (const auto& [stamp_s, cell] : {std::pair{1.0, Cell{10, 0}}, {9.0, Cell{-10, 0}}}) {
    heights.Begin(stamp_s, {});
    heights.Measure(
        cell, std::array{AtHeight(TerrainCentre(cell), 0), AtHeight(TerrainCentre(cell), 0.3)}, 1);
  }
  heights.Correct({.map_from_local = {{1, {}}, {9, {0, 0.5, 0}}}});
  heights.Classify();
  CHECK(heights.At({10, 0}).kind == GroundKind::step);
  CHECK(heights.At({-10, 0}).kind == GroundKind::unknown);
  CHECK(heights.At({-10, 5}).kind == GroundKind::step);
}

TEST_CASE("A cloud's error in height is found from mapped ground, and from nothing else") {
  const auto landing_at = [](double height_m) {
    std::vector<Vec3> points;
    points.reserve(144);
    for (int i = 0; i < 144; ++i)
      points.push_back(AtHeight(TerrainCentre({i % 12, i / 12}), height_m));
    return points;
  };
  HeightMap heights({});
  heights.Begin(1, {});
  CHECK_FALSE(HeightErrorM(heights, landing_at(0.37), {}));
  for (const Vec3& point : landing_at(0.3))
    heights.Measure(TerrainCellAt(point.xy()), {&point, 1}, 1);
  heights.Classify();
  CHECK(HeightErrorM(heights, landing_at(0.37), {}).value() == Approx(0.07));
  CHECK_FALSE(HeightErrorM(heights, landing_at(0.45), {}));  // Something new stands there.
}

TEST_CASE("A ray meets a tall face at every height, and passes under a beam") {
  const bool is_beam = GENERATE(true, false);
  TerrainMap terrain = test::DrawnTerrain(4, 1, [](Vec2) { return 0; });
  const int index = terrain.frame.Index({20, 5});
  terrain.ceilings_cm.assign(terrain.kinds.size(), kNoCeiling);
  terrain.heights_cm[index] = is_beam ? 0 : 26;
  terrain.ceilings_cm[index] = 31;
  for (const double height_m : {0.1, 0.25, 0.29}) {
    CHECK(CastToTerrain(terrain, {0, 0.55, height_m}, {1, 0, 0}, 3).has_value() == !is_beam);
  }
  CHECK(CastToTerrain(terrain, {0, 0.55, 0.35}, {1, 0, 0}, 3).value() == Approx(2).margin(0.05));
}

TEST_CASE("A wall that drift has doubled is one again after the loop closes") {
  VolumeMapper mapper({});
  mapper.Add(FaceAhead(1, {}));
  mapper.Add(FaceAhead(100, {0, 1.5, 0}));
  REQUIRE(OccupancyAt(mapper, {2.05, 1.5, 0.5}) == Occupancy::occupied);
  CHECK(mapper.Cloud().centikelvin.size() == 800);

  mapper.Correct(
      std::make_shared<Corrections>(Corrections{.map_from_local = {{1, {}}, {100, {0, -1.5, 0}}}}));
  CHECK(mapper.Redraw(101));
  CHECK_FALSE(mapper.Redraw(INFINITY));
  CHECK(OccupancyAt(mapper, {2.05, 1.5, 0.5}) == Occupancy::unknown);
  CHECK(OccupancyAt(mapper, {1, 0, 0.5}) == Occupancy::free);
  CHECK(mapper.Cloud().centikelvin.size() == 400);
  CHECK(ReadOctree(mapper.Map().octree, "map").voxels.size() == 100);
}

TEST_CASE("Someone who has walked away leaves neither voxels nor points") {
  VolumeMapper mapper({});
  RangeScan person = FaceAhead(1, {}, 1.05);
  std::erase_if(person.points, [](Vec3 point) {
    return std::abs(point.y) > 0.2 || std::abs(point.z - 0.55) > 0.12;
  });
  mapper.Add(person);
  REQUIRE(OccupancyAt(mapper, {1.05, 0, 0.5}) == Occupancy::occupied);
  for (int look = 2; look < 6; ++look) mapper.Add(FaceAhead(look, {}));
  CHECK(OccupancyAt(mapper, {1.05, 0, 0.5}) == Occupancy::free);
  CHECK(mapper.Cloud().centikelvin.size() == 400);
}

TEST_CASE("A damaged colour picture costs the 3D map only its colours") {
  SteppedClock clock;
  BufferStore store(clock);
  ModuleSet modules(store);
  modules.Add<MappingThread<VolumeMapper>>({.name = "volume", .period_s = 0.1}, VolumeOptions{});
  SteppedRunner runner(modules, clock);
  store.Write(topics::kPose, Pose{});
  store.Write(topics::kHead, HeadState{});
  store.Write(topics::kColorImage,
              {.width = 8, .height = 6, .horizontal_fov_rad = 1, .jpeg = {0xFF, 0xD8, 0}});
  store.Write(topics::kDepthImage, {.width = 8,
                                    .height = 6,
                                    .horizontal_fov_rad = 1,
                                    .range_max_m = 4,
                                    .millimetres = std::vector<std::uint16_t>(48, 2000)});
  runner.RunFor(0.2);
  const Sample<PointCloud> cloud = store.Latest(topics::kCloud);
  REQUIRE(cloud);
  CHECK(cloud->centikelvin.size() == 48);
}

TEST_CASE("A beam's face is a blind spot until the thermal camera has seen that side") {
  TerrainMap terrain = test::DrawnTerrain(4, 4, [](Vec2) { return 0; });
  for (int y = 15; y < 25; ++y) terrain.kinds[terrain.frame.Index({20, y})] = GroundKind::overhang;
  VolumeMapper mapper({});
  mapper.Add(FaceAhead(1, {0, 2, 0}, 2.05, 0.8));
  const BlindSpots blind = FindBlindSpots(mapper.voxels(), terrain);
  REQUIRE_FALSE(blind.spots.empty());
  CHECK(blind.spots[0].normal == Vec2{-1, 0});

  mapper.Add(ThermalView({3, 2, kPi}));
  CHECK(FindBlindSpots(mapper.voxels(), terrain).spots.size() == blind.spots.size());
  mapper.Add(ThermalView({0, 2, 0}));
  CHECK(FindBlindSpots(mapper.voxels(), terrain).spots.empty());
  const Volume volume = mapper.Map();
  CHECK(volume.coverage[0].seen_voxels > 0.9 * volume.surface_voxels);
  CHECK(volume.coverage[1].seen_voxels == 0);
}

TEST_CASE(
    "The shadow behind a block is a blind spot until it is seen from behind, not from aside") {
  TerrainMap terrain = test::DrawnTerrain(
      4, 4, [](Vec2 at) { return at.x < 2 && std::abs(at.y - 2) < 0.3 ? 0.3 : 0; });
  for (int y = 17; y < 23; ++y) {
    for (int x = 20; x < 25; ++x) {
      terrain.kinds[terrain.frame.Index({x, y})] = GroundKind::unknown;
      terrain.heights_cm[terrain.frame.Index({x, y})] = kUnknownHeight;
    }
  }
  VolumeMapper mapper({});
  mapper.Add(ThermalView({2.05, 0, kPi / 2}));
  const auto spots_behind = [&] {
    const BlindSpots blind = FindBlindSpots(mapper.voxels(), terrain);
    return std::ranges::count(blind.spots, Vec2{1, 0}, &BlindSpot::normal);
  };
  CHECK(spots_behind() == 1);
  mapper.Add(ThermalView({3.8, 2, kPi}));
  CHECK(spots_behind() == 0);
}

TEST_CASE("Ground is reached over steps up to the threshold, and not under a low roof") {
  OccupiedSpace lane{.resolution_m = 0.1};
  for (int x = 0; x < 30; ++x) lane.voxels.push_back({x, 0, x < 10 ? -1 : x < 20 ? 0 : 2});
  CHECK(FindReachable(lane, {}, {.step_m = 0.05})->reachable_m2 == Approx(0.1));
  CHECK(FindReachable(lane, {}, {.step_m = 0.13})->reachable_m2 == Approx(0.2));
  CHECK(FindReachable(lane, {}, {.step_m = 0.2})->highest_m == Approx(0.3));
  lane.voxels.push_back({5, 0, 6});
  CHECK(FindReachable(lane, {}, {.headroom_m = 0.6})->reachable_m2 == Approx(0.2));
  CHECK(FindReachable(lane, {}, {.headroom_m = 0.61})->reachable_m2 == Approx(0.05));
  CHECK_FALSE(FindReachable(lane, {0, 2, 0}, {}));
}

TEST_CASE("An octree that is cut off or damaged is refused with the cause") {
  VolumeMapper mapper({});
  mapper.Add(FaceAhead(1, {}));
  Bytes file = mapper.Map().octree;
  CHECK_THROWS_WITH(ReadOctree(std::span(file).first(file.size() - 1), "a.bt"),
                    Catch::Contains("cut off"));
  CHECK_THROWS_WITH(ReadOctree(std::span(file).first(35), "a.bt"), Catch::Contains("header"));
  CHECK_THROWS_WITH(ReadOctree(std::span(file).subspan(1), "a.bt"), Catch::Contains("no OctoMap"));
  std::fill(file.begin() + 70, file.end(), 0xFF);
  CHECK_THROWS_AS(ReadOctree(file, "a.bt"), InputError);
}

TEST_CASE("The league's cloud starts at the front edge, with Y ahead and X to the right") {
  MissionResults results{.name = "Prelim1",
                         .cloud = {.positions_m = {2, 1, 0.5, 0.3, 0.04, 0},
                                   .colors = {200, 180, 160, 0, 0, 0},
                                   .centikelvin = {29465, 0},
                                   .front_m = 0.3}};
  CHECK(LeagueCloud(results).name == "map.ply");
  results.heading.team = "Two\nlines";
  const auto [name, ply] = LeagueCloud(results);
  CHECK(name == "RoboCup1970-Twolines-Prelim1-00-00-00-map.ply");
  CHECK_THAT(ply, Catch::Contains("comment Two?lines\ncomment 00:00:00\ncomment Prelim1\n"
                                  "element vertex 2\n"));
  CHECK_THAT(
      ply,
      Catch::EndsWith(
          "end_header\n-1.000 1.700 0.500 200 180 160 21.5\n-0.040 0.000 0.000 128 128 128 0.0\n"));
}

}  // namespace
}  // namespace kelpie
