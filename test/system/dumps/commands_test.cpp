#include <csignal>
#include <cstdio>
#include <thread>

#include <catch2/catch.hpp>

#include "schemas/messages/hierarchy.hpp"
#include "servers/record/mission_folder.hpp"
#include "servers/replay/explain.hpp"
#include "test/support/locations.hpp"
#include "test/system/dumps/recorded_mission.hpp"

namespace kelpie::test {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;

TEST_CASE("Every decision of a trial verifies, unless a priority is changed") {
  const ScratchDir out;
  REQUIRE(RunKelpie({"trial", "test_course", "--out", out.path(), "--set", "mission.minutes=1.5"})
              .status == 0);
  for (const fs::path& file : fs::directory_iterator(out.path())) {
    INFO(file << " would be overwritten by the next mission");
    CHECK(IsMissionFile(file.filename().string()));
  }
  Dump dump(out.path());
  const Sample<Decision> last = dump.ValueAt(topics::kDecision, Dump::kEnd);
  REQUIRE(last.sequence > 600);

  const Outcome same = RunKelpie({"replay", out.path(), "--verify"});
  CHECK(same.status == 0);
  CHECK(same.out == "All " + std::to_string(last.sequence) + " cycles match.\n");

  const Outcome changed = RunKelpie(
      {"replay", out.path(), "--verify", "--set", "behavior.behaviors.motion_planner.priority=0"});
  CHECK(changed.status == 1);
  CHECK_THAT(changed.out, Contains("The first difference is at") &&
                              Contains("would have decided otherwise") &&
                              Contains("in place of motion_planner"));
}

TEST_CASE("Every decision of a threaded robot under an operator's commands verifies") {
  const ScratchDir out;
  ServingKelpie robot({"robot", "--arena", "house", "--out", out.path()});
  const auto send = [&](std::vector<std::string> words) {
    words.insert(words.begin(), "send");
    REQUIRE(robot.Run(words).status == 0);
  };
  const auto await_motion = [&](bool moving) {
    REQUIRE(Eventually(
        [&] {
          std::this_thread::sleep_for(std::chrono::milliseconds(200));
          const nlohmann::json status = robot.Get("status");
          return (status["speed_mps"] != 0 || status["turn_radps"] != 0) == moving;
        },
        120));
  };
  send({"autonomy", "on"});
  await_motion(true);
  send({"stop"});
  await_motion(false);
  send({"release"});
  send({"goto", "1.5", "0"});
  await_motion(true);
  send({"autonomy", "off"});
  robot.Signal(SIGINT);
  REQUIRE(robot.Wait().status == 0);

  const Outcome same = RunKelpie({"replay", out.path(), "--verify"});
  CHECK(same.status == 0);
  CHECK_THAT(same.out, Catch::StartsWith("All "));
  CHECK(RunKelpie({"replay", out.path(), "--verify", "--set",
                   "behavior.behaviors.motion_planner.priority=0"})
            .status == 1);
}

TEST_CASE("Why names every flag, every score, the winner and the command") {
  const RecordedMission mission(8);
  Dump dump(mission.dump());
  const Sample<Decision> decision = dump.ValueAt(topics::kDecision, 7);
  REQUIRE_FALSE(decision->flags.empty());

  const Outcome why = RunKelpie({"why", mission.dump(), "--at", "7"});
  for (const FlagReport& flag : decision->flags) CHECK_THAT(why.out, Contains(flag.name + ": "));
  for (const BehaviorScore& score : decision->scores) CHECK_THAT(why.out, Contains(score.name));
  CHECK_THAT(why.out, Contains("Winner: " + decision->behavior) &&
                          Contains("Proposed: " + TwistInWords(decision->twist)) &&
                          Contains("Commanded: "));

  const Outcome late = RunKelpie({"why", mission.dump(), "--at", "9"});
  CHECK(late.status == 2);
  CHECK_THAT(late.err, Contains("outside the dump"));
}

TEST_CASE("An export gives the very files that the mission wrote, and the dump maps afresh") {
  const RecordedMission mission(8);
  const ScratchDir out;
  REQUIRE(RunKelpie({"export", mission.dump(), "--out", out / "export"}).status == 0);
  for (const fs::path& file : fs::directory_iterator(mission.folder())) {
    INFO(file);
    if (file == mission.dump()) continue;
    CHECK((Contents(out / "export" / file.filename()) == Contents(file)));
  }
  REQUIRE(RunKelpie({"map", mission.dump(), "--out", out / "map"}).status == 0);
  CHECK(std::ranges::count(Contents(out / "map/trajectory.tum"), '\n') ==
        std::ranges::count(Contents(out / "export/trajectory.tum"), '\n'));
}

TEST_CASE("Dump cat prints the chosen buffers between two times, both included") {
  const RecordedMission mission(4);
  const Outcome cat =
      RunKelpie({"dump", "cat", mission.dump(), "decision", "--from", "1", "--to", "2"});
  std::vector<double> stamps_s;
  std::istringstream lines(cat.out);
  for (std::string line; std::getline(lines, line);) {
    stamps_s.push_back(nlohmann::json::parse(line)["value"]["cycle_s"]);
  }
  REQUIRE(stamps_s.size() == 21);
  CHECK(stamps_s.front() == 1);
  CHECK(stamps_s.back() == 2);

  const Outcome unknown = RunKelpie({"dump", "cat", mission.dump(), "posse"});
  CHECK(unknown.status == 2);
  CHECK_THAT(unknown.err, Contains("no buffer 'posse'") && Contains("pose"));
}

TEST_CASE("The reference library of MCAP reads a dump, with every CRC checked") {
  const fs::path npm = SourceDir() / "test/npm";
  if (!fs::exists(npm / "node_modules")) {
    std::puts("Skipped: run `npm ci` in test/npm, as `./run test` does");
    return;
  }
  const RecordedMission mission(4);
  // Node can deadlock at its exit, on a busy machine, while it still compiles in the background.
  const Outcome read =
      Process({"node", "--single-threaded", npm / "read_mcap.js", mission.dump()}).Wait();
  INFO(read.err);
  REQUIRE(read.status == 0);
  nlohmann::json theirs = nlohmann::json::parse(read.out);
  const nlohmann::json ours = DumpInfo(mission.dump());
  CHECK(theirs["messages"] == ours["messages"]);
  CHECK(theirs["attachments"]["configuration.yaml"] == Dump(mission.dump()).Configuration());
  for (const nlohmann::json& buffer : ours["buffers"]) {
    CHECK(theirs["topics"][buffer["name"].get<std::string>()] ==
          nlohmann::json{{"type", buffer["type"]},
                         {"encodings", {"flatbuffer", "flatbuffer"}},
                         {"schema_identifier", "BFBS"},
                         {"messages", buffer["messages"]},
                         {"bytes", buffer["uncompressed_bytes"]}});
  }

  // Only a CRC can show a change to a fact, or to a chunk's CRC, which stands before "zstd".
  const std::string whole = Contents(mission.dump());
  for (const std::size_t place : {whole.find("format_version"), whole.find("zstd") - 5}) {
    std::string bytes = whole;
    bytes.at(place) ^= 1;
    const ScratchDir scratch;
    const Outcome damaged =
        Process({"node", npm / "read_mcap.js", scratch.Write("damaged.mcap", bytes)}).Wait();
    CHECK_THAT(damaged.err, Contains("CRC"));
  }
}

// See test/dumps/add_dump.sh. Decisions may change from release to release, and are not compared.
TEST_CASE("The kept dump of every format version opens whole") {
  for (int version = 1; version <= kDumpFormatVersion; ++version) {
    const fs::path kept = SourceDir() / "test/dumps" / ("format-" + std::to_string(version));
    const nlohmann::json info = DumpInfo(kept);
    const nlohmann::json expected = nlohmann::json::parse(Contents(kept / "info.json"));
    for (const auto& [key, value] : expected.items()) CHECK(info.at(key) == value);

    Dump dump(kept);
    std::uint64_t sound = 0;
    for (Dump::Stream writes = dump.Read(dump.AllNames()); const auto write = writes.Next();) {
      if (write->Parse()) ++sound;
    }
    CHECK(sound == expected["messages"]);

    const ScratchDir out;
    REQUIRE(RunKelpie({"export", kept, "--out", out.path()}).status == 0);
    for (const char* name : {"map.pgm", "trajectory.tum"}) {
      CHECK((Contents(out / name) == Contents(kept / name)));
    }
    CHECK_THAT(Contents(out / "victims.csv"), Contains("\n1,confirmed,"));
    CHECK(RunKelpie({"map", kept / "mission.mcap", "--out", out / "again"}).status == 0);
    CHECK_THAT(RunKelpie({"why", kept, "--at", "3"}).out, Contains("Winner: "));

    const Outcome verified = RunKelpie({"replay", kept, "--verify"});
    INFO(verified.err);
    CHECK_THAT(verified.out, Contains(" cycles ") && !Contains("No more can be checked"));
  }
}

}  // namespace
}  // namespace kelpie::test
