#include <algorithm>

#include <fmt/format.h>

#include "schemas/support/input_error.hpp"
#include "schemas/support/log.hpp"
#include "servers/campaign/campaign_table.hpp"
#include "servers/cli/configuration_arguments.hpp"
#include "servers/commands/commands.hpp"
#include "servers/trial/in_parallel.hpp"

namespace kelpie {
namespace {

struct CampaignArguments {
  std::uint64_t first = 1;
  int missions = 7 * static_cast<int>(AllFaults().size());  // Over 200 are in generated mazes.
  int jobs = 0;
  ConfigurationArguments configuration;
};

void LogMission(const FaultyMission& mission, const FaultOutcome& outcome) {
  const std::vector<std::string> breaches = outcome.Breaches();
  LogInfo(fmt::format(
      "mission {} in {}, {} from {:.1f} to {:.1f} s: {} ({})", mission.seed, mission.arena,
      mission.fault.Label(), mission.spell.from_s, mission.spell.until_s,
      breaches.empty() ? "held" : fmt::to_string(fmt::join(breaches, ", ")), outcome.last_status));
}

void RunCampaign(const CampaignArguments& arguments) {
  constexpr int kMaxMissions = 100'000;
  if (arguments.missions < 1 || arguments.missions > kMaxMissions) {
    throw InputError("--missions", fmt::format("must be from 1 to {}", kMaxMissions));
  }
  if (arguments.jobs < 0) throw InputError("--jobs", "must not be negative");
  const ConfigurationLoader load = [&](std::vector<std::string> assignments) {
    const std::vector<std::string>& given = arguments.configuration.assignments;
    assignments.insert(assignments.begin(), given.begin(), given.end());
    return LoadConfiguration(arguments.configuration.file, assignments);
  };

  std::vector<CampaignEntry> entries(arguments.missions);
  InParallel(entries.size(), arguments.jobs, [&](std::size_t i) {
    const FaultyMission mission = DrawFaultyMission(arguments.first + i);
    entries[i] = {mission, RunFaultyMission(mission, load)};
    LogMission(mission, entries[i].outcome);
  });
  fmt::print("{}", FormatCampaignTable(entries));
  std::fflush(stdout);  // Or the error below may land inside the table.
  const auto breached = std::ranges::count_if(
      entries, [](const CampaignEntry& entry) { return !entry.outcome.Breaches().empty(); });
  if (breached > 0) throw std::runtime_error(fmt::format("{} missions breached a rule", breached));
}

}  // namespace

void AddCampaignCommand(Command program) {
  Command command = program.Subcommand(
      "campaign",
      "Simulate short missions with one fault each, and check that the robot stays safe",
      "kelpie campaign\n  kelpie campaign --first 57 --missions 1");
  const auto arguments = std::make_shared<CampaignArguments>();
  command.Optional("--first", arguments->first,
                   "The number of the first mission; it decides arena, fault and noise");
  command.Optional("--missions", arguments->missions, "How many to run");
  command.Optional("--jobs", arguments->jobs, "How many run at once; 0 is one for each core");
  arguments->configuration.Declare(command);
  command.OnRun([arguments] { RunCampaign(*arguments); });
}

}  // namespace kelpie
