#include <csignal>
#include <set>

#include <catch2/catch.hpp>
#include <sys/resource.h>
#include <tiffio.h>

#include "mapping/exports/league_picture.hpp"
#include "mapping/exports/mission_files.hpp"
#include "mapping/exports/results_gatherer.hpp"
#include "schemas/support/input_error.hpp"
#include "test/support/scratch_dir.hpp"

namespace kelpie {
namespace {

using Catch::Contains;

// A room from (-1, -2) to (5, 2), with a victim in each state.
MissionResults SearchedRoom() {
  MissionResults results{.name = "room"};
  Grid& map = results.map;
  map.frame = {.origin = {-2, -3}, .resolution_m = 0.05, .width = 160, .height = 120};
  map.cells.assign(map.frame.size(), kUnknownCell);
  for (int y = 20; y < 100; ++y) {
    for (int x = 20; x < 140; ++x) {
      const bool wall = x == 20 || x == 139 || y == 20 || y == 99;
      map.cells[map.frame.Index({x, y})] = wall ? 100 : (x > 130 ? 50 : 0);
    }
  }
  results.trajectory = {{0, {0, 0, 0}}, {1.5, {2, 0, kPi / 2}}, {3, {2, 1, kPi / 2}}};
  results.victims.victims = {{.id = 1,
                              .state = VictimState::confirmed,
                              .position = {4, 1.9, 0.6},
                              .first_seen_s = 12,
                              .decided_s = 20,
                              .temperature_c = 33,
                              .evidence = {"warm, 33 °C", "says \"help\""}},
                             {.id = 2, .state = VictimState::possible, .position = {3, -1.9, 0}},
                             {.id = 3, .state = VictimState::rejected, .position = {1.2, -1.2, 0}}};
  return results;
}

std::string FileOf(const MissionResults& results, std::string_view name) {
  const std::vector<NamedFile> files = MissionFiles(results);
  const auto file = std::ranges::find(files, name, &NamedFile::name);
  REQUIRE(file != files.end());
  return file->bytes;
}

std::set<std::string> Listing(const std::filesystem::path& folder) {
  std::set<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    names.insert(entry.path().filename());
  }
  return names;
}

// While it lives, no file of this process can grow past `bytes`.
class SmallDisk {
 public:
  explicit SmallDisk(rlim_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit small{bytes, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &small);
  }
  ~SmallDisk() {
    setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  sighandler_t handler_;
  rlimit before_{};
};

TEST_CASE("A saved map has its top row first, and unknown cells stay unknown for ROS") {
  const MissionResults results{
      .map = {.frame = {{-1, -2}, 0.05, 2, 2}, .cells = {0, 50, 51, kUnknownCell}}};
  CHECK(FileOf(results, "map.pgm") == std::string("P5\n2 2\n255\n\x00\xCD\xFE\xFE", 15));
  const std::string yaml = FileOf(results, "map.yaml");
  CHECK_THAT(yaml, Contains("resolution: 0.05\norigin: [-1.000000, -2.000000, 0.0]"));
  const double free_thresh = std::stod(yaml.substr(yaml.find("free_thresh:") + 12));
  CHECK((255 - 0xCD) / 255.0 > free_thresh);
  CHECK((255 - 0xFE) / 255.0 < free_thresh);
}

TEST_CASE("The trajectory is in TUM form, and the victims' evidence is quoted") {
  CHECK_THAT(FileOf(SearchedRoom(), "trajectory.tum"),
             Contains("\n1.500000 2.00000 0.00000 0 0 0 0.7071068 0.7071068\n"));
  CHECK_THAT(FileOf(SearchedRoom(), "victims.csv"),
             Catch::StartsWith("id,state,x,y,z,time_s,") &&
                 Contains("\n1,confirmed,4.000,1.900,0.600,12.0,20.0,0.00,33.0,no,"
                          "\"warm, 33 °C; says \"\"help\"\"\"\n2,possible,"));
}

TEST_CASE("The geo tags of the picture lead to the colours of the league") {
  const test::ScratchDir folder;
  const std::string bytes = FileOf(SearchedRoom(), "map.tif");
  CHECK(bytes == FileOf(SearchedRoom(), "map.tif"));
  TIFFSetWarningHandler(nullptr);  // It does not know the geo tags by name.
  const std::unique_ptr<TIFF, void (*)(TIFF*)> tiff(
      TIFFOpen(folder.Write("map.tif", bytes).c_str(), "r"), TIFFClose);
  REQUIRE(tiff);
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::uint32_t count = 0;
  const double* scale = nullptr;
  const double* tie = nullptr;
  TIFFGetField(tiff.get(), TIFFTAG_IMAGEWIDTH, &width);
  TIFFGetField(tiff.get(), TIFFTAG_IMAGELENGTH, &height);
  REQUIRE(TIFFGetField(tiff.get(), 33550, &count, &scale) == 1);
  REQUIRE(TIFFGetField(tiff.get(), 33922, &count, &tie) == 1);
  std::vector<std::uint32_t> pixels(width * height);
  REQUIRE(TIFFReadRGBAImageOriented(tiff.get(), width, height, pixels.data(), ORIENTATION_TOPLEFT));

  const auto colour_at = [&](double x, double y) {
    const std::uint32_t pixel = pixels.at(static_cast<int>((tie[4] - x) / scale[1]) * width +
                                          static_cast<int>((-y - tie[3]) / scale[0]));
    return std::array{TIFFGetR(pixel), TIFFGetG(pixel), TIFFGetB(pixel)};
  };
  using Colour = std::array<std::uint32_t, 3>;
  CHECK(colour_at(4.975, 0.2) == Colour{0, 40, 120});
  CHECK(colour_at(4.8, 0.2) == Colour{128, 128, 128});
  CHECK(colour_at(3.2, 0.495) == Colour{190, 190, 191});
  CHECK(colour_at(1.2, -0.005) == Colour{120, 0, 140});
  CHECK(colour_at(0.05, 0) == Colour{0, 240, 0});
  CHECK(colour_at(4, 1.78) == Colour{240, 10, 10});
  CHECK(colour_at(1.2, -1.32) == Colour{255, 255, 255});  // A rejected victim is not drawn.
  CHECK(std::set{colour_at(0.5, 2.5), colour_at(1.5, 2.5)} ==
        std::set<Colour>{{226, 226, 227}, {237, 237, 238}});
}

TEST_CASE("A map of a square kilometre gives a picture of bounded size that keeps thin walls") {
  MissionResults results{.map = {.frame = {{0, 0}, 0.1, 10'000, 1}}};
  results.map.frame.origin.y = 1000;
  results.map.cells.assign(10'000, 100);
  const MapPicture picture = DrawLeaguePicture(results);
  CHECK(picture.pixels.size() < 34'000'000);
  const auto wall = std::ranges::find(picture.palette, Rgb{0, 40, 120}) - picture.palette.begin();
  CHECK(std::ranges::count(picture.pixels, wall) == 1000 * picture.pixels_per_m);
}

TEST_CASE("Before the first scan an export says that there is no map") {
  CHECK_THROWS_WITH(MissionFiles({.name = "early"}), Contains("no scan has been mapped"));
}

TEST_CASE("A missing folder is made, and one that cannot be is named beforehand") {
  const test::ScratchDir scratch;
  CheckFolderWritable(scratch / "a/b/");
  CHECK(Listing(scratch.path()).empty());
  WriteFiles(scratch / "a/b/", MissionFiles(SearchedRoom()));
  CHECK(Listing(scratch / "a/b") == std::set<std::string>{"map.pgm", "map.tif", "map.yaml",
                                                          "pois.csv", "report.html",
                                                          "trajectory.tum", "victims.csv"});
  CHECK_THROWS_MATCHES(CheckFolderWritable(scratch / "a/b/map.pgm/c"), InputError,
                       Catch::Predicate<InputError>([](const InputError& error) {
                         return std::string(error.what()).ends_with("map.pgm is no folder");
                       }));
}

TEST_CASE("A failed export never leaves half a set of files") {
  const test::ScratchDir scratch;
  scratch.Write("first", "old");
  const std::vector<NamedFile> files{{"first", "new"}, {"second", std::string(1 << 21, 'x')}};

  SECTION("on a full disk") {
    const SmallDisk disk(1 << 20);
    CHECK_THROWS_WITH(WriteFiles(scratch.path(), files), Contains("second: File too large"));
    CHECK_THROWS(WriteFiles(scratch / "new/folder", files));
    CHECK(Listing(scratch.path()) == std::set<std::string>{"first"});
  }
  SECTION("where the last name is taken by a folder") {
    std::filesystem::create_directory(scratch / "second");
    CHECK_THROWS_WITH(WriteFiles(scratch.path(), files), Contains("second: Is a directory"));
    CHECK(Listing(scratch.path()) == std::set<std::string>{"first", "second"});
  }
  CHECK(test::Contents(scratch / "first") == "old");
}

TEST_CASE("The gathered trajectory has every fix, moved by the latest corrections") {
  const SteppedClock clock;
  BufferStore store(clock);
  const ResultsGatherer gatherer(store);
  for (int i = 0; i < 100; ++i) {
    store.Write(topics::kPoseFix, {.stamp_s = 1.0 * i, .local = {1.0 * i, 0, 0}});
  }
  store.Write(topics::kCorrections, {.map_from_local = {{0, {}}, {99, {0, 2, 0}}}});
  store.Write(topics::kVictims, SearchedRoom().victims);

  const MissionResults results = gatherer.Gather("hall");
  REQUIRE(results.trajectory.size() == 100);
  CHECK(results.trajectory.front().pose == Pose2{});
  CHECK(results.trajectory.back().pose == Pose2{99, 2, 0});
  CHECK(results.victims.victims.size() == 3);
}

}  // namespace
}  // namespace kelpie
