#pragma once

// The devices of a ROS 2 robot, for SensorThread and ActuatorThread.

#include "sensors/drivers/common/steady_odometry.hpp"
#include "sensors/drivers/ros2/feed.hpp"

namespace kelpie::ros2 {

class Laser {
 public:
  using Reading = LaserScan;

  explicit Laser(const std::shared_ptr<Session>& session)
      : feed_(session, session->options().scan, kScanType) {}

  std::optional<LaserScan> Poll(double now_s);
  const DeviceReport& Report() const { return feed_.report(); }

 private:
  Feed feed_;
};

class Imu {
 public:
  using Reading = Attitude;

  explicit Imu(const std::shared_ptr<Session>& session)
      : feed_(session, session->options().imu, kImuType), estimator_(session->options().heading) {}

  std::optional<Attitude> Poll(double now_s);
  const DeviceReport& Report() const { return feed_.report(); }

 private:
  Feed feed_;
  AttitudeEstimator estimator_;
};

// Publishes nothing until its first command, and zero at its end.
class Base {
 public:
  using Reading = Odometry;
  using Command = BaseCommand;

  explicit Base(const std::shared_ptr<Session>& session)
      : feed_(session, session->options().odometry, kOdometryType) {}

  std::optional<Odometry> Poll(double now_s);
  void Apply(const BaseCommand& command) { wanted_ = command.twist; }
  void Halt();
  const DeviceReport& Report() const { return feed_.report(); }

 private:
  void FindListener(double now_s);
  void Send(Twist twist);

  Feed feed_;
  SteadyOdometry odometry_;
  std::unique_ptr<Publisher> commands_;
  std::string command_type_;
  std::optional<Twist> wanted_;
  Twist sent_;
  double now_s_ = 0;
  double send_s_ = 0;
  double look_s_ = 0;
  std::optional<double> heard_s_;
};

}  // namespace kelpie::ros2
