#pragma once

#include "servers/cli/command_line.hpp"

namespace kelpie {

inline constexpr const char* kDumpHelp = "A mission.mcap, or the folder that holds it";
inline constexpr const char* kMissionFolderHelp =
    "The folder for the dump and the mission's files; by default a new one in missions/";

// Each adds one command to the program, and lives in the file of that command's name.

void AddCheckCommand(Command program);
void AddProbeCommand(Command program);
void AddConfigCommand(Command program);
void AddDumpCommand(Command program);
void AddExportCommand(Command program);
void AddMapCommand(Command program);
void AddCampaignCommand(Command program);
void AddMazeCommand(Command program);
void AddReplayCommand(Command program);
void AddPlanCommand(Command program);
void AddDetectCommand(Command program);
void AddReachCommand(Command program);
void AddRobotCommand(Command program);
void AddTrialCommand(Command program);
void AddBuffersCommand(Command program);
void AddSendCommand(Command program);
void AddKeygenCommand(Command program);
void AddWhyCommand(Command program);
void AddStationCommand(Command program);
void AddDemoCommand(Command program);
void AddProcessCommand(Command program);

}  // namespace kelpie
