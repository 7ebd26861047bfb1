// A base that reports seldom and late, so that every other sensor is ahead of the pose.

#include <utility>

#include <catch2/catch.hpp>

#include "sensors/sim/sim_base.hpp"
#include "servers/robot/arenas.hpp"
#include "servers/robot/simulated_kind.hpp"
#include "test/support/misreported_laser.hpp"
#include "test/system/rough/rough_run.hpp"

namespace kelpie::test {
namespace {

// Each reading arrives when the next is taken.
struct LateBase {
  using Reading = Odometry;
  using Command = BaseCommand;
  using Spec = SimBase::Spec;

  LateBase(const std::shared_ptr<World>& world, const Spec& spec) : base(world, spec) {}

  void Apply(const BaseCommand& command) { base.Apply(command); }
  void Halt() { base.Halt(); }
  std::optional<Odometry> Poll(double now_s) {
    const std::optional<Odometry> taken = base.Poll(now_s);
    return taken ? std::exchange(on_its_way, taken) : std::nullopt;
  }

  SimBase base;
  std::optional<Odometry> on_its_way;
};

struct LateBaseKind {
  LateBaseKind() {
    DeviceKinds().push_back(
        Simulated<LateBase>("sim_late_base", topics::kOdometry, topics::kBaseCommand));
  }
  ~LateBaseKind() { DeviceKinds().pop_back(); }

  Assignments settings{"devices.base.kind=sim_late_base", "devices.base.rate_hz=10"};
};

TEST_CASE_METHOD(LateBaseKind, "With a late base the ground is mapped and everyone is found") {
  settings.emplace_back("devices.base.rate_hz=9.9");  // It drifts through every phase.
  RoughRun robot(OpenArena("stairs", {}), settings);
  robot.RunFor(2);
  int blind_cycles = 0;
  const auto watch = robot.store().Observe([&](const Buffer& buffer, const AnySample& sample) {
    if (buffer.name() == topics::kFooting.name && !SampleCast<Footing>(sample)->fault.empty())
      ++blind_cycles;
  });
  robot.Complete(Order::autonomy_on, {}, 400);
  CHECK(blind_cycles == 0);
  CHECK(robot.Accidents() == 0);
  CHECK(std::ranges::count(robot.store().Latest(topics::kVictims)->victims, VictimState::confirmed,
                           &Victim::state) == std::ssize(robot.world().arena().victims));
}

TEST_CASE_METHOD(LateBaseKind, "With a late base a wrong laser mount is still named") {
  // Fitted as a device: the lag depends on where in the order of modules the laser comes.
  const auto backwards = [](Assembly& robot) {
    robot.modules.Add<SensorThread<MisreportedLaser>>(
        {"laser", 0.02}, MisreportedLaser{{robot.world, {.mount = {}}}, {.yaw = kPi}},
        topics::kScan);
  };
  DeviceKinds().push_back(
      {"backwards",
       [=](const std::string& /*name*/, Options /*options*/) -> Part { return backwards; }});
  settings.insert(settings.end(),
                  {"devices.front_laser.kind=backwards", kNoInclinedLaser, kNoDepthCamera});
  RoughRun robot({.plan = DrawnPlan(6, 5).Solid({0, 3.5}, {1.5, 5}).grid(), .start = {3, 2, 0.4}},
                 settings);
  DeviceKinds().pop_back();
  robot.Complete(Order::autonomy_on, {}, 20);
  CHECK_THAT(robot.store().Latest(topics::kStatus)->reason, Catch::Contains("mount's yaw"));
}

}  // namespace
}  // namespace kelpie::test
