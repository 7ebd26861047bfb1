#include "sensors/sim/maze.hpp"

#include <fmt/core.h>

#include "mapping/exports/output_folder.hpp"
#include "servers/commands/commands.hpp"

namespace kelpie {

void AddMazeCommand(Command program) {
  Command command = program.Subcommand("maze", "Write the files of a generated arena",
                                       "kelpie maze --seed 7 --out maze7");
  struct MazeArguments {
    std::uint64_t seed = 1;
    std::filesystem::path out;
  };
  const auto arguments = std::make_shared<MazeArguments>();
  command.Optional("--seed", arguments->seed, "Which maze");
  command.Required("--out", arguments->out, "The folder for its files");
  command.OnRun([arguments] {
    CheckFolderWritable(arguments->out);
    std::vector<NamedFile> files;
    for (const auto& [name, bytes] : GenerateMaze(arguments->seed)) files.push_back({name, bytes});
    WriteFiles(arguments->out, files);
    fmt::print("{}\n", (arguments->out / "arena.yaml").string());
  });
}

}  // namespace kelpie
