#include "servers/robot/robot_server.hpp"

#include "servers/cli/interruption.hpp"
#include "servers/cli/progress_bar.hpp"
#include "servers/record/resumption.hpp"
#include "servers/robot/mission_download.hpp"

namespace kelpie {

RobotServer::RobotServer(const Configuration& configuration, const std::shared_ptr<World>& world,
                         ServerOptions options, RecordPlan plan, Resumption* resumption)
    : clock_(resumption != nullptr ? resumption->start_s() : 0),
      robot_(configuration, clock_, world, Processes::as_configured),
      results_(robot_.store()) {
  // No client may take the past for the present, and no folder changes before the port is ours.
  if (resumption != nullptr) {
    plan.catch_up = [this, resumption] { CatchUp(*resumption); };
    record_.emplace(robot_.modules(), configuration, world, plan);
  }
  server_.emplace(robot_.store(), Completed(std::move(options), configuration.robot_name));
  if (record_) {
    record_->TakeOver();
  } else {
    record_.emplace(robot_.modules(), configuration, world, std::move(plan));
  }
  runner_.emplace(robot_.modules());
}

void RobotServer::CatchUp(Resumption& resumption) {
  ProgressBar bar("Restoring the map");
  resumption.CatchUp(robot_.modules(), [&](double time_s) {
    if (Interrupted()) throw std::runtime_error("interrupted; the mission is as it was");
    clock_.HoldAt(time_s);
    bar.Show(time_s / (resumption.dump().end_s() + 1));
  });
  clock_.Release();
}

void RobotServer::Finish() {
  runner_.reset();
  record_->Finish();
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
