#include <catch2/catch.hpp>

#include "sensors/sensor_thread.hpp"

namespace kelpie {
namespace {

template <class Message>
class Scripted {
 public:
  using Reading = Message;

  explicit Scripted(std::optional<Reading>& next) : next_(&next) {}
  std::optional<Reading> Poll(double /*now_s*/) { return std::exchange(*next_, std::nullopt); }

 private:
  std::optional<Reading>* next_;
};

// One device under its thread, ten cycles a second.
template <class Reading>
struct GuardBench {
  explicit GuardBench(Topic<Reading> readings)
      : topic(readings), thread(ports, Scripted<Reading>(next), readings) {}

  // Returns the complaint, if any.
  std::string Give(std::optional<Reading> reading) {
    now_s += 0.1;
    next = std::move(reading);
    if (next) next->stamp_s = now_s;
    thread.Cycle(now_s);
    return thread.fault();
  }
  Sample<Reading> published() { return store.Latest(topic); }

  SteppedClock clock;
  BufferStore store{clock};
  Ports ports{store, "device"};
  Topic<Reading> topic;
  std::optional<Reading> next;
  SensorThread<Scripted<Reading>> thread;
  double now_s = 0;
};

TEST_CASE("Equal scans pass while the robot stands, and are frozen once it has moved") {
  GuardBench laser(topics::kScan);
  LaserScan scan{.range_max_m = 5, .ranges_m = {1, NAN, 2}};
  for (int i = 0; i < 20; ++i) CHECK(laser.Give(scan).empty());
  CHECK(laser.published().sequence == 20);

  laser.store.Write(topics::kOdometry, {.twist = {0.3, 0}});
  laser.Give(scan);
  laser.store.Write(topics::kOdometry, Odometry{});
  for (int i = 0; i < 10; ++i) laser.Give(scan);
  CHECK(laser.Give(scan) == "its readings are frozen");
  CHECK(laser.published().sequence == 20);

  scan.ranges_m[0] = 0.99F;
  CHECK(laser.Give(scan).empty());
  CHECK(laser.published().sequence == 21);
}

TEST_CASE("Scans of an empty hall are alike, and are not frozen") {
  GuardBench laser(topics::kScan);
  laser.store.Write(topics::kOdometry, {.twist = {0.3, 0}});
  for (int i = 0; i < 20; ++i)
    laser.Give(LaserScan{.range_max_m = 5, .ranges_m = {INFINITY, INFINITY}});
  CHECK(laser.published().sequence == 20);
}

TEST_CASE("A base that reports a speed and gets nowhere is frozen, and one that stands is not") {
  const double speed_mps = GENERATE(0.0, 0.01, 0.4);
  GuardBench base(topics::kOdometry);
  for (int i = 0; i < 5; ++i) base.Give(Odometry{.pose = {1, 0, 0}, .twist = {speed_mps, 0}});
  CHECK(base.published().sequence == (speed_mps == 0 ? 5 : 1));
}

TEST_CASE("A base whose position jumps is carried on from where it was") {
  GuardBench base(topics::kOdometry);
  base.Give(Odometry{.pose = {4, 0, 0}});
  CHECK(base.Give(Odometry{.pose = {0, 0, kPi / 2}}) == "its position jumped");
  CHECK(base.Give(Odometry{.pose = {0, 0.05, kPi / 2}}).empty());
  CHECK(base.published()->pose.x == Approx(4.05));
  CHECK(base.published()->pose.yaw == Approx(0).margin(1e-9));
}

TEST_CASE("A gyro's jump is left out, and its passing of half a turn is not") {
  GuardBench gyro(topics::kAttitude);
  gyro.Give(Attitude{.yaw_rad = 3.1});
  CHECK(gyro.Give(Attitude{.yaw_rad = -3.1}).empty());
  CHECK(gyro.Give(Attitude{.yaw_rad = 0}) == "its heading jumped");
  gyro.Give(Attitude{.yaw_rad = 0.1});
  CHECK(gyro.published()->yaw_rad == Approx(-3));
}

TEST_CASE("A head that stays put is held back only for as long as it is told to turn") {
  GuardBench head(topics::kHead);
  const auto tell = [&](const HeadCommand& command) {
    std::string complaint;
    for (int i = 0; i < 7; ++i) {
      head.clock.SetNs(Clock::ToNanoseconds(head.now_s));
      head.store.Write(topics::kHeadCommand, command);
      complaint = head.Give(HeadState{.max_pan_rad = 2, .max_tilt_rad = 1});
    }
    return complaint;
  };
  CHECK(tell({.pan_rad = 1}) == "it does not follow its commands");
  CHECK(tell({}).empty());
  CHECK(tell({.tilt_rad = -0.5}) == "it does not follow its commands");
}

TEST_CASE("A reading that is not a number never reaches a buffer") {
  GuardBench gyro(topics::kAttitude);
  CHECK(gyro.Give(Attitude{.pitch_rad = NAN}) == "its readings make no sense");
  CHECK_FALSE(gyro.published());
}

TEST_CASE("A device is silent after four of its usual gaps, and at least a second") {
  const auto [gap_s, limit_s] = GENERATE(std::pair{0.1, 1.0}, std::pair{3.0, 12.0});
  SilenceWatch watch;
  watch.NoteReading(0);
  CHECK_FALSE(watch.IsSilent(100));  // Some devices speak only once.
  watch.NoteReading(gap_s);
  CHECK_FALSE(watch.IsSilent(gap_s + limit_s - 0.01));
  CHECK(watch.IsSilent(gap_s + limit_s + 0.01));
}

}  // namespace
}  // namespace kelpie
