// ros2_peer DOMAIN twist|twist_stamped
//
// The simulated robot as a ROS 2 robot's drivers would show it, on loopback. It prints its state as
// JSON ten times a second. SIGUSR1 ends or restarts its laser's driver; SIGUSR2 steps its clock.

#include <atomic>
#include <csignal>
#include <iostream>
#include <thread>

#include <dds/dds.h>
#include <nlohmann/json.hpp>
#include <peer.h>

#include "buffers/store/clock.hpp"
#include "sensors/sim/sim_base.hpp"
#include "sensors/sim/sim_gyro.hpp"
#include "sensors/sim/sim_laser.hpp"
#include "test/drivers/rig/room.hpp"

namespace kelpie {
namespace {

constexpr double kWatchdogS = 0.5;  // As in ros2_control's diff_drive_controller.
constexpr double kLongestRunS = 900;
constexpr const char* kLoopbackOnly =
    "<General><Interfaces><NetworkInterface address='127.0.0.1'/></Interfaces>"
    "<AllowMulticast>false</AllowMulticast></General>"
    "<Discovery><ParticipantIndex>auto</ParticipantIndex>"
    "<Peers><Peer address='127.0.0.1'/></Peers></Discovery>";

std::atomic<bool> laser_runs = true;
std::atomic<int> clock_steps = 0;

char* Text(const char* text) { return const_cast<char*>(text); }

template <class Sequence, class Item>
void Lend(Sequence& sequence, std::vector<Item>& items) {
  sequence._buffer = items.data();
  sequence._length = sequence._maximum = items.size();
}

template <class Message, class Use>
void TakeEach(dds_entity_t reader, Use use) {
  dds_sample_info_t info;
  for (void* sample = nullptr; dds_take(reader, &sample, &info, 1, 1) == 1; sample = nullptr) {
    if (info.valid_data) use(*static_cast<const Message*>(sample));
    dds_return_loan(reader, &sample, 1);
  }
}

class Peer {
 public:
  Peer(int domain, bool is_stamped) : is_stamped_(is_stamped) {
    dds_create_domain(domain, kLoopbackOnly);
    participant_ = dds_create_participant(domain, nullptr, nullptr);
    odometry_ = Open(dds_create_writer, nav_msgs_msg_dds__Odometry__desc, "rt/odom", Qos::reliable);
    imu_ = Open(dds_create_writer, sensor_msgs_msg_dds__Imu__desc, "rt/imu/data", Qos::sensor);
    commands_ = Open(
        dds_create_reader,
        is_stamped ? geometry_msgs_msg_dds__TwistStamped__desc : geometry_msgs_msg_dds__Twist__desc,
        "rt/cmd_vel", Qos::reliable);
    maps_ = Open(dds_create_reader, nav_msgs_msg_dds__OccupancyGrid__desc, "rt/map", Qos::latched);
    tf_ = Open(dds_create_reader, tf2_msgs_msg_dds__TFMessage__desc, "rt/tf", Qos::reliable);

    // The laser hangs upside down from a mast that faces left, and looks ahead. Two nodes tell it.
    const double root = std::sqrt(0.5);
    PublishStatic({{Head(0, "base_link"), Text("mast"), {0.1, 0, 0.5}, {0, 0, root, root}},
                   {Head(0, "base_link"), Text("imu_link"), {}, {0, 0, 0, 1}}});
    PublishStatic({{Head(0, "mast"), Text("laser"), {0, -0.05, -0.1}, {root, -root, 0, 0}}});
  }

  void Cycle(double now_s) {
    Listen(now_s);
    now_s - commanded_s_ < kWatchdogS ? base_.Apply({.twist = command_}) : base_.Halt();
    if (const auto odometry = base_.Poll(now_s)) Publish(*odometry);
    if (const auto attitude = gyro_.Poll(now_s)) Publish(*attitude);
    if (!laser_runs && scans_ != 0) dds_delete(std::exchange(scans_, 0));
    if (laser_runs && scans_ == 0) {
      scans_ =
          Open(dds_create_writer, sensor_msgs_msg_dds__LaserScan__desc, "rt/scan", Qos::sensor);
    }
    if (auto scan = laser_.Poll(now_s); scan && laser_runs) Publish(*scan);
    if (printing_.Due(now_s)) Print(now_s);
  }

 private:
  enum class Qos { sensor, reliable, latched };

  template <class Create>
  dds_entity_t Open(Create create, const dds_topic_descriptor_t& type, const char* topic,
                    Qos kind) {
    const std::unique_ptr<dds_qos_t, void (*)(dds_qos_t*)> qos(dds_create_qos(), dds_delete_qos);
    dds_qset_reliability(
        qos.get(), kind == Qos::sensor ? DDS_RELIABILITY_BEST_EFFORT : DDS_RELIABILITY_RELIABLE, 0);
    dds_qset_history(qos.get(), DDS_HISTORY_KEEP_LAST, 10);
    if (kind == Qos::latched) dds_qset_durability(qos.get(), DDS_DURABILITY_TRANSIENT_LOCAL);
    const dds_entity_t entity =
        create(participant_, dds_create_topic(participant_, &type, topic, nullptr, nullptr),
               qos.get(), nullptr);
    if (entity < 0) throw std::runtime_error(std::string("cannot open ") + topic);
    return entity;
  }

  // Years off the wall clock, as on a robot without a battery for it.
  static double OwnTimeS(double now_s) { return 1e6 + now_s - 3600 * clock_steps; }

  static peer_Head Head(double now_s, const char* frame) {
    const auto [seconds, nanoseconds] =
        std::lldiv(std::llround(OwnTimeS(now_s) * 1e9), 1'000'000'000);
    return {static_cast<std::int32_t>(seconds), static_cast<std::uint32_t>(nanoseconds),
            Text(frame)};
  }

  void PublishStatic(std::vector<peer_Joint> joints) {
    tf2_msgs_msg_dds__TFMessage_ message{};
    Lend(message.joints, joints);
    dds_write(
        Open(dds_create_writer, tf2_msgs_msg_dds__TFMessage__desc, "rt/tf_static", Qos::latched),
        &message);
  }

  void Publish(const Odometry& odometry) {
    reported_ = Pose2{10, -5, 2} * odometry.pose;  // It has been driving before Kelpie came.
    const Vec2 half = Direction(reported_.yaw / 2);
    const nav_msgs_msg_dds__Odometry_ message{
        .pose = {Head(odometry.stamp_s, "odom"),
                 Text("base_link"),
                 {reported_.x, reported_.y},
                 {0, 0, half.y, half.x}},
        .twist = {odometry.twist.speed_mps, 0, 0, 0, 0, odometry.twist.turn_radps}};
    dds_write(odometry_, &message);
  }

  // Rates and acceleration, and no orientation.
  void Publish(const Attitude& attitude) {
    const Attitude before = std::exchange(attitude_, attitude);
    const sensor_msgs_msg_dds__Imu_ message{.head = Head(attitude.stamp_s, "imu_link"),
                                            .orientation_covariance = {-1},
                                            .rates = {0, 0,
                                                      WrapAngle(attitude.yaw_rad - before.yaw_rad) /
                                                          (attitude.stamp_s - before.stamp_s)},
                                            .acceleration = {0, 0, 9.81}};
    dds_write(imu_, &message);
  }

  void Publish(LaserScan& scan) const {
    const auto first = static_cast<float>(scan.angle_min_rad);
    sensor_msgs_msg_dds__LaserScan_ message{
        .head = Head(scan.stamp_s, "laser"),
        .angle_min_max_increment = {first, -first, static_cast<float>(scan.angle_increment_rad)},
        .time_increment_and_scan_time = {static_cast<float>(scan.sweep_s /
                                                            (scan.ranges_m.size() - 1)),
                                         0.1F},
        .range_min_max = {scan.range_min_m, scan.range_max_m}};
    Lend(message.ranges, scan.ranges_m);
    dds_write(scans_, &message);
  }

  void Listen(double now_s) {
    const auto obey = [&](const double* twist) {
      command_ = {twist[0], twist[5]};
      commanded_s_ = now_s;
      ++commands_heard_;
    };
    if (is_stamped_) {
      TakeEach<geometry_msgs_msg_dds__TwistStamped_>(commands_, [&](const auto& message) {
        const double age_s = OwnTimeS(now_s) - message.head.sec - 1e-9 * message.head.nanosec;
        if (std::abs(age_s) < kWatchdogS) obey(message.twist);
      });
    } else {
      TakeEach<geometry_msgs_msg_dds__Twist_>(commands_,
                                              [&](const auto& message) { obey(message.twist); });
    }
    TakeEach<nav_msgs_msg_dds__OccupancyGrid_>(maps_, [&](const auto& map) {
      const std::span cells(map.cells._buffer, map.cells._length);
      if (cells.size() != map.width * map.height || map.head.frame != std::string_view("map"))
        return;
      free_m2_ = map.resolution * map.resolution *
                 std::ranges::count_if(cells, [](int cell) { return cell <= 50; });
    });
    TakeEach<tf2_msgs_msg_dds__TFMessage_>(tf_, [&](const auto& message) {
      const peer_Joint& joint = message.joints._buffer[0];
      if (joint.child != std::string_view("odom")) return;
      map_from_odom_ = {joint.translation[0], joint.translation[1],
                        2 * std::atan2(joint.rotation_xyzw[2], joint.rotation_xyzw[3])};
    });
  }

  void Print(double now_s) {
    const Truth truth = world_->At(now_s);
    const Pose2 from_start = Between(world_->arena().start, truth.pose);
    const nlohmann::json state{
        {"speed_mps", std::abs(truth.twist.speed_mps) + std::abs(truth.twist.turn_radps)},
        {"x", truth.pose.x},
        {"contacts", world_->contacts()},
        {"commands", commands_heard_},
        {"commanded_mps", std::abs(command_.speed_mps) + std::abs(command_.turn_radps)},
        {"free_m2", free_m2_},
        {"tf_error_m", Distance((map_from_odom_ * reported_).position(), from_start.position())}};
    std::cout << state << '\n' << std::flush;
  }

  bool is_stamped_;
  std::shared_ptr<World> world_ = std::make_shared<World>(test::PartedRoom(), Body{}, /*seed=*/1);
  SimBase base_{world_, {}};
  SimGyro gyro_{world_, {}};
  SimLaser laser_{world_, {.mount = {.x = 0.15, .z = 0.4, .roll = kPi}}};
  Ticker printing_{/*rate_hz=*/10};
  dds_entity_t participant_ = 0;
  dds_entity_t odometry_ = 0;
  dds_entity_t imu_ = 0;
  dds_entity_t scans_ = 0;
  dds_entity_t commands_ = 0;
  dds_entity_t maps_ = 0;
  dds_entity_t tf_ = 0;
  Attitude attitude_;
  Pose2 reported_;
  Pose2 map_from_odom_;
  Twist command_;
  double commanded_s_ = 0;
  int commands_heard_ = 0;
  double free_m2_ = 0;
};

}  // namespace
}  // namespace kelpie

int main(int argc, char** argv) {
  using namespace kelpie;
  if (argc != 3) return 2;
  std::signal(SIGUSR1, [](int /*signal*/) { laser_runs = !laser_runs; });
  std::signal(SIGUSR2, [](int /*signal*/) { ++clock_steps; });
  Peer peer(std::stoi(argv[1]), argv[2] == std::string_view("twist_stamped"));
  for (const SteadyClock clock; clock.NowS() < kLongestRunS;) {
    peer.Cycle(clock.NowS());
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}
