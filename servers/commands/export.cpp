#include <fmt/core.h>

#include "mapping/exports/mission_files.hpp"
#include "servers/commands/commands.hpp"
#include "servers/replay/recorded_results.hpp"

namespace kelpie {
namespace {

struct ExportArguments {
  std::filesystem::path dump;
  std::filesystem::path out;
};

void RunExport(const ExportArguments& arguments) {
  CheckFolderWritable(arguments.out);
  Dump dump(arguments.dump);
  WriteFiles(arguments.out, MissionFiles(RecordedResults(dump)));
  fmt::print("Wrote the mission's files, as they stood at {:.1f} s, into {}\n", dump.end_s(),
             arguments.out.string());
}

}  // namespace

void AddExportCommand(Command program) {
  Command command = program.Subcommand(
      "export", "Write a mission's files from its dump, even one that is cut off",
      "kelpie export mission.mcap --out handover");
  const auto arguments = std::make_shared<ExportArguments>();
  command.Required("DUMP", arguments->dump, kDumpHelp);
  command.Required("--out", arguments->out, "The folder for the mission's files");
  command.OnRun([arguments] { RunExport(*arguments); });
}

}  // namespace kelpie
