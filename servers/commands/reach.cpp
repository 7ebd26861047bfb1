#include <fmt/core.h>

#include "mapping/exports/mission_files.hpp"
#include "mapping/volume/reachability.hpp"
#include "schemas/support/input_error.hpp"
#include "schemas/support/read_file.hpp"
#include "servers/cli/configuration_arguments.hpp"
#include "servers/commands/commands.hpp"

namespace kelpie {
namespace {

struct ReachArguments {
  std::filesystem::path octree;
  Vec3 start;
  std::filesystem::path out;
  ConfigurationArguments configuration;
};

void RunReach(const ReachArguments& arguments) {
  constexpr std::size_t kMaxOctreeBytes = 256 << 20;
  if (!std::isfinite(Length3(arguments.start))) throw InputError("X Y", "must be finite numbers");
  const Body body = arguments.configuration.Load().body;
  CheckFolderWritable(arguments.out);
  const std::string text = ReadFile(arguments.octree, kMaxOctreeBytes);
  const std::optional<Reachability> reach =
      FindReachable(ReadOctree(Bytes(text.begin(), text.end()), arguments.octree.string()),
                    arguments.start, {.headroom_m = body.height_m, .step_m = body.climb_m});
  if (!reach) {
    throw InputError(arguments.octree.string(), fmt::format("has no ground within 1 m of {} {}",
                                                            arguments.start.x, arguments.start.y));
  }
  const std::vector<NamedFile> files{
      {"reachable.yaml", FormatMapYaml(reach->map.frame, "reachable.pgm")},
      {"reachable.pgm", FormatMapPgm(reach->map)}};
  WriteFiles(arguments.out, files);
  fmt::print(
      R"({{"start":[{:.3f},{:.3f},{:.3f}],"ground_m2":{:.2f},"reachable_m2":{:.2f},"lowest_m":{:.2f},"highest_m":{:.2f}}})"
      "\n",
      reach->start.x, reach->start.y, reach->start.z, reach->ground_m2, reach->reachable_m2,
      reach->lowest_m, reach->highest_m);
}

}  // namespace

void AddReachCommand(Command program) {
  Command command =
      program.Subcommand("reach", "Map the ground that the robot can reach in an OctoMap",
                         "kelpie reach map.bt 0 0 --out reach --set robot.climb_m=0.2");
  const auto arguments = std::make_shared<ReachArguments>();
  command.Required("OCTREE", arguments->octree, "A .bt file");
  command.Required("X", arguments->start.x, "Where the robot starts, in metres");
  command.Required("Y", arguments->start.y, "Where the robot starts, in metres");
  command.Optional("--z", arguments->start.z, "Chooses the storey");
  command.Required("--out", arguments->out, "The folder for reachable.yaml and reachable.pgm");
  arguments->configuration.Declare(command);
  command.OnRun([arguments] { RunReach(*arguments); });
}

}  // namespace kelpie
