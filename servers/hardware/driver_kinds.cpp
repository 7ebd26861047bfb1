#include "servers/hardware/driver_kinds.hpp"

#include "schemas/messages/terrain.hpp"
#include "sensors/drivers/camera/camera_keeper.hpp"
#include "sensors/drivers/co2/mhz19.hpp"
#include "sensors/drivers/fixed_head.hpp"
#include "sensors/drivers/lasers/hokuyo.hpp"
#include "sensors/drivers/lasers/rplidar.hpp"
#include "sensors/drivers/pioneer/pioneer.hpp"
#include "sensors/drivers/ros2/devices.hpp"
#include "sensors/drivers/ros2/map_publisher.hpp"
#include "sensors/drivers/thermopile/thermopile_thread.hpp"
#include "sensors/drivers/xsens/xsens.hpp"
#include "servers/hardware/driver_kind.hpp"

namespace kelpie {
namespace {

template <class Image>
PartKind CameraDriver(std::string kind, CameraKind camera_kind, Topic<Image> buffer) {
  return {std::move(kind), [=](const std::string& name, Options options) -> Part {
            CameraOptions camera = CameraOptions::For(camera_kind);
            camera.Declare(options);
            return [=](Assembly& robot) {
              const Clock& clock = robot.modules.store().clock();
              AddDriver(robot, name, ProcessCamera<Image>(camera, clock, buffer), buffer);
            };
          }};
}

Part ThermopilePart(const std::string& name, Options options) {
  Tpa81::Spec spec;
  spec.Declare(options);
  return [=](Assembly& robot) {
    robot.modules.Add<ThermopileThread>({.name = name, .period_s = 0.02}, name, Tpa81(spec));
  };
}

Part FixedHeadPart(const std::string& name, Options options) {
  FixedHead::Spec spec;
  spec.Declare(options);
  return [=](Assembly& robot) {
    robot.modules.Add<SensorThread<FixedHead>>({name, FixedHead::kPeriodS}, FixedHead(spec),
                                               topics::kHead);
  };
}

Part Ros2Part(const std::string& name, Options options) {
  ros2::RobotOptions ros;
  ros.Declare(options);
  return [=](Assembly& robot) {
    const auto session = std::make_shared<ros2::Session>(ros);
    if (!ros.cmd_vel.empty()) {
      AddDriver(robot, name + "/base", ros2::Base(session), topics::kOdometry,
                topics::kBaseCommand);
    } else if (!ros.odometry.empty()) {
      robot.modules.Add<DriverThread<ros2::Base>>({name + "/base", kDriverPeriodS}, name + "/base",
                                                  ros2::Base(session), topics::kOdometry);
    }
    if (!ros.scan.empty()) AddDriver(robot, name + "/laser", ros2::Laser(session), topics::kScan);
    if (!ros.imu.empty()) AddDriver(robot, name + "/imu", ros2::Imu(session), topics::kAttitude);
    if (!ros.map.empty()) {
      robot.modules.Add<ros2::MapPublisher>({name + "/map", ros2::MapPublisher::kPeriodS}, session);
    }
  };
}

}  // namespace

std::vector<PartKind> WithDrivers(std::vector<PartKind> kinds) {
  const std::vector<PartKind> drivers{
      Driver<Hokuyo>("hokuyo", topics::kScan),
      Driver<Hokuyo>("inclined_hokuyo", topics::kInclinedScan),
      Driver<Rplidar>("rplidar", topics::kScan),
      Driver<Xsens>("xsens", topics::kAttitude),
      Driver<Pioneer>("p2os", topics::kOdometry, topics::kBaseCommand),
      Driver<Mhz19>("mhz19", topics::kCo2),
      {"tpa81", ThermopilePart},
      CameraDriver("color_camera", CameraKind::color, topics::kColorImage),
      CameraDriver("thermal_camera", CameraKind::thermal, topics::kThermalImage),
      {"fixed_head", FixedHeadPart},
      {"ros2", Ros2Part},
  };
  kinds.insert(kinds.end(), drivers.begin(), drivers.end());
  return kinds;
}

}  // namespace kelpie
