#include "test/sensors/bags/turning_drive.hpp"

namespace kelpie::test {

RosMessage ScanAt(double time_s, const std::string& topic) {
  RosMessageBuilder scan(topic, "sensor_msgs/LaserScan", time_s);
  scan.Header(time_s, "/laser").Add(-1.0F).Add(1.0F).Add(0.5F).Add(0.01F).Add(0.1F);
  scan.Add(0.25F).Add(8.0F).Add(4U).Add(2.0F).Add(0.0F).Add(8.0F).Add(INFINITY);
  return scan.Add(0U).message();
}

RosMessage Joint(const std::string& topic, double time_s, const std::string& parent,
                 const std::string& child, const Mount& pose) {
  RosMessageBuilder joint(topic, "tf2_msgs/TFMessage", time_s);
  joint.Add(1U).Header(time_s, parent).Text(child).Vector({pose.x, pose.y, pose.z});
  return joint.Rotation(pose.roll, pose.yaw).message();
}

std::vector<RosMessage> TurningDrive(int steps) {
  std::vector<RosMessage> messages{
      Joint("/tf_static", 100, "base_link", "mast", {.x = 0.2, .z = 0.5, .yaw = kPi / 2}),
      Joint("/tf_static", 100, "mast", "laser", {.x = 0.1, .roll = kPi})};
  for (int step = 0; step < steps; ++step) {
    const double time_s = 100 + 0.1 * step;
    const Mount pose{.x = 0.05 * step, .yaw = kTurnRadps * 0.1 * step};
    RosMessageBuilder odometry("/odom", "nav_msgs/Odometry", time_s);
    odometry.Header(time_s - 50, "odom").Text("base_link").Vector({pose.x, 0, 0});
    odometry.Rotation(0, pose.yaw).Add(0.0, 36).Vector({0.5, 0, 0}).Vector({0, 0, kTurnRadps});
    RosMessageBuilder imu("/imu", "sensor_msgs/Imu", time_s);
    imu.Header(time_s, "imu").Rotation(0, 0).Add(-1.0, 9).Vector({0, 0, -kTurnRadps}).Add(0.0, 9);
    messages.insert(
        messages.end(),
        {odometry.Add(0.0, 36).message(), imu.Vector({0, 0, -9.8}).Add(0.0, 9).message(),
         Joint("/tf", time_s, "odom", "base_link", pose), ScanAt(time_s)});
  }
  return messages;
}

}  // namespace kelpie::test
