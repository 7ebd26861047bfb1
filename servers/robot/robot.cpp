#include "servers/robot/robot.hpp"

#include <opencv2/core/utility.hpp>

#include "behaviors/gaze/gaze_module.hpp"
#include "behaviors/mission_level.hpp"
#include "behaviors/obstacles/internal/obstacles_module.hpp"
#include "behaviors/route_level.hpp"
#include "buffers/modules/health_reporter.hpp"
#include "mapping/coverage/coverage_module.hpp"
#include "mapping/pose/dead_reckoning.hpp"
#include "mapping/pose/pose_module.hpp"
#include "mapping/pose/slip_watch.hpp"
#include "mapping/terrain/leveller_module.hpp"
#include "mapping/victims/findings_module.hpp"
#include "schemas/support/input_error.hpp"
#include "sensors/sim/world.hpp"
#include "servers/hardware/equipment.hpp"
#include "servers/robot/controller.hpp"

namespace kelpie {
namespace {

// The way from a reading or an order to the motors: the base's thread and the drive cycle, and the
// dead reckoning between them.
void PrioritiseDriving(ModuleSet& modules) {
  const Buffer* odometry = modules.store().Find(topics::kOdometry.name);
  for (ModuleSet::Entry& entry : modules.entries()) {
    const std::string& name = entry.schedule.name;
    if (name == "drive" || name == "dead_reckoning" || name == odometry->writer()) {
      entry.schedule.real_time = true;
    }
  }
}

// In the order in which data flows, so that a stepped cycle carries it all the way.
void Assemble(const Configuration& configuration, Assembly& robot) {
  ControllerOptions options = *configuration.controller;
  // All that the robot is told of an arena.
  if (robot.world && options.mission.endurance.minutes == 0) {
    options.mission.endurance.minutes = robot.world->arena().minutes;
  }
  const Body& body = configuration.body;
  ModuleSet& modules = robot.modules;

  for (const Part& device : configuration.devices) device(robot);
  for (const Part& detector : configuration.detectors) detector(robot);
  modules.Add<DeadReckoningModule>({"dead_reckoning", DriveLevel::kPeriodS},
                                   DeadReckoningModule::Source::robot);
  modules.Add<GimbalModule>({"levelling", GimbalModule::kPeriodS}, options.gimbal);
  modules.Add<LevellerModule>({"level_scan", DriveLevel::kPeriodS}, options.terrain.level_scans);
  for (const Part& mapper : configuration.mappers) mapper(robot);
  modules.Add<PoseModule>({"pose", DriveLevel::kPeriodS});
  modules.Add<TerrainModule>({.name = "terrain", .period_s = 0.1, .work_s = 0.01}, options.terrain);
  modules.Add<SlipWatch>({"traction", 0.2});
  modules.Add<CoverageModule>({.name = "coverage", .period_s = 0.1, .work_s = 0.01},
                              options.coverage);
  modules.Add<FindingsModule>({"findings", 0.1}, options.victims);

  modules.Add<ObstaclesModule>({"obstacles", ObstaclesModule::kPeriodS}, body);
  modules.Add<MissionLevel>({.name = "mission", .period_s = MissionLevel::kPeriodS, .work_s = 0.2},
                            options.mission, options.route.danger, body);
  modules.Add<RouteLevel>({.name = "route", .period_s = RouteLevel::kPeriodS, .work_s = 0.1},
                          options.route);
  modules.Add<GazeModule>({"gaze", GazeModule::kPeriodS}, options.gaze, body);
  modules.Add<BehaviorLevel>({"behavior", BehaviorLevel::kPeriodS}, options.behavior, body);
  modules.Add<DriveLevel>({"drive", DriveLevel::kPeriodS}, options.drive, body,
                          configuration.robot_name);
  modules.Add<HealthReporter>({"health", 1}, modules);
  PrioritiseDriving(modules);
}

}  // namespace

Robot::Robot(const Configuration& configuration, const Clock& clock, std::shared_ptr<World> world,
             Processes processes)
    : store_(clock) {
  cv::setNumThreads(0);  // Each module has its thread already, and a pool would only spin.
  Assembly assembly{modules_, std::move(world)};
  // Those parts are assembled here too, and never run, to learn what they write.
  BufferStore remote_store(clock);
  ModuleSet remote_modules(remote_store);
  if (processes == Processes::as_configured) {
    assembly.modules_of = [&](const std::string& process) {
      return process.empty() ? &modules_ : &remote_modules;
    };
  }
  try {
    Assemble(configuration, assembly);
    for (const Buffer* buffer : remote_store.All()) {
      if (buffer->writer().empty()) continue;
      remote_outputs_.push_back(store_.Declare(buffer->name(), buffer->type()).name());
    }
    std::vector<std::string> elsewhere = configuration.link.writable;
    elsewhere.insert(elsewhere.end(), remote_outputs_.begin(), remote_outputs_.end());
    equipment_ = CompleteEquipment(modules_, elsewhere);
  } catch (const std::logic_error& conflict) {  // As when two devices write one buffer.
    throw InputError("the configuration", conflict.what());
  }
}

}  // namespace kelpie
