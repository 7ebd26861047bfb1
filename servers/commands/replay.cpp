#include <fmt/core.h>

#include "servers/cli/configuration_arguments.hpp"
#include "servers/commands/commands.hpp"
#include "servers/replay/verify.hpp"

namespace kelpie {
namespace {

struct ReplayArguments {
  std::filesystem::path dump;
  bool verify = false;
  ConfigurationArguments configuration;
};

void RunVerify(Dump& dump, const ConfigurationArguments& changes) {
  const Verification verification =
      VerifyDecisions(dump, changes.LoadOver(dump.Configuration(), dump.path()));
  fmt::print("{}", InWords(verification));
  std::fflush(stdout);
  if (verification.differing_cycles > 0) throw std::runtime_error("the decisions differ");
  if (!verification.matches()) throw std::runtime_error("not all decisions could be checked");
}

void RunReplay(const ReplayArguments& arguments) {
  Dump dump(arguments.dump);
  RunVerify(dump, arguments.configuration);
}

}  // namespace

void AddReplayCommand(Command program) {
  Command command =
      program.Subcommand("replay", "Check the decisions of a recorded mission",
                         "kelpie replay mission.mcap --verify --set behavior.unfinished_bonus=0");
  const auto arguments = std::make_shared<ReplayArguments>();
  command.Required("DUMP", arguments->dump, kDumpHelp);
  command.Flag("--verify", arguments->verify,
               "Make every decision again from its recorded inputs, and report what differs");
  arguments->configuration.Declare(command);
  command.OnRun([arguments] { RunReplay(*arguments); });
}

}  // namespace kelpie
