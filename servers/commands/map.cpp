#include <algorithm>

#include <fmt/format.h>

#include "mapping/exports/mission_files.hpp"
#include "schemas/support/input_error.hpp"
#include "servers/cli/configuration_arguments.hpp"
#include "servers/cli/progress_bar.hpp"
#include "servers/commands/commands.hpp"
#include "servers/offline/map_log.hpp"

namespace kelpie {
namespace {

struct MapArguments {
  std::filesystem::path log;
  std::filesystem::path out;
  std::string mapper;
  BagChoices bag;
  ConfigurationArguments configuration;
};

Configuration ConfigurationWithMapper(const MapArguments& arguments) {
  if (arguments.mapper.empty()) return arguments.configuration.Load();
  std::vector<std::string> kinds;
  for (const PartKind& kind : MapperKinds()) kinds.push_back(kind.kind);
  if (std::ranges::count(kinds, arguments.mapper) == 0) {
    throw InputError("--mapper", fmt::format("must be one of {}, not '{}'", fmt::join(kinds, ", "),
                                             arguments.mapper));
  }
  ConfigurationArguments chosen = arguments.configuration;
  chosen.assignments.push_back("mappers.main.kind=" + arguments.mapper);
  return chosen.Load();
}

MappedLog MapShowingProgress(const std::filesystem::path& path, const BagChoices& bag,
                             const Configuration& configuration) {
  const std::unique_ptr<LogReader> log = OpenLog(path, bag);
  ProgressBar bar("Mapping");
  return MapLog(*log, path.filename().string(), configuration, [&] { bar.Show(log->Progress()); });
}

void RunMap(const MapArguments& arguments) {
  const Configuration configuration = ConfigurationWithMapper(arguments);
  CheckFolderWritable(arguments.out);
  const auto [results, status] = MapShowingProgress(arguments.log, arguments.bag, configuration);
  WriteFiles(arguments.out, MissionFiles(results));
  fmt::print(
      "Mapped {} scans into {}\n"
      "Loops closed: {}. Poor matches: {}. Scans without odometry: {}. Stamps out of order: {}.\n",
      status.scans, arguments.out.string(), status.loops_closed, status.poor_matches,
      status.scans_without_odometry, status.stamps_out_of_order);
}

}  // namespace

void AddMapCommand(Command program) {
  Command command = program.Subcommand("map", "Make a map from a recorded log",
                                       "kelpie map intel.clf.bz2 --out intel");
  const auto arguments = std::make_shared<MapArguments>();
  command.Required("LOG", arguments->log,
                   "A dump, a ROS 1 bag, a ROS 2 bag, or a CARMEN log that may be compressed");
  command.Required("--out", arguments->out, "The folder for the map and the trajectory");
  command.Optional("--mapper", arguments->mapper,
                   "slam (the default), particle_filter or belief_grid");
  command.Optional("--scan", arguments->bag.scan, "A bag's laser topic, where it has several");
  command.Optional("--odometry", arguments->bag.odometry, "A bag's odometry topic, or none");
  command.Optional("--imu", arguments->bag.imu, "A bag's IMU topic, or none");
  command.Optional(
      "--mount", arguments->bag.mount,
      "The laser's x,y,z,roll,pitch,yaw in metres and degrees, in place of a bag's own");
  arguments->configuration.Declare(command);
  command.OnRun([arguments] { RunMap(*arguments); });
}

}  // namespace kelpie
