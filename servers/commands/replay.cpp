#include <chrono>
#include <thread>

#include <fmt/core.h>

#include "schemas/support/input_error.hpp"
#include "servers/cli/configuration_arguments.hpp"
#include "servers/cli/interruption.hpp"
#include "servers/cli/link_arguments.hpp"
#include "servers/commands/commands.hpp"
#include "servers/replay/explain.hpp"
#include "servers/replay/recorded_results.hpp"
#include "servers/replay/replay_controls.hpp"
#include "servers/replay/verify.hpp"
#include "servers/robot/mission_download.hpp"

namespace kelpie {
namespace {

struct ReplayArguments {
  std::filesystem::path dump;
  double speed = 1;
  double from_s = 0;
  bool verify = false;
  ListenArguments listen;
  ConfigurationArguments configuration;
};

void RunVerify(const ReplayArguments& arguments) {
  if (arguments.from_s != 0) {
    throw InputError("--from", "does not go with --verify: each decision depends on all before it");
  }
  Dump dump(arguments.dump);
  const Verification verification =
      VerifyDecisions(dump, arguments.configuration.LoadOver(dump.Configuration(), dump.path()));
  fmt::print("{}", InWords(verification));
  std::fflush(stdout);
  if (verification.differing_cycles > 0) throw std::runtime_error("the decisions differ");
  if (!verification.matches()) throw std::runtime_error("not all decisions could be checked");
}

void ServeReplay(const ReplayArguments& arguments) {
  const double speed = arguments.speed;
  if (speed != 0 &&
      !(speed >= ReplayControls::kLeastSpeed && speed <= ReplayControls::kMostSpeed)) {
    throw InputError("--speed",
                     fmt::format("must be 0, or from {} to {}", ReplayControls::kLeastSpeed,
                                 ReplayControls::kMostSpeed));
  }
  // Who may connect is for this machine to say, not for the robot that made the dump.
  ServerOptions options = arguments.listen.Load(arguments.configuration.Load().link);
  options.accept_commands = false;
  options.link.writable = {std::string(topics::kReplayCommand.name)};

  Dump dump(arguments.dump);
  CheckWithin(dump, arguments.from_s, "--from");
  // It runs on a thread of its own, and so needs a reader of its own.
  options.services.emplace(kMissionFilesService,
                           [path = dump.path()](const std::string& /*argument*/) {
                             Dump whole(path);
                             return ZipMissionFiles(RecordedResults(whole));
                           });
  Player player(dump);
  player.Seek(arguments.from_s);
  ReplayControls controls(player, dump, speed);
  CatchInterruptions();
  const BufferServer server(player.store(), std::move(options));
  AnnounceEndpoint(server);

  const SteadyClock clock;
  for (double last_s = 0; !Interrupted();) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
    const double now_s = clock.NowS();
    controls.Cycle(now_s - std::exchange(last_s, now_s));
  }
}

}  // namespace

void AddReplayCommand(Command program) {
  Command command = program.Subcommand(
      "replay", "Serve a recorded mission as if it were the robot, or check its decisions",
      "kelpie replay mission.mcap --from 60 --speed 4\n"
      "  kelpie replay mission.mcap --verify --set behavior.unfinished_bonus=0");
  const auto arguments = std::make_shared<ReplayArguments>();
  command.Required("DUMP", arguments->dump, kDumpHelp);
  command.Optional("--speed", arguments->speed, "Times real time; 0 starts paused");
  command.Optional("--from", arguments->from_s, "Where to start, in seconds on the robot's clock");
  command.Flag("--verify", arguments->verify,
               "Make every decision again from its recorded inputs, and report what differs");
  arguments->listen.Declare(command);
  arguments->configuration.Declare(command);
  command.OnRun([arguments] { (arguments->verify ? RunVerify : ServeReplay)(*arguments); });
}

}  // namespace kelpie
