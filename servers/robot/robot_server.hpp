#pragma once

#include <optional>

#include "buffers/link/buffer_server.hpp"
#include "buffers/modules/threaded_runner.hpp"
#include "mapping/exports/results_gatherer.hpp"
#include "servers/record/mission_clock.hpp"
#include "servers/record/mission_record.hpp"
#include "servers/robot/robot.hpp"

namespace kelpie {

class Resumption;

// A robot at work in real time, with its buffers served and recorded.
class RobotServer {
 public:
  // `world` is null for a real robot, and `resumption` for a new mission. Throws InputError.
  RobotServer(const Configuration& configuration, const std::shared_ptr<World>& world,
              ServerOptions options, RecordPlan plan, Resumption* resumption = nullptr);

  // Halts the modules, and writes the mission's files.
  void Finish();

  BufferStore& store() { return robot_.store(); }
  const Equipment& equipment() const { return robot_.equipment(); }
  const BufferServer& server() const { return *server_; }

 private:
  ServerOptions Completed(ServerOptions options, const std::string& robot_name);
  void CatchUp(Resumption& resumption);

  MissionClock clock_;
  Robot robot_;
  ResultsGatherer results_;  // For downloads, which may begin before record_ exists.
  std::optional<BufferServer> server_;
  std::optional<MissionRecord> record_;
  std::optional<ThreadedRunner> runner_;
};

}  // namespace kelpie
