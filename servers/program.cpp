#include "servers/program.hpp"

#include "buffers/modules/signal_stack.hpp"
#include "servers/commands/commands.hpp"

namespace kelpie {

int RunProgram(int argc, const char* const* argv,
               const std::function<void(Command)>& add_commands) {
  const SignalStack signal_stack;
  const CommandOutline kelpie{.name = "kelpie",
                              .summary = "The software of a search-and-rescue ground robot",
                              .example = "kelpie demo"};
  return RunCommandLine(argc, argv, kelpie, [&](Command program) {
    AddDemoCommand(program);
    AddRobotCommand(program);
    AddStationCommand(program);
    AddSendCommand(program);
    AddBuffersCommand(program);
    AddCheckCommand(program);
    AddProbeCommand(program);
    AddConfigCommand(program);
    AddKeygenCommand(program);
    AddProcessCommand(program);
    AddTrialCommand(program);
    AddCampaignCommand(program);
    AddMazeCommand(program);
    AddMapCommand(program);
    AddPlanCommand(program);
    AddReachCommand(program);
    AddDetectCommand(program);
    AddReplayCommand(program);
    AddWhyCommand(program);
    AddDumpCommand(program);
    AddExportCommand(program);
    if (add_commands) add_commands(program);
  });
}

}  // namespace kelpie
