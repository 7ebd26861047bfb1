#pragma once

#include <functional>
#include <optional>

#include "buffers/modules/stepped_runner.hpp"
#include "mapping/mapping_thread.hpp"
#include "mapping/pose/dead_reckoning.hpp"
#include "mapping/pose/pose_module.hpp"
#include "test/support/wall_world.hpp"

namespace kelpie::test {

// The robot's own modules for pose and map, stepped, and fed by a WallRobot.
template <Mapper Kind>
class MappingRig {
 public:
  explicit MappingRig(WallWorld walls, const typename Kind::Config& config = {})
      : world(std::move(walls)) {
    modules.Add<DeadReckoningModule>({.name = "dead_reckoning", .period_s = 0.02});
    modules.Add<MappingThread<Kind>>({.name = "mapper", .period_s = 0.02}, MappingOptions{},
                                     config);
    modules.Add<PoseModule>({.name = "pose", .period_s = 0.02});
  }

  void Play(Readings readings) {
    if (!runner_) runner_.emplace(modules, clock_);
    if (tamper) tamper(readings);
    if (!readings.scan.ranges_m.empty()) store.Write(topics::kScan, std::move(readings.scan));
    runner_->RunFor(odometry_delay_s);
    for (const Odometry& odometry : readings.odometry) store.Write(topics::kOdometry, odometry);
    runner_->RunFor(WallRobot::kTickS - odometry_delay_s);
    if (after_tick) after_tick();
  }

  void Drive(Twist twist, double duration_s) {
    for (long ticks = std::lround(duration_s / WallRobot::kTickS); ticks > 0; --ticks) {
      Play(robot.Move(world, twist));
    }
  }
  void Wait(double duration_s) { Drive({}, duration_s); }

  void Visit(const std::vector<Vec2>& goals) {
    for (const Vec2 goal : goals) {
      while (robot.Towards(goal) != Twist{}) Play(robot.Move(world, robot.Towards(goal)));
    }
  }

  void Finish() { runner_->Finish(); }

  Grid Map() { return *store.Latest(topics::kMap); }
  MapperStatus Status() { return *store.Latest(topics::kMapperStatus); }
  Pose2 Believed() { return InMap(*store.Latest(topics::kPose)); }
  double ErrorM() { return Distance(Believed().position(), robot.pose().position()); }
  double WallsTrue() { return world.ShareOnWalls(Map()); }
  std::uint8_t CellAt(Vec2 place) {
    const Sample<Grid> map = store.Latest(topics::kMap);
    return ValueAt(*map, map->frame.CellAt(place));
  }

 private:
  SteppedClock clock_;

 public:
  WallWorld world;
  WallRobot robot;
  BufferStore store{clock_};
  ModuleSet modules{store};               // Add to them before the first move.
  std::function<void(Readings&)> tamper;  // A scan whose ranges it removes is lost.
  std::function<void()> after_tick;
  double odometry_delay_s = 0;

 private:
  std::optional<SteppedRunner> runner_;
};

}  // namespace kelpie::test
