#include <catch2/catch.hpp>

#include "buffers/pictures/jpeg.hpp"
#include "sensors/sensor_thread.hpp"
#include "sensors/sim/sim_color_camera.hpp"
#include "sensors/sim/sim_depth_camera.hpp"
#include "sensors/sim/sim_thermal_camera.hpp"
#include "test/support/drawn_plan.hpp"
#include "test/support/ring_scan.hpp"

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
    if (next) next->stamp_s = now_s + clock_ahead_s;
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
  double clock_ahead_s = 0;
};

// What a simulated camera sees along a corridor that is 2 m wide and has no end in sight.
template <class Camera>
typename Camera::Reading PictureOfCorridor(const typename Camera::Spec& spec) {
  const Arena corridor{.plan = test::DrawnPlan(20, 2).grid(), .start = {1, 1, 0}};
  return Camera(std::make_shared<World>(corridor, Body{}, /*seed=*/1), spec).Poll(1).value();
}

// Speeds of the robot's parts, as each reports them.
struct ReportedMotion {
  Twist tracks;
  double gyro_radps = 0;
  double pan_radps = 0;
  double max_pan_rad = 2;
};

// The complaint after one picture has come for two seconds.
template <class Image>
std::string ComplaintAtRepeats(Topic<Image> topic, const Image& image,
                               const ReportedMotion& motion) {
  GuardBench camera(topic);
  std::string complaint;
  for (int i = 0; i < 20; ++i) {
    const double now_s = camera.now_s;
    camera.store.Write(topics::kOdometry, {.pose = Advance({}, motion.tracks, now_s)});
    camera.store.Write(topics::kAttitude, {.yaw_rad = motion.gyro_radps * now_s});
    camera.store.Write(topics::kHead,
                       {.pan_rad = motion.pan_radps * now_s, .max_pan_rad = motion.max_pan_rad});
    complaint = camera.Give(image);
  }
  if (complaint.empty()) CHECK(camera.published().sequence == 20);
  return complaint;
}

constexpr std::string_view kFrozen = "its readings are frozen";

TEST_CASE("A laser or a gyro that repeats itself is frozen, however slowly the robot moves") {
  const auto complaint = [](auto topic, const auto& reading, Twist tracks) {
    GuardBench device(topic);
    std::string last;
    for (int i = 0; i < 40; ++i) {
      device.store.Write(topics::kOdometry,
                         {.pose = Advance({}, tracks, device.now_s), .twist = tracks});
      last = device.Give(reading);
    }
    return last;
  };
  const LaserScan scan = test::RingScan(0, 3);
  CHECK(complaint(topics::kScan, scan, {0.02, 0}) == kFrozen);
  CHECK(complaint(topics::kScan, scan, {0, 0.1}) == kFrozen);
  CHECK(complaint(topics::kScan, scan, {}).empty());
  CHECK(complaint(topics::kAttitude, Attitude{}, {0.3, 0.1}) == kFrozen);
  CHECK(complaint(topics::kAttitude, Attitude{}, {0.3, 0}).empty());
}

TEST_CASE("A colour picture that repeats is frozen only while the view truly turns") {
  const ColorImage image = PictureOfCorridor<SimColorCamera>({});
  const auto complaint = [&](const ReportedMotion& motion) {
    return ComplaintAtRepeats(topics::kColorImage, image, motion);
  };
  CHECK(complaint({.tracks = {0, 0.2}, .gyro_radps = 0.2}) == kFrozen);
  CHECK(complaint({.pan_radps = 0.2}) == kFrozen);

  CHECK(complaint({}).empty());
  CHECK(complaint({.gyro_radps = 0.04}).empty());                    // A drift.
  CHECK(complaint({.tracks = {0.3, 0.5}}).empty());                  // Off the ground.
  CHECK(complaint({.gyro_radps = 0.5, .pan_radps = -0.5}).empty());  // The head holds its aim.
  CHECK(complaint({.pan_radps = 0.5, .max_pan_rad = 0}).empty());    // A thermopile's sweep.
}

TEST_CASE("A dark room is not a frozen camera, even with a caption in the picture") {
  Raster dark{.width = 64, .height = 48, .bytes = Bytes(64 * 48, 16)};
  for (int i = 0; i < 64 * 8; i += 3) dark.bytes[i] = 255;
  const ColorImage image{.jpeg = EncodeJpeg(dark, /*quality=*/85)};
  CHECK(ComplaintAtRepeats(topics::kColorImage, image, {.pan_radps = 0.5}).empty());
}

TEST_CASE("A noisy depth picture that repeats is frozen while the view turns or advances") {
  const DepthImage image = PictureOfCorridor<SimDepthCamera>({});
  CHECK(ComplaintAtRepeats(topics::kDepthImage, image, {.tracks = {0.2, 0}}) == kFrozen);
  CHECK(ComplaintAtRepeats(topics::kDepthImage, image, {.pan_radps = 0.2}) == kFrozen);
  CHECK(ComplaintAtRepeats(topics::kDepthImage, image, {}).empty());
}

TEST_CASE("A depth camera without noise sees a corridor alike all along, and is not frozen") {
  const DepthImage image = PictureOfCorridor<SimDepthCamera>({.noise_m = 0, .noise_share = 0});
  CHECK(ComplaintAtRepeats(topics::kDepthImage, image, {.tracks = {0.5, 0}}).empty());
}

TEST_CASE("A frozen camera stays held back once the robot stands, until its picture changes") {
  DepthImage image = PictureOfCorridor<SimDepthCamera>({});
  GuardBench camera(topics::kDepthImage);
  camera.store.Write(topics::kOdometry, Odometry{});
  camera.Give(image);
  camera.store.Write(topics::kOdometry, {.pose = {0.1, 0, 0}});
  for (int i = 0; i < 30; ++i) camera.Give(image);
  CHECK(camera.published().sequence == 1);
  ++image.millimetres[0];
  camera.Give(image);
  CHECK(camera.published().sequence == 2);
}

TEST_CASE("A thermal picture that repeats is frozen only where it shows a camera's noise") {
  const auto repeats_passed = [](const SimThermalCamera::Spec& spec) {
    const ThermalImage image = PictureOfCorridor<SimThermalCamera>(spec);
    GuardBench camera(topics::kThermalImage);
    for (int i = 0; i < 2; ++i) camera.Give(image);
    return camera.published().sequence - 1;
  };
  CHECK(repeats_passed({}) == 0);
  CHECK(repeats_passed({.noise_c = 0}) == 1);
  CHECK(repeats_passed({.width = 40, .height = 60}) == 1);  // As from two thermopile arrays.
}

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
  const auto [speed_mps, passed] =
      GENERATE(table<double, unsigned>({{0, 100}, {0.007, 43}, {0.4, 1}}));  // 43 make 30 mm.
  GuardBench base(topics::kOdometry);
  for (int i = 0; i < 100; ++i) base.Give(Odometry{.pose = {1, 0, 0}, .twist = {speed_mps, 0}});
  CHECK(base.published().sequence == passed);
}

TEST_CASE("Wheels that creep below one count are not frozen, unless they are told to drive") {
  GuardBench base(topics::kOdometry);
  for (int i = 0; i < 600; ++i) {
    const int counted_mm = i / 10;
    base.Give(Odometry{.pose = {0.001 * counted_mm, 0, 0}, .twist = {0.001, 0}});
  }
  CHECK(base.published().sequence == 600);
  for (int i = 0; i < 10; ++i) {
    base.clock.SetNs(Clock::ToNanoseconds(base.now_s));
    base.store.Write(topics::kBaseCommand, {.twist = {0.2, 0}});
    base.Give(*base.published());
  }
  CHECK(base.published().sequence == 601);
}

TEST_CASE("One stamp from the future or the past costs one reading") {
  GuardBench base(topics::kOdometry);
  base.Give(Odometry{});
  base.clock_ahead_s = GENERATE(0.5, 1e9, -0.5, -1e9);
  CHECK(base.Give(Odometry{}) == "its clock jumped");
  CHECK(base.published().sequence == 1);
  base.clock_ahead_s = 0;
  CHECK(base.Give(Odometry{}).empty());
  CHECK(base.published()->stamp_s == base.now_s);
}

TEST_CASE("A device's clock that steps for good is put back on the robot's, with its latency") {
  GuardBench gyro(topics::kAttitude);
  gyro.clock_ahead_s = -0.05;
  gyro.Give(Attitude{});
  gyro.clock_ahead_s = GENERATE(3600.0, 1.0, -1.0, -3600.0);
  for (int i = 0; i < 5; ++i) gyro.Give(Attitude{});
  CHECK(gyro.published().sequence == 4);
  CHECK(gyro.published()->stamp_s == Approx(gyro.now_s - 0.05));
}

TEST_CASE("Readings that fall behind, or are stuck on one stamp, are never made to look fresh") {
  GuardBench gyro(topics::kAttitude);
  gyro.Give(Attitude{});
  const auto [start_s, pace] = GENERATE(table<double, double>({{0.1, 0.3}, {500, 0}, {-500, 0}}));
  for (int i = 1; i <= 50; ++i) {
    gyro.clock_ahead_s = start_s + 0.1 * pace * i - (gyro.now_s + 0.1);
    gyro.Give(Attitude{});
  }
  CHECK(gyro.now_s - gyro.published()->stamp_s > 3);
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

TEST_CASE(
    "A head that stays put is held back while it is told to turn, and until it could be back") {
  GuardBench head(topics::kHead);
  const auto tell = [&](const HeadCommand& command) {
    std::string complaint;
    for (int i = 0; i < 7; ++i) {
      head.clock.SetNs(Clock::ToNanoseconds(head.now_s));
      head.store.Write(topics::kHeadCommand, command);
      complaint = head.Give(HeadState{.max_pan_rad = 2, .max_tilt_rad = 1, .rate_radps = 4});
    }
    return complaint;
  };
  CHECK(tell({.pan_rad = 1}) == "it does not follow its commands");
  CHECK(tell({}) == "it does not follow its commands");  // It may take 1 s, and 0.7 s have passed.
  CHECK(tell({}).empty());
  CHECK(tell({.tilt_rad = -0.5}) == "it does not follow its commands");
}

TEST_CASE("Flippers that stay put against their command are named, but not at their stop") {
  const auto complaint = [](double angle_rad) {
    GuardBench flippers(topics::kFlippers);
    std::string said;
    for (int i = 0; i < 12; ++i) {
      flippers.clock.Advance(0.1);
      flippers.store.Write(topics::kBaseCommand, {.flipper_rate = 1});
      said = flippers.Give(FlipperState{.angle_rad = angle_rad, .stowed_rad = 1.5});
    }
    return said;
  };
  CHECK(complaint(1.5).empty());
  CHECK(complaint(0.5) == "they do not follow their commands");
}

TEST_CASE("A reading that is not a number never reaches a buffer") {
  GuardBench gyro(topics::kAttitude);
  CHECK(gyro.Give(Attitude{.pitch_rad = NAN}) == "its readings make no sense");
  CHECK_FALSE(gyro.published());

  GuardBench co2(topics::kCo2);
  CHECK(co2.Give(Co2Reading{.ppm = NAN}) == "its readings make no sense");
  CHECK_FALSE(co2.published());

  GuardBench depth(topics::kDepthImage);
  CHECK(depth.Give(DepthImage{.width = 8, .height = 8}) == "its readings make no sense");
  CHECK_FALSE(depth.published());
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
