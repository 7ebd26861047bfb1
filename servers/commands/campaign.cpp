#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include "schemas/support/input_error.hpp"
#include "schemas/support/log.hpp"
#include "servers/campaign/internal/shards.hpp"
#include "servers/cli/configuration_arguments.hpp"
#include "servers/commands/commands.hpp"
#include "servers/trial/in_parallel.hpp"

namespace kelpie {
namespace {

struct CampaignArguments {
  std::uint64_t first = 1;
  int missions = 800;
  int jobs = 0;
  std::string physics;
  std::string shard = "1/1";
  std::filesystem::path out;
  std::filesystem::path keep;
  bool merges = false;
  std::vector<std::string> files;
  ConfigurationArguments configuration;

  bool HasRunOptions() const {
    const CampaignArguments usual;
    return first != usual.first || missions != usual.missions || shard != usual.shard ||
           !physics.empty() || !out.empty() || !keep.empty() || !configuration.file.empty() ||
           !configuration.assignments.empty();
  }

  Configuration Load(std::vector<std::string> planted) const {
    const std::vector<std::string>& given = configuration.assignments;
    planted.insert(planted.begin(), given.begin(), given.end());
    return configuration.file.empty() ? LoadImperfectRobot(planted)
                                      : LoadConfiguration(configuration.file, planted);
  }
};

void CheckCampaignArguments(const CampaignArguments& arguments) {
  if (arguments.missions < 1 || arguments.missions > CampaignScope::kMostMissions) {
    throw InputError("--missions",
                     fmt::format("must be from 1 to {}", CampaignScope::kMostMissions));
  }
  if (arguments.jobs < 0) throw InputError("--jobs", "must not be negative");
  if (!arguments.physics.empty() &&
      std::ranges::count(SimulatorOptions::PhysicsNames(), arguments.physics) == 0) {
    throw InputError("--physics", "must be kinematic or rigid, not '" + arguments.physics + "'");
  }
  for (const std::string& assignment : arguments.configuration.assignments) {
    if (assignment.starts_with("simulator.physics")) {
      throw InputError("--set", "a mission's number decides its physics: force one with --physics");
    }
  }
  if (!arguments.files.empty()) {
    throw InputError(arguments.files.front(), "files are only read with --merge");
  }
}

// Before any mission runs, and in words of its own: the user has typed no such setting.
void CheckDevicesAreFitted(const CampaignArguments& arguments,
                           std::span<const std::uint64_t> numbers) {
  std::set<std::string_view> checked;
  for (const std::uint64_t number : numbers) {
    for (const auto& [fault, spell] : DrawFaultyMission(number).Faults()) {
      if (fault.source != Fault::Source::device || !checked.insert(fault.part).second) continue;
      try {
        arguments.Load({fmt::format("devices.{}.fault.kind=drop_out", fault.part)});
      } catch (const InputError&) {
        throw InputError("--config", fmt::format("mission {} needs a simulated device named {}, "
                                                 "as in etc/robots/imperfect.yaml",
                                                 number, fault.part));
      }
    }
  }
}

void MakeFolderToKeep(const std::filesystem::path& folder) {
  std::error_code error;
  if (!folder.empty()) std::filesystem::create_directories(folder, error);
  if (error) throw InputError(folder, "cannot be made: " + error.message());
}

// Returns how many missions breached a rule.
std::ptrdiff_t PrintCampaign(const std::vector<CampaignEntry>& entries) {
  fmt::print("{}\n{}", FormatCampaignTable(entries), FormatCampaignSummary(entries));
  std::fflush(stdout);  // Or an error may land inside the table.
  return std::ranges::count_if(
      entries, [](const CampaignEntry& entry) { return !entry.outcome.Breaches().empty(); });
}

void FailOnBreaches(std::ptrdiff_t breached) {
  if (breached > 0) throw std::runtime_error(fmt::format("{} missions breached a rule", breached));
}

void RunCampaign(const CampaignArguments& arguments) {
  CheckCampaignArguments(arguments);
  const CampaignScope scope{arguments.first, arguments.missions,
                            FingerprintOf(arguments.Load({}), arguments.physics)};
  const std::vector<std::uint64_t> numbers = MissionsOfShard(scope, arguments.shard);
  CheckDevicesAreFitted(arguments, numbers);
  MakeFolderToKeep(arguments.keep);
  std::optional<ShardWriter> writer;
  std::map<std::uint64_t, CampaignEntry> done;
  if (!arguments.out.empty()) {
    for (const CampaignEntry& entry : writer.emplace(arguments.out, scope).earlier()) {
      done.emplace(entry.mission.seed, entry);
    }
  }
  if (!done.empty()) {
    LogInfo(fmt::format("{} holds {} missions, which are not run again{}", arguments.out.string(),
                        done.size(), arguments.keep.empty() ? "" : ", and so not kept"));
  }

  std::vector<CampaignEntry> entries(numbers.size());
  InParallel(entries.size(), arguments.jobs, [&](std::size_t i) {
    if (const auto earlier = done.find(numbers[i]); earlier != done.end()) {
      entries[i] = earlier->second;
      return;
    }
    FaultyMission mission = DrawFaultyMission(numbers[i]);
    if (!arguments.physics.empty()) mission.physics = arguments.physics;
    if (!arguments.keep.empty()) mission.folder = arguments.keep / std::to_string(numbers[i]);
    entries[i] = {mission, RunFaultyMission(mission, [&](const std::vector<std::string>& planted) {
                    return arguments.Load(planted);
                  })};
    LogInfo(DescribeMission(entries[i]));
    if (writer) writer->Add(entries[i]);
  });
  FailOnBreaches(PrintCampaign(entries));
}

void MergeCampaign(const CampaignArguments& arguments) {
  constexpr std::size_t kMostErrorsShown = 20;
  if (arguments.files.empty()) throw InputError("--merge", "needs the files that --out wrote");
  if (arguments.HasRunOptions()) {
    throw InputError("--merge", "judges what the files hold, and takes no other option");
  }
  const MergedShards merged = MergeShards(arguments.files);
  for (const CampaignEntry& entry : merged.entries) {
    if (!entry.outcome.Breaches().empty()) LogInfo(DescribeMission(entry));
  }
  const std::ptrdiff_t breached = merged.entries.empty() ? 0 : PrintCampaign(merged.entries);
  if (!merged.duplicates.empty()) {
    LogWarning("these missions stand more than once, and count once: " +
               NumbersInWords(merged.duplicates));
  }
  if (!merged.missing.empty())
    LogError("these missions are missing: " + NumbersInWords(merged.missing));
  for (std::size_t i = 0; i < std::min(merged.errors.size(), kMostErrorsShown); ++i) {
    LogError(merged.errors[i]);
  }
  if (!merged.errors.empty()) {
    throw InputError("--merge",
                     fmt::format("{} lines or files were left out", merged.errors.size()));
  }
  if (merged.entries.empty()) throw InputError("--merge", "the files hold no mission");
  FailOnBreaches(breached);
  if (!merged.missing.empty()) throw std::runtime_error("the campaign is not complete");
}

}  // namespace

void AddCampaignCommand(Command program) {
  Command command =
      program.Subcommand("campaign",
                         "Simulate short missions of the imperfect robot with one or two faults "
                         "each, and check that it stays safe and reports truly",
                         "kelpie campaign --first 57 --missions 1 --keep kept\n"
                         "  kelpie campaign --shard 1/2 --out 1.jsonl\n"
                         "  kelpie campaign --merge 1.jsonl 2.jsonl");
  const auto arguments = std::make_shared<CampaignArguments>();
  command.Optional("--first", arguments->first,
                   "The number of the first mission; it decides arena, faults, noise and physics");
  command.Optional("--missions", arguments->missions, "How many there are, in all shards");
  command.Optional("--jobs", arguments->jobs, "How many run at once; 0 is one for each core");
  command.Optional("--physics", arguments->physics, "Runs all in one world: kinematic or rigid");
  command.Suggest(SimulatorOptions::PhysicsNames);
  command.Optional("--shard", arguments->shard, "K/N runs only the Kth of N shares");
  command.Optional(
      "--out", arguments->out,
      "A file that gains a line of JSON as each mission ends; those in it are not run again");
  command.Optional("--keep", arguments->keep, "A folder for each mission's dump and files");
  command.Flag("--merge", arguments->merges, "Run nothing, and judge the results in FILES");
  command.Optional("FILES", arguments->files, "What --out wrote, for --merge");
  arguments->configuration.Declare(command);
  command.OnRun([arguments] { (arguments->merges ? MergeCampaign : RunCampaign)(*arguments); });
}

}  // namespace kelpie
