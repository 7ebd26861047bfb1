#pragma once

#include <memory>
#include <string>
#include <vector>

#include "schemas/messages/maps.hpp"
#include "sensors/logs/ros/messages.hpp"

namespace kelpie::ros2 {

struct NetworkOptions {
  int domain = 0;
  std::string interface = "lo";
  std::vector<std::string> peers;
  bool multicast = true;  // Never on loopback.
};

// Types are named as in "sensor_msgs/msg/LaserScan".
inline constexpr std::string_view kScanType = "sensor_msgs/msg/LaserScan";
inline constexpr std::string_view kOdometryType = "nav_msgs/msg/Odometry";
inline constexpr std::string_view kImuType = "sensor_msgs/msg/Imu";
inline constexpr std::string_view kTransformsType = "tf2_msgs/msg/TFMessage";
inline constexpr std::string_view kTwistType = "geometry_msgs/msg/Twist";
inline constexpr std::string_view kTwistStampedType = "geometry_msgs/msg/TwistStamped";
inline constexpr std::string_view kGridType = "nav_msgs/msg/OccupancyGrid";

enum class Keeping {
  fleeting,  // A reader takes what comes, from any publisher. A writer offers reliability.
  latched,   // A reader that comes late still gets the last value.
};

// Another node's publisher or subscription.
struct Endpoint {
  std::string topic;
  std::string type;
  bool publishes = false;
};

class Subscriber {
 public:
  virtual ~Subscriber() = default;

  // What has arrived, oldest first, in CDR as a bag holds it.
  virtual std::vector<Bytes> Take() = 0;
};

// Use the Publish() that fits its type.
class Publisher {
 public:
  virtual ~Publisher() = default;

  virtual bool IsHeard() const = 0;
  virtual void Publish(const ros::Header& header, Twist twist) = 0;
  virtual void Publish(const ros::Header& header, const Grid& map) = 0;
  virtual void Publish(const ros::Transform& transform) = 0;
};

// Our presence in a ROS 2 graph. It is safe from any thread, and must outlive its subscribers and
// publishers. All throws are DeviceFault.
class Node {
 public:
  virtual ~Node() = default;

  virtual std::unique_ptr<Subscriber> Subscribe(const std::string& topic, std::string_view type,
                                                Keeping keeping) = 0;
  virtual std::unique_ptr<Publisher> Advertise(const std::string& topic, std::string_view type,
                                               Keeping keeping) = 0;
  virtual std::vector<Endpoint> Endpoints() = 0;
};

// Over CycloneDDS. Where that was not built in, it throws how to get it.
std::unique_ptr<Node> OpenNode(const NetworkOptions& options);

}  // namespace kelpie::ros2
