// The commands trial, maze, plan and config, as a user runs them.

#include <sstream>

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "servers/trial/in_parallel.hpp"
#include "test/support/locations.hpp"
#include "test/support/process.hpp"

namespace kelpie {
namespace {

using Catch::Contains;
using test::Contents;
using test::RunKelpie;

void CheckFullMarks(const std::string& arena) {
  const test::ScratchDir folder;
  const test::Outcome trial = RunKelpie({"trial", arena, "--out", folder / "out"});
  INFO(arena << ": " << trial.out << trial.err);
  REQUIRE(trial.status == 0);
  const auto score = nlohmann::json::parse(Contents(folder / "out/score.json"));
  CHECK(score["found"] == score["victims"]);
  CHECK(score["false_reports"] == 0);
  CHECK(score["mean_error_m"] < 0.15);
  CHECK(score["floor_mapped"] >= 0.97);
  CHECK(score["contacts"] == 0);
  CHECK(score["from_start_m"] < 1);
}

TEST_CASE("A trial finds everyone in the built-in house") { CheckFullMarks("house"); }
TEST_CASE("A trial finds everyone in the built-in test course") { CheckFullMarks("test_course"); }

TEST_CASE("A trial finds everyone in a generated maze, read from its files") {
  const test::ScratchDir folder;
  REQUIRE(RunKelpie({"maze", "--seed", "41", "--out", folder / "a maze"}).status == 0);
  CheckFullMarks(folder / "a maze/arena.yaml");
}

TEST_CASE("A trial finds everyone in the German Open arena") {
  if (const auto data = test::PublicData()) CheckFullMarks(*data / "arenas/german_open_2011.yaml");
}

TEST_CASE("A trial finds everyone in a furnished laboratory") {
  if (const auto data = test::PublicData()) CheckFullMarks(*data / "arenas/lab_c.yaml");
}

TEST_CASE("The same seed gives the same files, alone or in a parallel series") {
  const test::ScratchDir folder;
  const std::string brief = "mission.minutes=0.7";
  REQUIRE(RunKelpie({"trial", "house", "--out", folder / "alone", "--seed", "5", "--set", brief})
              .status == 0);
  const test::Outcome series = RunKelpie(
      {"trial", "house", "--out", folder / "series", "--seed", "4", "--runs", "2", "--set", brief});
  CHECK_THAT(series.out, Contains("| house-4 |") && Contains("| house-5 |") && Contains("| mean"));

  int files = 0;
  for (const auto& file : std::filesystem::directory_iterator(folder / "alone")) {
    INFO(file.path());
    const bool is_same =
        Contents(file) == Contents(folder / "series/house-5" / file.path().filename());
    CHECK(is_same);
    ++files;
  }
  CHECK(files >= 7);
  const bool seeds_agree =
      Contents(folder / "alone/truth.tum") == Contents(folder / "series/house-4/truth.tum");
  CHECK_FALSE(seeds_agree);
}

TEST_CASE("A series starts nothing more once one of its runs has failed") {
  constexpr int kRuns = 2000;
  std::atomic<int> started = 0;
  const auto run = [&](std::size_t index) {
    ++started;
    if (index == 0) throw std::runtime_error("the disk is full");
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  };
  CHECK_THROWS_WITH(InParallel(kRuns, /*jobs=*/2, run), "the disk is full");
  CHECK(started < kRuns);
}

TEST_CASE("Bad input to a trial gives status 2, names the cause and leaves no output") {
  const test::ScratchDir folder;
  folder.Write("typo.yaml", "drive:\n  gate:\n    margn_m: 0.1\n");
  const auto [arguments, cause] = GENERATE(table<std::vector<std::string>, std::string>({
      {{"absent.yaml"}, "absent.yaml: cannot be read"},
      {{"maze:x"}, "whole number"},
      {{"house", "--seed", "-1"}, "--seed"},
      {{"house", "--set", "robot.max_speed_mps=50"}, "must be from 0.01 to 3"},
      {{"house", "--set", "mission.strategy=best"}, "must be one of coverage, frontier"},
      {{"house", "--set", "devices.second.kind=sim_laser"}, "want to write the buffer 'scan'"},
      {{"house", "--config", "typo"}, "typo.yaml:3: drive.gate.margn_m is not a known key"},
  }));
  std::vector<std::string> words{"trial", "--out", folder / "out"};
  for (const std::string& word : arguments)
    words.push_back(word == "typo" ? folder / "typo.yaml" : std::filesystem::path(word));
  const test::Outcome outcome = RunKelpie(words);
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains(cause));
  CHECK(outcome.out.empty());
  CHECK_FALSE(std::filesystem::exists(folder / "out"));
}

TEST_CASE("The printed configuration loads again and prints the same") {
  const test::ScratchDir folder;
  const test::Outcome first = RunKelpie({"config", "--set", "robot.width_m=0.4"});
  CHECK_THAT(first.out, Contains("width_m: 0.4  # Width"));
  const test::Outcome second =
      RunKelpie({"config", "--config", folder.Write("all.yaml", first.out)});
  CHECK(second.out == first.out);
}

TEST_CASE("Plan cuts no corner, and says where there is no path or a line is wrong") {
  const test::ScratchDir folder;
  const std::string map =
      folder.Write("a.map", "type octile\r\nheight 2\r\nwidth 5\r\nmap\r\n.@.@.\r\n...@.\r\n");
  const auto plan = [&](const std::string& rows) {
    return RunKelpie({"plan", map, "--scenarios", folder.Write("a.scen", "version 1\n" + rows)});
  };
  CHECK(plan("0\ta.map\t5\t2\t0\t0\t2\t0\t4\n0 a.map 5 2 0 0 4 0 0\n").out == "4.0000\ninf\n");
  CHECK_THAT(plan("0 a.map 5 2 0 0 5 0 0\n").err, Contains("a.scen:2: starts or ends outside"));
}

TEST_CASE("Plan matches the optimal lengths of the Moving AI benchmarks") {
  const auto data = test::PublicData();
  if (!data) return;
  const std::string name = GENERATE("8room_000", "Berlin_0_512", "brc202d", "maze512-4-0");
  const std::filesystem::path map = *data / "grids" / (name + ".map");
  std::istringstream all(Contents(map.string() + ".scen"));
  std::string sample;
  std::vector<double> optimal;
  int number = 0;
  for (std::string line; std::getline(all, line); ++number) {
    if (number % 50 != 0 || line.size() < 3) continue;  // The benchmark checks every one.
    sample += line + '\n';
    if (number > 0) optimal.push_back(std::stod(line.substr(line.find_last_of(" \t"))));
  }
  const test::ScratchDir folder;
  std::istringstream lengths(
      RunKelpie({"plan", map, "--scenarios", folder.Write("sample.scen", sample)}).out);
  REQUIRE(optimal.size() > 30);
  for (const double expected : optimal) {
    double length = -1;
    lengths >> length;
    CHECK(length == Approx(expected).epsilon(0).margin(0.01));
  }
}

}  // namespace
}  // namespace kelpie
