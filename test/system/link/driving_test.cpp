// Driving by hand, from SDL's virtual pad through a station and a bad link to the drive level.

#include <thread>

#include <catch2/catch.hpp>

#include "behaviors/drive_level.hpp"
#include "buffers/link/buffer_server.hpp"
#include "servers/station/station.hpp"
#include "test/support/relay.hpp"
#include "test/support/ring_scan.hpp"
#include "test/support/running_robot.hpp"
#include "test/system/link/virtual_pad.hpp"

namespace kelpie {
namespace {

using Muted = test::Relay::Muted;

constexpr SDL_GameControllerButton kDeadMan = SDL_CONTROLLER_BUTTON_LEFTSHOULDER;
constexpr SDL_GameControllerAxis kSpeedAxis = SDL_CONTROLLER_AXIS_LEFTY;
constexpr Twist kFullAhead{0.5, 0};
constexpr Twist kAutonomysWish{0.2, 0};

// The robot's clock moves one drive cycle for each 20 ms or more of real time. A busy machine thus
// slows the robot along with the station, and limits on that clock still hold.
struct PadAndRobot {
  explicit PadAndRobot(PadMapping pad_mapping = {}) : mapping(std::move(pad_mapping)) {
    StartStation();
    pad.emplace();
  }

  void StartStation() {
    station.emplace(StationOptions{
        .robots = {{.endpoint = relay.endpoint()}}, .address = {.port = 0}, .joystick = mapping});
  }

  void Step() {
    for (const double end_s = LinkNowS() + DriveLevel::kPeriodS; LinkNowS() < end_s;) {
      is_frozen ? std::this_thread::sleep_for(std::chrono::milliseconds(5)) : station->Cycle();
    }
    clock.Advance(DriveLevel::kPeriodS);
    store.Write(topics::kDeadReckoning, {.stamp_s = clock.NowS()});
    store.Write(topics::kScan, test::RingScan(clock.NowS(), 3));
    store.Write(topics::kHead, {.max_pan_rad = 2, .max_tilt_rad = 1, .rate_radps = 1});
    store.Write(topics::kDriveCommand, {.twist = kAutonomysWish});
    drive.Cycle(clock.NowS());
  }

  bool Within(double limit_s, const std::function<bool()>& condition) {
    for (const double end_s = clock.NowS() + limit_s; !condition(); Step()) {
      if (clock.NowS() > end_s - 1e-6) return false;
    }
    return true;
  }

  bool Reaches(Twist twist, double limit_s) {
    return Within(limit_s, [&] { return commanded() == twist; });
  }

  bool Keeps(Twist twist, double duration_s) {
    return !Within(duration_s, [&] { return commanded() != twist; });
  }

  // Repeats the gesture, as a hand would, since the link may not be up yet.
  bool Tries(const std::function<void()>& gesture, const std::function<bool()>& condition) {
    for (int attempt = 0; attempt < 60; ++attempt) {
      gesture();
      if (Within(0.5, condition)) return true;
    }
    return false;
  }

  void Pause() {
    Within(0.1, [] { return false; });
  }

  void Grip() {
    pad->Tilt(kSpeedAxis, 0);
    pad->Release(kDeadMan);
    Pause();
    pad->Press(kDeadMan);
    Pause();
  }

  bool DriveAhead() {
    const auto push = [this] {
      Grip();
      pad->Tilt(kSpeedAxis, -1);
    };
    return Tries(push, [this] { return commanded() == kFullAhead; });
  }

  void Tap(SDL_GameControllerButton button) {
    pad->Press(button);
    Pause();
    pad->Release(button);
  }

  bool IsHeard() {
    const Sample<Joystick> joystick = store.Latest(topics::kJoystick);
    return joystick.AgeS(clock.NowS()) < 0.1;
  }

  Twist commanded() {
    const Sample<BaseCommand> command = store.Latest(topics::kBaseCommand);
    return command ? command->twist : Twist{};
  }
  Mode mode() { return store.Latest(topics::kStatus)->mode; }

  SteppedClock clock;
  BufferStore store{clock};
  Ports ports{store, "drive"};
  DriveLevel drive{ports, {}, Body{}, "test"};
  BufferServer server{store, {.endpoint = "tcp://127.0.0.1:*"}};
  test::Relay relay{server.endpoint()};
  PadMapping mapping;
  std::optional<Station> station;
  std::optional<test::VirtualPad> pad;
  bool is_frozen = false;
};

TEST_CASE_METHOD(PadAndRobot, "A steady stick keeps driving over a throttled link") {
  relay.Throttle(256e3);
  REQUIRE(DriveAhead());
  CHECK(Keeps(kFullAhead, 2));
  pad->Release(kDeadMan);
  CHECK(Reaches({}, 0.5));
}

TEST_CASE_METHOD(PadAndRobot, "At full stick a broken link halts the robot until it is centred") {
  REQUIRE(DriveAhead());
  SECTION("cut") { relay.Cut(true); }
  SECTION("mute") { relay.Mute(Muted::both); }
  SECTION("mute towards the robot") { relay.Mute(Muted::to_robot); }
  SECTION("mute towards the station") { relay.Mute(Muted::to_client); }
  REQUIRE(Reaches({}, 0.5));
  CHECK(Keeps({}, 1));

  relay.Cut(false);
  relay.Mute(Muted::nothing);
  REQUIRE(Within(30, [&] { return IsHeard() || commanded() != Twist{}; }));
  CHECK(Keeps({}, 0.5));
  CHECK(DriveAhead());
}

TEST_CASE_METHOD(PadAndRobot,
                 "At full stick a frozen station halts the robot until it is centred") {
  REQUIRE(DriveAhead());
  is_frozen = true;
  REQUIRE(Reaches({}, 0.5));
  Pause();
  is_frozen = false;
  CHECK(Keeps({}, 1));
  CHECK(DriveAhead());
}

TEST_CASE_METHOD(PadAndRobot,
                 "An unplugged pad halts the robot, and one off centre moves nothing") {
  REQUIRE(DriveAhead());
  pad.reset();
  REQUIRE(Reaches({}, 0.5));

  pad.emplace();
  pad->Tilt(kSpeedAxis, -1);
  pad->Press(kDeadMan);
  CHECK(Keeps({}, 0.5));
  pad->Release(kDeadMan);  // A new press is not enough while the axis has not rested.
  Pause();
  pad->Press(kDeadMan);
  CHECK(Keeps({}, 0.5));
  pad->Tilt(kSpeedAxis, 0);  // Nor is a rest without a new press.
  Pause();
  pad->Tilt(kSpeedAxis, -1);
  CHECK(Keeps({}, 0.5));
  CHECK(DriveAhead());
}

TEST_CASE_METHOD(PadAndRobot, "The robot halts although the dead-man's release is lost") {
  REQUIRE(DriveAhead());
  relay.Mute(Muted::to_robot);
  pad->Release(kDeadMan);
  CHECK(Reaches({}, 0.5));
  CHECK(store.Latest(topics::kJoystick)->dead_man);
}

TEST_CASE_METHOD(PadAndRobot, "The pad's stop acts in the next cycle, and outlasts the station") {
  REQUIRE(DriveAhead());
  pad->Press(SDL_CONTROLLER_BUTTON_B);
  REQUIRE(Within(30, [&] { return static_cast<bool>(store.Latest(topics::kOperatorCommand)); }));
  CHECK(Reaches({}, DriveLevel::kPeriodS));

  pad.reset();
  StartStation();
  pad.emplace();
  REQUIRE(Within(30, [&] { return !IsHeard(); }));
  REQUIRE(Tries([&] { Grip(); }, [&] { return IsHeard(); }));
  pad->Tilt(kSpeedAxis, -1);
  Tap(SDL_CONTROLLER_BUTTON_Y);
  CHECK(Keeps({}, 0.5));
  CHECK(mode() == Mode::stopped);

  store.Write(topics::kOperatorCommand, {.serial = 1, .order = Order::release});
  CHECK(Keeps({}, 0.5));
  CHECK(DriveAhead());
}

TEST_CASE_METHOD(PadAndRobot,
                 "A button toggles autonomy, and the stick overrides it in one cycle") {
  REQUIRE(DriveAhead());
  Grip();
  for (const Twist expected : {kAutonomysWish, Twist{}, kAutonomysWish}) {
    Tap(SDL_CONTROLLER_BUTTON_Y);
    REQUIRE(Reaches(expected, 30));
    Pause();
  }
  pad->Release(kDeadMan);
  pad->Tilt(kSpeedAxis, -1);
  CHECK(Keeps(kAutonomysWish, 0.3));

  Grip();
  CHECK(mode() == Mode::autonomous);
  pad->Tilt(kSpeedAxis, -1);
  REQUIRE(Within(30, [&] { return store.Latest(topics::kJoystick)->twist == kFullAhead; }));
  CHECK(Reaches(kFullAhead, DriveLevel::kPeriodS));
  CHECK(mode() == Mode::teleop);
}

TEST_CASE("The pad turns the robot, the head and the flippers as it is mapped") {
  PadAndRobot rig({.turn = {"x", "-a"}});
  REQUIRE(rig.DriveAhead());
  rig.pad->Tilt(kSpeedAxis, 0.1);  // Within the dead zone.
  rig.pad->Press(SDL_CONTROLLER_BUTTON_A);
  rig.pad->Press(SDL_CONTROLLER_BUTTON_DPAD_UP);
  rig.pad->Tilt(SDL_CONTROLLER_AXIS_RIGHTX, -1);
  rig.pad->Tilt(SDL_CONTROLLER_AXIS_RIGHTY, 1);
  REQUIRE(rig.Reaches({0, -1.5}, 30));
  CHECK(rig.store.Latest(topics::kBaseCommand)->flipper_rate == 1);
  CHECK(rig.store.Latest(topics::kHeadCommand)->pan_rad > 0);
  CHECK(rig.store.Latest(topics::kHeadCommand)->tilt_rad < 0);
}

TEST_CASE("The pad drives a whole threaded robot") {
  const test::RunningRobot robot;
  Station station({.robots = {{.endpoint = robot.endpoint()}}, .address = {.port = 0}});
  test::VirtualPad pad;
  BufferClient onlooker({.endpoint = robot.endpoint()});
  onlooker.Subscribe({.buffer = "pose"});
  double travelled_m = 0;
  const auto hold_for = [&](double duration_s) {
    for (const double end_s = LinkNowS() + duration_s; LinkNowS() < end_s;) {
      station.Cycle();
      for (const WireValue& value : onlooker.Poll(0).values) {
        if (const auto pose = MessageIn<Pose>(value)) travelled_m = pose->x;
      }
    }
  };
  CHECK(test::Eventually([&] {
    pad.Release(kDeadMan);
    pad.Tilt(kSpeedAxis, 0);
    hold_for(0.2);
    pad.Press(kDeadMan);
    pad.Tilt(kSpeedAxis, -1);
    hold_for(1);
    return travelled_m > 0.3;
  }));
}

}  // namespace
}  // namespace kelpie
