// What goes wrong in the field, for every driver on a line.

#include <catch2/catch.hpp>

#include "schemas/support/random.hpp"
#include "sensors/drivers/co2/mhz19.hpp"
#include "sensors/drivers/lasers/hokuyo.hpp"
#include "sensors/drivers/lasers/rplidar.hpp"
#include "sensors/drivers/pioneer/pioneer.hpp"
#include "sensors/drivers/xsens/xsens.hpp"
#include "test/drivers/rig/wired.hpp"

namespace kelpie {
namespace {

using Catch::Contains;
using test::Cable;
using test::Wired;

using WiredHokuyo = Wired<Hokuyo, test::HokuyoModel>;
using WiredRplidar = Wired<Rplidar, test::RplidarModel>;
using WiredXsens = Wired<Xsens, test::XsensModel>;

struct SerialHokuyo : WiredHokuyo {
  SerialHokuyo() { model.baud = 19200; }
};
struct OldXsens : WiredXsens {
  OldXsens() { model.is_old = true; }
};
struct WarmMhz19 : Wired<Mhz19, test::Mhz19Model> {
  WarmMhz19() { spec.protocol.warm_up_s = 0; }
};
struct WiredPioneer : Wired<Pioneer, test::PioneerModel> {
  void Drive(Twist twist, double duration_s) {
    device().Apply({.twist = twist});
    RunFor(duration_s);
  }
};

using EveryDriver = std::tuple<WiredHokuyo, SerialHokuyo, WiredRplidar, WiredXsens, OldXsens,
                               WiredPioneer, WarmMhz19>;

template <class Rig>
bool StampsRise(const Rig& rig) {
  return std::ranges::adjacent_find(rig.readings, [](const auto& a, const auto& b) {
           return b.stamp_s <= a.stamp_s;
         }) == rig.readings.end();
}

TEMPLATE_LIST_TEST_CASE("A device that is absent at the start is down until it comes", "",
                        EveryDriver) {
  TestType rig;
  rig.cable.state = GENERATE(Cable::State::unplugged, Cable::State::cut);
  rig.RunFor(60);
  CHECK_THAT(rig.fault, Contains(rig.cable.state == Cable::State::cut ? "answers on" : "has gone"));
  CHECK_FALSE(rig.device().Report().up);
  rig.cable.state = Cable::State::whole;
  CHECK(rig.DeliversWithin(3));
  CHECK(rig.fault.empty());
  CHECK(rig.device().Report().outages == 0);
}

TEMPLATE_LIST_TEST_CASE("A cable pulled in mid-message is noticed, and mended within 3 s", "",
                        EveryDriver) {
  const auto state = GENERATE(Cable::State::unplugged, Cable::State::cut);
  const bool loses_power = GENERATE(false, true);
  TestType rig;
  REQUIRE(rig.DeliversWithin(3));
  // The cable comes back at every point of the search for the baud rate.
  std::uint64_t outages = 0;
  for (int tenths = 30; tenths < 56; ++tenths) {
    do {
      rig.Poll();
      rig.TickModel();
    } while (rig.cable.to_host.empty());
    rig.cable.to_host.resize(rig.cable.to_host.size() / 2);
    rig.Poll();
    rig.cable.state = state;
    rig.RunFor(tenths / 10.0);
    REQUIRE_FALSE(rig.fault.empty());
    REQUIRE(rig.device().Report().outages == ++outages);
    if (loses_power) rig.model = TestType().model;
    rig.cable.state = Cable::State::whole;
    REQUIRE(rig.DeliversWithin(3));
    REQUIRE(rig.fault.empty());
  }
  CHECK(StampsRise(rig));
}

TEMPLATE_LIST_TEST_CASE("Garbage on the line is counted and skipped", "", EveryDriver) {
  TestType clean;
  TestType rig;
  clean.RunFor(3);
  rig.RunFor(3);
  CHECK(rig.device().Report().skipped_bytes == 0);
  Random random(1, "garbage");
  constexpr int kBursts = 40;
  constexpr int kBytes = 23;
  for (int burst = 0; burst < kBursts; ++burst) {
    for (int i = 0; i < kBytes; ++i) rig.cable.to_host += static_cast<char>(random.Bits());
    clean.RunFor(0.73);
    rig.RunFor(0.73);
  }
  CHECK(rig.device().Report().outages == 0);
  CHECK(rig.device().Report().skipped_bytes == Approx(kBursts * kBytes).epsilon(0.25));
  CHECK(rig.readings.size() == Approx(clean.readings.size()).epsilon(0.02));
  if constexpr (std::is_same_v<TestType, WiredRplidar>) {
    int wrong = 0;
    for (const LaserScan& scan : rig.readings) {
      for (std::size_t i = 1; i + 1 < scan.ranges_m.size(); ++i) {
        wrong +=
            std::abs(scan.ranges_m[i] - 1 + Degrees(BeamBearing(scan, i)) / 1000) > 0.002 ? 1 : 0;
      }
    }
    CHECK(wrong == 0);
  }
}

TEMPLATE_LIST_TEST_CASE("Stamps keep rising and stay true when the device's clock wraps or jumps",
                        "", EveryDriver) {
  TestType rig;
  // Two seconds before a Hokuyo's wrap, an Xsens's, or an old Xsens's.
  rig.model.clock_ahead_s = GENERATE(16777.216, 429496.7296, 655.36) - 2;
  rig.RunFor(4);
  for (const double jump_s : {3600.0, -3600.0, -rig.model.clock_ahead_s, -0.5}) {
    rig.model.clock_ahead_s += jump_s;
    rig.RunFor(3);
    REQUIRE(rig.DeliversWithin(1.1));
    CHECK(rig.readings.back().stamp_s == Approx(rig.now_s - 0.07).margin(0.08));
  }
  CHECK(StampsRise(rig));
  CHECK(rig.device().Report().outages == 0);
}

TEST_CASE("A device at another baud rate is found, and the report names the rate") {
  WiredXsens rig;
  rig.spec.line.baud = 115200;
  rig.model.baud = 460800;
  REQUIRE(rig.DeliversWithin(3));
  CHECK_THAT(rig.device().Report().notes.at(0), Contains("set `baud: 460800`"));
  CHECK(rig.device().Report().skipped_bytes == 0);

  rig.model.baud = 14400;
  rig.RunFor(5);
  CHECK_THAT(rig.fault, Contains("bytes arrive") && Contains("`baud`"));
}

TEST_CASE("A Hokuyo connects from SCIP 1.1, from a running stream and from clock mode") {
  WiredHokuyo rig;
  rig.model.baud = GENERATE(0, 19200);
  const int state = GENERATE(0, 1, 2);
  rig.model.speaks_scip_1 = state == 0;
  rig.model.stream = state == 1 ? "MD0100020001000" : "";
  rig.model.in_clock_mode = state == 2;
  REQUIRE(rig.DeliversWithin(1));
  const LaserScan& scan = rig.readings[0];
  REQUIRE(scan.ranges_m.size() == 682);
  CHECK(scan.ranges_m[384 - 44] == 1.384F);
  CHECK(BeamBearing(scan, 384 - 44) == Approx(0).margin(1e-9));
  CHECK(scan.stamp_s == Approx(rig.now_s - 0.0665).margin(0.001));
  CHECK(rig.model.baud != 19200);

  rig.driver.reset();
  rig.TickModel();
  CHECK(rig.model.stream.empty());
}

TEST_CASE("A Hokuyo's stamps are even, however unevenly its scans arrive") {
  WiredHokuyo rig;
  rig.RunFor(1);
  for (int i = 0; i < 500; ++i) {
    rig.TickModel();
    if (i % 37 == 0 || i % 37 == 9) rig.Poll();
  }
  for (std::size_t i = 1; i < rig.readings.size(); ++i) {
    CHECK(rig.readings[i].stamp_s - rig.readings[i - 1].stamp_s == Approx(0.1).margin(0.01));
  }
}

TEST_CASE("A Hokuyo that is frozen, faulty or checking itself gives no scans and says why") {
  WiredHokuyo rig;
  REQUIRE(rig.DeliversWithin(1));
  const auto [status, words] = GENERATE(table<std::string, std::string>(
      {{"99", "check"}, {"55", "hardware fault (status 55)"}, {"22", "check itself"}}));
  rig.model.stream_status = status;
  rig.model.clock_is_stuck = true;
  rig.RunFor(0.2);
  CHECK_FALSE(rig.DeliversWithin(10));
  CHECK_THAT(rig.fault, Contains(words));
  rig.model.stream_status = "99";
  rig.model.clock_is_stuck = false;
  CHECK(rig.DeliversWithin(3));
  CHECK(rig.fault.empty());
}

TEST_CASE("Blind sectors fail, and those at the ends of a scan are left out") {
  WiredHokuyo rig;
  rig.spec.protocol.blind_deg = {90, -90, 10, 20};
  REQUIRE(rig.DeliversWithin(1));
  const LaserScan& scan = rig.readings[0];
  CHECK(Degrees(scan.angle_min_rad) == Approx(-90).margin(0.4));
  CHECK(scan.ranges_m.size() == Approx(512).margin(1));
  CHECK(scan.sweep_s == Approx(0.05).margin(0.001));
  CHECK(std::ranges::count_if(scan.ranges_m, [](float range_m) { return std::isnan(range_m); }) ==
        28);
}

TEST_CASE("Each family of RPLidar is spun up its own way, and stopped at the end") {
  WiredRplidar rig;
  const auto [model, has_board, speed] = GENERATE(table<int, bool, int>(
      {{0x18, false, 0}, {0x28, true, 660}, {0x28, false, 0}, {0x61, false, 600}}));
  rig.model.model = model;
  rig.model.has_motor_board = has_board;
  rig.RunFor(3);
  CHECK(rig.model.motor_speed == speed);
  for (const LaserScan& scan : rig.readings) REQUIRE(scan.ranges_m.size() == 360);
  const LaserScan& scan = rig.readings.at(10);
  CHECK(scan.ranges_m[90] == 1.090F);
  CHECK(BeamBearing(scan, 90) == Approx(-kPi / 2));
  CHECK(scan.sweep_s == Approx(0.125).margin(0.006));

  rig.driver.reset();
  rig.TickModel();
  CHECK((!rig.model.is_scanning && rig.model.dtr && rig.model.motor_speed == 0));
}

TEST_CASE("An RPLidar that reports an error is not started") {
  WiredRplidar rig;
  rig.model.health = 2;
  CHECK_FALSE(rig.DeliversWithin(3));
  CHECK_THAT(rig.fault, Contains("error 0x8001"));
}

TEST_CASE("An old Xsens that tells of the longest period and skip is given that rate") {
  WiredXsens rig;
  std::string configuration(110, '\xFF');
  configuration.replace(104, 6, {0, 4, 0, 0, 0, 0});  // It sends a quaternion alone.
  rig.Poll();
  for (const mt::Frame& frame : {mt::Frame{mt::go_to_config + 1},
                                 {mt::error, "\4"},
                                 {mt::configuration + 1, configuration},
                                 {mt::mt_data, "\x3F\x80" + std::string(14, '\0')}}) {
    rig.cable.to_host = mt::Encode(frame);
    rig.Poll();
  }
  CHECK(rig.device().Report().nominal_rate_hz == Approx(115200 / 65535.0 / 65536));
}

TEST_CASE("An Xsens of either generation is set up only where it gives no orientation") {
  WiredXsens rig;
  rig.model.is_old = GENERATE(false, true);
  rig.model.is_measuring = GENERATE(false, true);
  rig.spec.protocol.heading = GENERATE(HeadingFrom::rates, HeadingFrom::orientation);
  const bool is_unfit = GENERATE(false, true);
  if (is_unfit) {
    rig.model.mode = 2;
    rig.model.items = test::Hex("80 20 00 64");
  }
  REQUIRE(rig.DeliversWithin(1));
  rig.RunFor(2);
  CHECK((rig.model.flash_writes > 0) == is_unfit);
  CHECK(rig.readings.front().yaw_rad == 0);
  CHECK(rig.readings.back().yaw_rad == Approx(1).margin(0.01));
  CHECK(rig.readings.back().roll_rad == Approx(0.1).margin(1e-5));
}

TEST_CASE("An inertial sensor's mount is taken out, even where it gives no orientation") {
  // Upside down and facing left, on a robot that is nose down by 0.2 rad and turns left.
  const Mount mount{.roll = kPi, .yaw = kPi / 2};
  const Vec3 up{0, -std::sin(0.2), -std::cos(0.2)};
  AttitudeEstimator estimator(HeadingFrom::orientation);
  Attitude attitude;
  for (int i = 0; i <= 100; ++i) {
    attitude = *estimator.Add({.turn_radps = up, .acceleration_mps2 = up}, mount, i / 100.0);
  }
  CHECK(attitude.pitch_rad == Approx(0.2));
  CHECK(attitude.roll_rad == Approx(0).margin(1e-9));
  CHECK(attitude.yaw_rad == Approx(1));
}

TEST_CASE("A Pioneer's odometry is in metres across the wrap of its counts") {
  WiredPioneer rig;
  rig.model.subclass = GENERATE("p3at", "p3at-sh");
  REQUIRE(rig.DeliversWithin(1));
  rig.Drive({-1.2, 0}, 40);
  rig.Drive({0.3, Radians(30)}, 4);
  CHECK(rig.readings.back().twist.speed_mps == Approx(0.3).margin(0.002));
  CHECK(rig.readings.back().twist.turn_radps == Approx(Radians(30)).margin(0.005));
  rig.Drive({}, 0.3);
  const Pose2 error = Between(rig.model.odometry.pose, rig.readings.back().pose);
  CHECK(rig.readings.back().pose.x < -47);
  CHECK(Length(error.position()) < 0.002);
  CHECK(std::abs(error.yaw) < 0.002);
  CHECK(std::ranges::count(rig.model.orders, 0) == 0);  // No pulse.
}

TEST_CASE("A Pioneer keeps the distance of an outage, and does not jump when it restarts") {
  WiredPioneer rig;
  REQUIRE(rig.DeliversWithin(1));
  rig.Drive({0.5, 0}, 2);
  rig.cable.state = Cable::State::cut;
  rig.RunFor(1);
  rig.Drive({}, 3);
  CHECK(rig.model.is_starved);
  const double stood_at_m = rig.model.odometry.pose.x;
  const bool restarts = GENERATE(false, true);
  if (restarts) rig.model = {};
  const double last_heard_m = rig.readings.back().pose.x;

  rig.cable.state = Cable::State::whole;
  rig.RunFor(3);
  CHECK(rig.fault.empty());
  CHECK(rig.model.odometry.pose.x == (restarts ? 0 : stood_at_m));  // The old speed did not resume.
  CHECK(rig.readings.back().pose.x == Approx(restarts ? last_heard_m : stood_at_m).margin(0.001));
}

TEST_CASE("A Pioneer's motors come on when it is first to move, and a halt is sent at once") {
  WiredPioneer rig;
  rig.Drive({}, 2);
  CHECK((rig.model.is_open && !rig.model.motors_on));
  rig.Drive({0.4, 0}, 0.2);
  CHECK(rig.model.Motion() == Twist{0.4, 0});
  SECTION("by Halt()") { rig.device().Halt(); }
  SECTION("by its end") { rig.driver.reset(); }
  SECTION("by a command that is no number") { rig.Drive({NAN, INFINITY}, 0.05); }
  rig.TickModel();
  CHECK(rig.model.ordered == Twist{});
}

// Drives as the drive level does once a person has released that many stops.
void DriveReleased(WiredPioneer& rig, std::uint32_t releases, double duration_s) {
  rig.device().Apply({.twist = {0.4, 0}, .releases = releases});
  rig.RunFor(duration_s);
}

bool HasReported(const WiredPioneer& rig, BaseStop stop) {
  return std::ranges::count(rig.readings, stop, &Odometry::stop) > 0;
}

TEST_CASE("After a Pioneer's STOP button, only a release enables its motors") {
  WiredPioneer rig;
  rig.model.reports_press = GENERATE(true, false);
  const bool was_driving = GENERATE(true, false);  // Or else Kelpie starts while it is pressed.
  if (was_driving) DriveReleased(rig, 0, 2);
  rig.model.stop_pressed = true;
  rig.model.orders.clear();
  DriveReleased(rig, 0, 2);
  CHECK(HasReported(rig, BaseStop::button));
  CHECK_FALSE(rig.readings.back().stalled);

  rig.model.stop_pressed = false;
  SECTION("however long the robot rests") { rig.Drive({}, 10); }
  SECTION("also across a restart of the base") {
    rig.model = {};
    rig.Drive({}, 10);
  }
  DriveReleased(rig, 0, 2);
  CHECK(std::ranges::count(rig.model.orders, 4) == 0);  // ENABLE.
  CHECK(rig.model.ordered == Twist{});
  CHECK(rig.readings.back().stop == BaseStop::motors_off);

  DriveReleased(rig, 1, 2);
  CHECK(rig.model.Motion() == Twist{0.4, 0});
  CHECK(rig.readings.back().stop == BaseStop::none);
  CHECK(rig.fault.empty());
}

TEST_CASE("A release while a Pioneer's STOP button is pressed is not kept for later") {
  WiredPioneer rig;
  rig.model.reports_press = GENERATE(true, false);
  DriveReleased(rig, 0, 2);
  rig.model.stop_pressed = true;
  DriveReleased(rig, 0, 2);
  rig.readings.clear();
  DriveReleased(rig, 1, 2);
  CHECK(HasReported(rig, BaseStop::button));
  rig.model.stop_pressed = false;
  DriveReleased(rig, 1, 5);
  CHECK_FALSE(rig.model.motors_on);
}

TEST_CASE("Motors that are switched off at a Pioneer's panel stay off until a release") {
  WiredPioneer rig;
  DriveReleased(rig, 0, 2);
  rig.model.motors_on = false;
  DriveReleased(rig, 0, 0.2);
  CHECK(rig.readings.back().stop == BaseStop::motors_off);
  rig.cable.state = Cable::State::unplugged;
  DriveReleased(rig, 0, 3);
  rig.cable.state = Cable::State::whole;
  DriveReleased(rig, 0, 5);
  CHECK_FALSE(rig.model.motors_on);
  CHECK_THAT(rig.fault, Contains("release the stop"));
  DriveReleased(rig, 1, 1);
  CHECK(rig.model.motors_on);
  CHECK_FALSE(HasReported(rig, BaseStop::button));
}

TEST_CASE("A Pioneer of unknown scale is not driven until it is given one") {
  WiredPioneer rig;
  rig.model.subclass = "p3dx-sh";
  const bool is_given = GENERATE(false, true);
  if (is_given) rig.spec.protocol = {.count_mm = 1, .track_m = 0.36};
  rig.Drive({0.4, 0}, 3);
  CHECK(rig.model.motors_on == is_given);
  CHECK_THAT(rig.fault, Contains(is_given ? "" : "set `count_mm`"));
}

TEST_CASE("An MH-Z19 is up while it warms, and its readings are held back") {
  Wired<Mhz19, test::Mhz19Model> rig;
  CHECK_FALSE(rig.DeliversWithin(179));
  CHECK(rig.device().Report().up);
  CHECK_THAT(rig.device().Report().notes.at(0), Contains("800 ppm"));
  REQUIRE(rig.DeliversWithin(3));
  CHECK(rig.readings[0].ppm == 800);

  rig.cable.state = Cable::State::unplugged;
  rig.RunFor(5);
  rig.cable.state = Cable::State::whole;
  rig.model.ppm = GENERATE(410, 810);
  CHECK(rig.DeliversWithin(3) == (rig.model.ppm == 810));
  CHECK(rig.device().Report().up);
}

}  // namespace
}  // namespace kelpie
