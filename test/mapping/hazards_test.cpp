// Holes and rubble, which the front laser does not see, in the files that people are given.

#include <catch2/catch.hpp>

#include "mapping/exports/ground_hazards.hpp"
#include "mapping/exports/league_picture.hpp"
#include "mapping/exports/mission_files.hpp"
#include "mapping/report/report.hpp"
#include "test/support/drawn_plan.hpp"
#include "test/support/drawn_terrain.hpp"

namespace kelpie {
namespace {

// Ground of 6 by 4 m. The square metre from (2, 1) to (3, 2) lies `square_m` above the rest.
TerrainMap GroundWithSquare(double square_m, double rest_m = 0) {
  return test::DrawnTerrain(6, 4, [=](Vec2 at) {
    return rest_m + (at.x > 2 && at.x < 3 && at.y > 1 && at.y < 2 ? square_m : 0);
  });
}

TEST_CASE("Ground 15 cm below the floor is a hole, and as far above it rubble") {
  const auto square_at = [](double height_m) {
    return GroundHazards(GroundWithSquare(height_m), {}).At({2.5, 1.5});
  };
  CHECK(square_at(-0.16) == GroundHazard::hole);
  CHECK(square_at(-0.14) == GroundHazard::none);
  CHECK(square_at(0.14) == GroundHazard::none);
  CHECK(square_at(0.16) == GroundHazard::rubble);
}

TEST_CASE("A hole is judged from the floor that the robot drove on, however high or low") {
  const std::vector<StampedPose> path{{0, {1, 1, 0}}};
  const GroundHazards hazards(GroundWithSquare(-0.4, GENERATE(-1.0, 1.0)), path);
  CHECK(hazards.At({5, 3}) == GroundHazard::none);
  REQUIRE(hazards.holes().size() == 1);
  CHECK(Distance(hazards.holes()[0].centre, {2.5, 1.5}) < 0.01);
  CHECK(hazards.holes()[0].length_m == Approx(1));
  CHECK(hazards.holes()[0].depth_m == Approx(0.4));
}

TEST_CASE("One deep cell is marked, but not listed as a hole") {
  TerrainMap terrain = GroundWithSquare(0);
  terrain.heights_cm[terrain.frame.Index({25, 15})] = -30;
  const GroundHazards hazards(terrain, {});
  CHECK(hazards.At({2.55, 1.55}) == GroundHazard::rubble);
  CHECK(hazards.holes().empty());
}

TEST_CASE("A ramp that leads down is no hole") {
  const TerrainMap ramp =
      test::DrawnTerrain(6, 4, [](Vec2 at) { return std::min(0.0, 0.2 * (2 - at.x)); });
  CHECK_FALSE(GroundHazards(ramp, {}).Has(GroundHazard::hole));
}

TEST_CASE("Unseen ground within a hole is part of it, and elsewhere is not") {
  TerrainMap terrain = GroundWithSquare(-0.5);
  for (const Cell unseen : {Cell{25, 15}, Cell{35, 15}}) {
    terrain.kinds[terrain.frame.Index(unseen)] = GroundKind::unknown;
    terrain.heights_cm[terrain.frame.Index(unseen)] = kUnknownHeight;
  }
  const GroundHazards hazards(terrain, {});
  CHECK(hazards.At({2.55, 1.55}) == GroundHazard::hole);
  CHECK(hazards.At({3.55, 1.55}) == GroundHazard::none);
}

TEST_CASE("No map by which a way is chosen shows a known hole as free floor") {
  const MissionResults results{.map = test::DrawnPlan(6, 4).grid(),
                               .terrain = GroundWithSquare(-0.5)};
  const Vec2 pit{2.7, 1.2};
  const Vec2 floor{1.7, 1.2};

  const std::vector<NamedFile> files = MissionFiles(results);
  const auto grey_at = [&](std::string_view name, Vec2 place) {
    const auto file = std::ranges::find(files, name, &NamedFile::name);
    REQUIRE(file != files.end());
    const std::string& pgm = file->bytes;
    const GridFrame& frame = results.map.frame;
    const Cell cell = frame.CellAt(place);
    return +static_cast<std::uint8_t>(pgm[pgm.size() - (cell.y + 1) * frame.width + cell.x]);
  };
  CHECK(grey_at("drivable.pgm", pit) == 0);
  CHECK(grey_at("map.pgm", pit) == 254);  // It has only the walls.
  CHECK(grey_at("drivable.pgm", floor) == 254);

  const MapPicture picture = DrawLeaguePicture(results);
  const auto colour_at = [&](Vec2 place) {
    const Cell pixel =
        GridFrame{.resolution_m = 1 / picture.pixels_per_m}.CellAt(picture.top_left - place);
    return picture.palette[picture.pixels[pixel.x * picture.width + pixel.y]];
  };
  CHECK(colour_at(pit) == Rgb{0, 0, 0});
  CHECK(colour_at(floor) == Rgb{255, 255, 255});

  CHECK_THAT(FormatReport(results), Catch::Contains("<path class='hole' d='M29 30h1v10h-1z") &&
                                        Catch::Contains("2.5 m ahead, 1.5 m left") &&
                                        Catch::Contains("1.0 m long and at least 0.5 m deep"));
}

}  // namespace
}  // namespace kelpie
