#include "sensors/drivers/ros2/robot_options.hpp"

#include "sensors/mount_options.hpp"

namespace kelpie::ros2 {
namespace {

bool ConsistsOf(const std::string& text, std::string_view punctuation) {
  return std::ranges::all_of(text, [&](unsigned char letter) {
    return std::isalnum(letter) != 0 || punctuation.find(letter) != std::string_view::npos;
  });
}

void DeclareNetwork(Options options, NetworkOptions& network) {
  options.Integer("domain", network.domain, {0, 232}, "The robot's ROS_DOMAIN_ID");
  options.Text("interface", network.interface, "The network interface; lo stays on this computer");
  options.Flag("multicast", network.multicast, "Find nodes by multicast; never done on lo");
  options.Texts("peers", network.peers, "Computers on which to look for nodes without multicast");
  for (const std::string& peer : network.peers) {
    if (peer.empty() || !ConsistsOf(peer, ".-:"))
      options.Fail("peers", "must hold hosts' addresses");
  }
}

}  // namespace

void RobotOptions::Declare(Options options) {
  DeclareNetwork(options, network);
  const auto topic = [&](std::string_view key, std::string& name, std::string_view meaning) {
    options.Text(key, name, meaning);
    if (!ConsistsOf(name, "_/"))
      options.Fail(key, "must be a topic such as /scan, or \"\" for none");
    if (!name.empty() && !name.starts_with('/')) name.insert(0, "/");
  };
  topic("scan", scan, "The topic of a LaserScan; \"\" leaves any topic out");
  topic("odometry", odometry, "The topic of an Odometry");
  topic("imu", imu, "The topic of an Imu");
  topic("cmd_vel", cmd_vel, "The topic that drives the base");
  options.Choice("cmd_vel_type", cmd_vel_type, {"auto", "twist", "twist_stamped"},
                 "With auto, what the base subscribes to");
  topic("map", map, "Where to publish the map for RViz");
  topic("tf", tf, "Where to publish the transform from the map to the odometry's frame");
  topic("tf_static", tf_static,
        "Where the mounts are published, unless the sections laser_mount and imu_mount give them");
  if (odometry.empty() && !cmd_vel.empty()) {
    options.Fail("cmd_vel", "needs `odometry`; set it to \"\" for a robot without a base");
  }
  options.Text("base_frame", base_frame, "The frame at the centre about which the robot turns");
  options.Text("map_frame", map_frame, "What to call the map's frame");
  if (options.Has("laser_mount"))
    DeclareMount(options.Section("laser_mount"), laser_mount.emplace());
  if (options.Has("imu_mount")) DeclareMount(options.Section("imu_mount"), imu_mount.emplace());
  laser.DeclareBlindSectors(options);
  DeclareHeading(options, heading);
}

}  // namespace kelpie::ros2
