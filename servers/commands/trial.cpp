#include "servers/trial/trial.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "mapping/exports/output_folder.hpp"
#include "schemas/support/input_error.hpp"
#include "schemas/support/log.hpp"
#include "servers/cli/internal/simulation_arguments.hpp"
#include "servers/commands/commands.hpp"
#include "servers/robot/arenas.hpp"
#include "servers/trial/series.hpp"

namespace kelpie {
namespace {

struct TrialArguments {
  std::vector<std::string> arenas;
  std::filesystem::path out;
  std::uint64_t seed = 1;
  int runs = 1;
  int jobs = 0;
  SimulationArguments configuration;
};

void RunOneTrial(const Configuration& configuration, TrialPlan plan) {
  plan.on_progress = [next_s = 0.0](const MissionStatus& mission) mutable {
    constexpr double kEveryS = 60;
    if (mission.elapsed_s < next_s) return;
    LogInfo(fmt::format("{:3.0f} of {:g} min: {}", next_s / 60, mission.time_limit_s / 60,
                        mission.reason));
    next_s += kEveryS;
  };
  fmt::print("{}", ToJson(RunTrial(configuration, plan)));
  LogInfo("The map is " + (plan.folder / "map.tif").string());
}

void RunTrials(const TrialArguments& arguments) {
  constexpr int kMaxRuns = 10'000;
  if (arguments.runs < 1 || arguments.runs > kMaxRuns) {
    throw InputError("--runs", fmt::format("must be from 1 to {}", kMaxRuns));
  }
  if (arguments.jobs < 0) throw InputError("--jobs", "must not be negative");
  const Configuration configuration = arguments.configuration.Load();
  const bool is_series = arguments.arenas.size() > 1 || arguments.runs > 1;

  std::vector<TrialPlan> plans;
  for (const std::string& name : arguments.arenas) {
    const auto arena = std::make_shared<const Arena>(OpenArena(name, configuration.body));
    for (int run = 0; run < arguments.runs; ++run) {
      const std::uint64_t seed = arguments.seed + run;
      std::string label = fmt::format("{}-{}", std::filesystem::path(name).stem().string(), seed);
      std::ranges::replace(label, ':', '_');
      if (std::ranges::count(plans, label, &TrialPlan::name) > 0) {
        throw InputError(name, "has the same name as another arena of the series");
      }
      plans.push_back({label, arena, seed, is_series ? arguments.out / label : arguments.out});
    }
  }
  CheckFolderWritable(arguments.out);
  if (is_series) {
    fmt::print("{}", FormatScoreTable(RunSeries(configuration, plans, arguments.jobs)));
  } else {
    RunOneTrial(configuration, plans.front());
  }
}

}  // namespace

void AddTrialCommand(Command program) {
  Command command = program.Subcommand(
      "trial", "Simulate whole autonomous missions, as fast as possible",
      "kelpie trial house --out house\n  kelpie trial maze:1 maze:2 --runs 5 --out mazes");
  const auto arguments = std::make_shared<TrialArguments>();
  command.Required("ARENA", arguments->arenas, std::string(kArenaHelp));
  command.Required("--out", arguments->out,
                   "The folder for the mission's files; a series makes one inside for each trial");
  command.Optional("--seed", arguments->seed, "Decides all the noise");
  command.Optional("--runs", arguments->runs,
                   "Run each arena with this many seeds in a row, and print a table");
  command.Optional("--jobs", arguments->jobs,
                   "How many trials run at once; 0 is one for each core");
  arguments->configuration.Declare(command);
  command.OnRun([arguments] { RunTrials(*arguments); });
}

}  // namespace kelpie
