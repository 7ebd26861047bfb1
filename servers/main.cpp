#include "servers/commands/commands.hpp"

int main(int argc, char** argv) {
  using namespace kelpie;
  return RunCommandLine(argc, argv, [](Command program) {
    AddConfigCommand(program);
    AddCheckCommand(program);
    AddProbeCommand(program);
    AddRobotCommand(program);
    AddTrialCommand(program);
    AddMazeCommand(program);
    AddPlanCommand(program);
    AddDetectCommand(program);
    AddMapCommand(program);
    AddBuffersCommand(program);
    AddSendCommand(program);
    AddKeygenCommand(program);
    AddReplayCommand(program);
    AddDumpCommand(program);
    AddExportCommand(program);
    AddWhyCommand(program);
    AddStationCommand(program);
    AddDemoCommand(program);
    AddProcessCommand(program);
  });
}
