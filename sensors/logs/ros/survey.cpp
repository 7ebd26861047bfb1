#include "sensors/logs/ros/survey.hpp"

#include <algorithm>
#include <array>
#include <sstream>

#include <fmt/format.h>

#include "schemas/support/input_error.hpp"
#include "schemas/support/log.hpp"
#include "sensors/logs/ros/frames.hpp"
#include "sensors/logs/ros/readings.hpp"

namespace kelpie::ros {
namespace {

constexpr std::string_view kNone = "none";

std::string Listed(const BagTopics& topics) {
  std::string list;
  for (const auto& [name, topic] : topics) {
    list += fmt::format("\n  {} ({}, {} messages)", name, topic.type, topic.messages);
  }
  return list;
}

BagTopics WithRole(BagTopics topics, Role role) {
  std::erase_if(topics, [&](const auto& entry) { return RoleOf(entry.second.type) != role; });
  return topics;
}

// Empty where there is none.
std::string ChooseTopic(const BagTopics& all, Role role, std::string_view flag,
                        const std::string& choice, const std::string& bag_name) {
  const BagTopics topics = WithRole(all, role);
  const bool optional = role != Role::scan;
  if (optional && choice == kNone) return "";
  if (choice.empty()) {
    if (topics.size() <= 1) return topics.empty() ? "" : topics.begin()->first;
    throw InputError(bag_name,
                     fmt::format("has several {0} topics. Pick one with --{0} TOPIC{1}:{2}", flag,
                                 optional ? " (or none)" : "", Listed(topics)));
  }
  for (const std::string& name : {choice, "/" + choice}) {
    if (topics.contains(name)) return name;
  }
  throw InputError(bag_name, fmt::format("--{0} {1} is not among its {0} topics:{2}", flag, choice,
                                         topics.empty() ? " it has none" : Listed(topics)));
}

Mount ParseMount(std::string text) {
  std::ranges::replace(text, ',', ' ');
  std::istringstream in(text);
  std::array<double, 6> values{};
  for (double& value : values) in >> value;
  std::string more;
  if (!in || in >> more ||
      std::ranges::any_of(values, [](double v) { return std::abs(v) > 360; })) {
    throw InputError("--mount", "must be x,y,z,roll,pitch,yaw in metres and degrees");
  }
  const auto [x, y, z, roll, pitch, yaw] = values;
  return {x, y, z, Radians(roll), Radians(pitch), Radians(yaw)};
}

// How long after their stamps one device's messages were received.
class Delay {
 public:
  void Add(const Header& header, double received_s) {
    const double delay_s = received_s - StampOf(header, received_s);
    least_s_ = std::min(least_s_.value_or(delay_s), delay_s);
  }

  bool heard() const { return least_s_.has_value(); }

  // What puts this device's stamps on the other's clock. Zero where they share one.
  double ShiftTo(const Delay& other) const {
    constexpr double kSameClockS = 1;
    const double shift_s = heard() ? *least_s_ - *other.least_s_ : 0;
    return std::abs(shift_s) > kSameClockS ? shift_s : 0;
  }

 private:
  std::optional<double> least_s_;
};

// What the first messages of the chosen topics show.
struct Sightings {
  void Add(const Scan& scan, double received_s) {
    laser_frame = scan.header.frame;
    scan_delay.Add(scan.header, received_s);
  }

  void Add(const Motion& motion, double received_s) {
    odometry_child = motion.pose.child;
    odometry_delay.Add(motion.pose.header, received_s);
  }

  void Add(const Imu& imu, double received_s) {
    imu_frame = imu.header.frame;
    imu_delay.Add(imu.header, received_s);
    imu_has_rates = imu_has_rates || imu.turn_radps != Vec3{};
    // Some drivers that know no orientation send the identity.
    imu_has_heading = imu_has_heading || (imu.has_orientation && std::abs(imu.orientation.w) != 1);
    const auto [x, y, z] = imu.acceleration_mps2;
    gravity = {gravity.x + x, gravity.y + y, gravity.z + z};
  }

  void Add(const std::vector<Transform>& transforms, double received_s) {
    for (const Transform& transform : transforms) {
      frames.Add(transform);
      joint_delays[transform.child].Add(transform.header, received_s);
    }
  }

  // The frame above the laser that /tf places in an odometry frame. Empty where there is none.
  std::string MovingFrame() const {
    const std::vector<std::string> line = frames.Ancestry(laser_frame);
    for (std::size_t i = 1; i < line.size(); ++i) {
      if (line[i].find("odom") != std::string::npos) return line[i - 1];
    }
    return "";
  }

  // The first of the frames that may be the robot's which /tf connects with the laser.
  std::optional<std::string> BaseFrame() const {
    for (const std::string& frame : std::to_array<std::string>(
             {odometry_child, MovingFrame(), "base_footprint", "base_link"})) {
      if (!frame.empty() && frames.MountOf(laser_frame, frame)) return frame;
    }
    return std::nullopt;
  }

  Frames frames;
  std::string laser_frame;
  std::string odometry_child;
  std::string imu_frame;
  Delay scan_delay;
  Delay odometry_delay;
  Delay imu_delay;
  std::map<std::string, Delay> joint_delays;
  bool imu_has_rates = false;
  bool imu_has_heading = false;
  Vec3 gravity;
};

struct ChosenTopics {
  std::string scan;
  std::string odometry;
  std::string imu;
  std::set<std::string> transforms;
};

// Reads on until all is known that the bag can tell, which is seldom long.
Sightings Watch(Bag& bag, const ChosenTopics& chosen, const std::string& name) {
  constexpr int kLeastScans = 100;
  std::set<std::string> topics = chosen.transforms;
  topics.insert({chosen.scan, chosen.odometry, chosen.imu});
  topics.erase("");
  Readings readings(bag, topics);
  Sightings seen;
  int scans = 0;
  while (const std::optional<Reading> reading = readings.Next()) {
    std::visit([&](const auto& content) { seen.Add(content, reading->received_s); },
               reading->content);
    if (std::holds_alternative<Scan>(reading->content) && ++scans >= kLeastScans &&
        (chosen.odometry.empty() || seen.odometry_delay.heard()) &&
        (chosen.imu.empty() || seen.imu_has_rates) &&
        (chosen.transforms.empty() || seen.BaseFrame())) {
      break;
    }
  }
  if (scans == 0) throw InputError(name, "has no scan that can be read. " + readings.Skipped());
  return seen;
}

void PlaceLaser(const Sightings& seen, const BagChoices& choices, const std::string& name,
                BagLayout& layout) {
  constexpr double kFarthestMountM = 10;
  const std::optional<std::string> base = seen.BaseFrame();
  if (!choices.mount.empty()) {
    layout.laser = ParseMount(choices.mount);
  } else if (base) {
    layout.laser = *seen.frames.MountOf(seen.laser_frame, *base);
    const auto [x, y, z, roll, pitch, yaw] = layout.laser;
    if (!(std::hypot(x, y) <= kFarthestMountM)) {
      throw InputError(
          name,
          fmt::format(
              "its transforms put the laser {:.0f} m from {}. Give the true place with --mount",
              std::hypot(x, y), *base));
    }
    LogInfo(fmt::format("Mount of {} on {}: {:.3f},{:.3f},{:.3f},{},{},{}", seen.laser_frame, *base,
                        x, y, z, std::lround(Degrees(roll)), std::lround(Degrees(pitch)),
                        std::lround(Degrees(yaw))));
  } else {
    LogInfo("Mount: not in the bag, so the laser counts as the robot's centre. --mount sets it");
  }
}

// Returns whether there is any.
bool UseOdometry(const Sightings& seen, const ChosenTopics& chosen, const BagChoices& choices,
                 BagLayout& layout) {
  if (!chosen.odometry.empty()) {
    layout.topics.insert(chosen.odometry);
    layout.odometry_shift_s = seen.odometry_delay.ShiftTo(seen.scan_delay);
    LogInfo("Odometry: " + chosen.odometry);
  } else if (choices.odometry != kNone && !seen.MovingFrame().empty()) {
    layout.odometry_child = seen.MovingFrame();
    layout.topics.insert(chosen.transforms.begin(), chosen.transforms.end());
    layout.odometry_shift_s = seen.joint_delays.at(layout.odometry_child).ShiftTo(seen.scan_delay);
    LogInfo("Odometry: the transforms of " + layout.odometry_child);
  } else {
    LogInfo("Odometry: none");
    return false;
  }
  if (layout.odometry_shift_s != 0) {
    LogWarning(fmt::format("odometry and the laser have different clocks: allowing for {:.1f} s",
                           layout.odometry_shift_s));
  }
  return true;
}

void UseImu(const Sightings& seen, const std::string& topic, BagLayout& layout) {
  if (!seen.imu_has_rates && !seen.imu_has_heading) {
    LogInfo(fmt::format("IMU: {} tells nothing of turning, and is left out", topic));
    return;
  }
  const std::optional<Mount> mount =
      seen.frames.MountOf(seen.imu_frame, seen.BaseFrame().value_or(seen.laser_frame));
  // Without a transform, gravity still shows which way up it is.
  const auto [x, y, z] = seen.gravity;
  layout.imu =
      mount.value_or(Mount{.roll = std::atan2(y, z), .pitch = std::atan2(-x, std::hypot(y, z))});
  layout.imu_has_rates = seen.imu_has_rates;
  layout.imu_shift_s = seen.imu_delay.ShiftTo(seen.scan_delay);
  layout.topics.insert(topic);
  LogInfo("IMU: " + topic);
}

}  // namespace

BagLayout SurveyBag(Bag& bag, const BagChoices& choices, const std::string& name) {
  const BagTopics topics = bag.Topics();
  ChosenTopics chosen{
      .scan = ChooseTopic(topics, Role::scan, "scan", choices.scan, name),
      .odometry = ChooseTopic(topics, Role::odometry, "odometry", choices.odometry, name),
      .imu = ChooseTopic(topics, Role::imu, "imu", choices.imu, name)};
  if (chosen.scan.empty()) {
    throw InputError(name, "has no sensor_msgs/LaserScan to map from. " +
                               (topics.empty() ? "It is empty" : "It holds:" + Listed(topics)));
  }
  for (const auto& [topic, about] : WithRole(topics, Role::transforms)) {
    chosen.transforms.insert(topic);
  }
  const Sightings seen = Watch(bag, chosen, name);

  BagLayout layout{.topics = {chosen.scan}};
  LogInfo("Scans: " + chosen.scan);
  PlaceLaser(seen, choices, name, layout);
  const bool has_odometry = UseOdometry(seen, chosen, choices, layout);
  if (chosen.imu.empty()) return layout;
  if (has_odometry) {
    UseImu(seen, chosen.imu, layout);
  } else {
    LogInfo(fmt::format("IMU: {} is left out, since it serves to correct odometry", chosen.imu));
  }
  return layout;
}

}  // namespace kelpie::ros
