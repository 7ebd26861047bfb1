// A campaign in shards, whose files merge.

#include "servers/campaign/internal/shards.hpp"

#include <catch2/catch.hpp>

#include "test/support/process.hpp"
#include "test/support/scratch_dir.hpp"

namespace kelpie::test {
namespace {

using Catch::Contains;

CampaignEntry MadeUpEntry(std::uint64_t number, int contacts = 0) {
  CampaignEntry entry{DrawFaultyMission(number),
                      {.contacts = contacts, .last_status = "a \"b\"\n"}};
  entry.outcome.responses.assign(entry.mission.Faults().size(),
                                 {.named_after_s = 1.25, .zero_command_after_s = 0.1 * number});
  return entry;
}

struct ShardFolder : ScratchDir {
  std::string WriteShard(const std::string& name, const std::vector<CampaignEntry>& entries,
                         const std::string& fingerprint = "f") const {
    ShardWriter writer(path() / name, {1, 4, fingerprint});
    for (const CampaignEntry& entry : entries) writer.Add(entry);
    return path() / name;
  }
  Outcome MergeWithOdd(const std::string& file) const {
    return RunKelpie({"campaign", "--merge", odd, file});
  }

  std::string odd = WriteShard("odd", {MadeUpEntry(3), MadeUpEntry(1)});
};

TEST_CASE("Shards share out every mission once, and the rigid ones evenly") {
  std::vector<std::uint64_t> all;
  for (int shard = 1; shard <= 8; ++shard) {
    const std::vector<std::uint64_t> numbers =
        MissionsOfShard({7, 800}, std::to_string(shard) + "/8");
    CHECK(std::ranges::count_if(numbers, [](std::uint64_t number) { return number % 4 == 0; }) ==
          25);
    all.insert(all.end(), numbers.begin(), numbers.end());
  }
  std::ranges::sort(all);
  CHECK(NumbersInWords(all) == "7 to 806");
  for (const char* bad : {"0/4", "5/4", "4", "1/", "/2", "1/2/3", ""}) {
    CHECK_THROWS_WITH(MissionsOfShard({1, 8}, bad), Contains("must be K/N"));
  }
}

TEST_CASE_METHOD(ShardFolder, "Merged shards give the table of the whole campaign") {
  const std::vector whole{MadeUpEntry(1), MadeUpEntry(2), MadeUpEntry(3), MadeUpEntry(4)};
  const Outcome merged = MergeWithOdd(WriteShard("even", {whole[1], whole[3], whole[2]}));
  CHECK(merged.status == 0);
  CHECK(merged.out == FormatCampaignTable(whole) + '\n' + FormatCampaignSummary(whole));
  CHECK_THAT(merged.out, Contains("to a zero command: 0.40 s (mission 4"));
  CHECK_THAT(merged.err, Contains("more than once, and count once: 3"));
}

TEST_CASE_METHOD(ShardFolder, "A merge fails, and says why, where the whole is not proven") {
  const auto check = [&](const std::string& file, int status, const std::string& words) {
    const Outcome merged = MergeWithOdd(file);
    CHECK(merged.status == status);
    CHECK_THAT(merged.err, Contains(words));
  };
  check(WriteShard("hit", {MadeUpEntry(2, 1), MadeUpEntry(4)}), 1, "1 missions breached");
  check(WriteShard("short", {MadeUpEntry(2)}), 1, "missing: 4");
  check(WriteShard("other", {MadeUpEntry(2)}, "g"), 2, "other:1: ran with another configuration");
  check(WriteShard("unlike", {MadeUpEntry(3, 1)}), 2, "unlike:1: has another result for mission 3");
  check(Write("cut", Contents(odd).substr(0, 99)), 2, "cut:1: is cut off");
  check(Write("strange", "{\"mission\": \"x\"}\n"), 2, "strange:1: is cut off");
  check(path() / "gone", 2, "gone: cannot be read");
}

TEST_CASE_METHOD(ShardFolder, "A killed shard goes on where it was, and no other file is touched") {
  const std::string whole = Contents(odd);
  Write("odd", whole.substr(0, whole.size() - 20));
  {
    ShardWriter writer(odd, {1, 4, "f"});
    REQUIRE(writer.earlier().size() == 1);
    CHECK_THROWS_WITH(ShardWriter(odd, {1, 4, "f"}), Contains("being written by another shard"));
    writer.Add(MadeUpEntry(1));
  }
  CHECK_THROWS_WITH(ShardWriter(odd, {1, 4, "g"}), Contains("another configuration"));
  CHECK(Contents(odd) == whole);
  CHECK_THROWS_WITH(ShardWriter(Write("notes", "mine"), {}), Contains("no mission's result"));
  CHECK(Contents(path() / "notes") == "mine");
}

TEST_CASE("A kept mission runs as it would otherwise, and its dump can be explained") {
  const ScratchDir folder;
  CampaignEntry entry{
      {.arena = "house", .fault = AllFaults().back(), .spell = {2, 4}, .cut_off_s = 6}};
  entry.outcome = RunFaultyMission(entry.mission, LoadImperfectRobot);
  entry.mission.folder = folder / "kept";
  CHECK(RunFaultyMission(entry.mission, LoadImperfectRobot).from_start_m ==
        entry.outcome.from_start_m);
  const Outcome why = RunKelpie({"why", folder / "kept/mission.mcap", "--at", "5"});
  CHECK(why.status == 0);
  CHECK_THAT(why.out, Contains("Winner:"));
}

}  // namespace
}  // namespace kelpie::test
