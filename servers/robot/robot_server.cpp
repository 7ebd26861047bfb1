#include "servers/robot/robot_server.hpp"

#include "servers/robot/mission_download.hpp"

namespace kelpie {

RobotServer::RobotServer(const Configuration& configuration, const std::shared_ptr<World>& world,
                         ServerOptions options, RecordPlan plan)
    : robot_(configuration, clock_, world, Processes::as_configured),
      results_(robot_.store()),
      server_(robot_.store(), Completed(std::move(options), configuration.robot_name)),
      record_(robot_.modules(), configuration, world, std::move(plan)),
      runner_(std::in_place, robot_.modules()) {}

void RobotServer::Finish() {
  runner_.reset();
  record_.Finish();
}

ServerOptions RobotServer::Completed(ServerOptions options, const std::string& robot_name) {
  for (const std::string& name : robot_.remote_outputs()) options.link.writable.push_back(name);
  options.services.emplace(kMissionFilesService,
                           [this, robot_name](const std::string& /*argument*/) {
                             return ZipMissionFiles(results_.Gather(robot_name));
                           });
  return options;
}

}  // namespace kelpie
