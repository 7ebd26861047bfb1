#include <algorithm>

#include "sensors/sim/internal/physics.hpp"
#include "sensors/sim/internal/rigid/mishap_counter.hpp"
#include "sensors/sim/internal/rigid/scene.hpp"
#include "sensors/sim/internal/velocity_ramp.hpp"

namespace kelpie::rigid {
namespace {

// Parallel to the ground under its corners, and just clear of all of it.
Pose3 AboveGround(const Terrain& terrain, const Pose2& start, Vec2 corner) {
  constexpr int kSamples = 10;
  const auto gradient = [&](Vec2 arm) {
    return (terrain.HeightAt(start * arm) - terrain.HeightAt(start * (-1 * arm))) /
           (2 * Length(arm));
  };
  Pose3 pose = Pose3::Of(start, {.roll_rad = std::atan(gradient({0, corner.y})),
                                 .pitch_rad = -std::atan(gradient({corner.x, 0}))});
  double lift_m = -INFINITY;
  for (int x = -kSamples; x <= kSamples; ++x) {
    for (int y = -kSamples; y <= kSamples; ++y) {
      const Vec3 point = pose * Vec3{corner.x * x / kSamples, corner.y * y / kSamples, 0};
      lift_m = std::max(lift_m, terrain.HeightAt(point.xy()) - point.z);
    }
  }
  pose.origin.z = lift_m;
  return pose;
}

// A base's firmware and encoders on a Scene, and the judging of what it touches.
class RigidPhysics final : public Physics {
 public:
  RigidPhysics(const Arena& arena, const Body& body, const SimulatorOptions& options)
      : arena_(arena),
        body_(body),
        ramp_(body, options),
        vehicle_(body, options),
        scene_(arena, vehicle_, AboveGround(arena.terrain, arena.start, vehicle_.support),
               flipper_goal_rad_),
        counter_(arena.terrain, vehicle_, body.drop_m, Settle()) {}

  Truth Start() const override {
    Truth truth;
    ReadPose(truth);
    return truth;
  }

  bool Tick(const Actuation& actuation, std::span<const Vec2> people, Truth& truth) override {
    setpoint_ = ramp_.Next(setpoint_, actuation.twist, kTickS);
    scene_.FitFlippers(actuation.flipper_length_m);
    const double flipper_radps = FlipperRate(actuation.flipper_radps);
    if (setpoint_ != Twist{} || flipper_radps != 0) still_s_ = 0;
    if (!IsAsleep()) Step(flipper_radps, people);

    ReadPose(truth);
    ReadEncoders(truth);
    counter_.Observe(scene_.dynamics().BasePose(), IsPressed() ? Twist{} : setpoint_, kTickS);
    return since_contact_s_ == 0;
  }

  Mishaps mishaps() const override { return counter_.mishaps(); }
  std::vector<Prop> Props() const override { return scene_.props(); }

 private:
  bool IsAsleep() const {
    constexpr double kSleepAfterS = 0.1;
    return still_s_ >= kSleepAfterS;
  }

  bool IsPressed() const {
    constexpr double kDebounceS = 0.1;
    return since_contact_s_ < kDebounceS;
  }

  Pose3 Settle() {
    constexpr int kMostTicks = 300;
    for (int tick = 0; tick < kMostTicks && !IsAsleep(); ++tick) Step(0, {});
    for (const auto side : {Vehicle::left, Vehicle::right}) {
      counted_m_.at(side) = scene_.dynamics().Drive(side).travel_m;
    }
    return scene_.dynamics().BasePose();
  }

  // A position servo, whose goal does not run on while the flippers are held up.
  double FlipperRate(double wanted_radps) {
    constexpr double kMostErrorRad = Radians(3);
    constexpr double kDeadBandRad = Radians(0.05);
    const double angle_rad = scene_.dynamics().FlipperRad();
    flipper_goal_rad_ = std::clamp(flipper_goal_rad_ + wanted_radps * kTickS,
                                   angle_rad - kMostErrorRad, angle_rad + kMostErrorRad);
    flipper_goal_rad_ =
        std::clamp(flipper_goal_rad_, kFlippersLowestRad, World::kFlippersStowedRad);
    const double error_rad = flipper_goal_rad_ - angle_rad;
    return std::abs(error_rad) < kDeadBandRad ? 0 : error_rad / kTickS;
  }

  // Pressed bumpers lower the motors' limit, except to hold the base on a slope.
  Dynamics::Motors Motors(double flipper_radps) const {
    constexpr double kRollingBackMps = 0.02;
    const double skid_mps = setpoint_.turn_radps * vehicle_.EffectiveTrackM() / 2;
    Dynamics::Motors motors{
        .drive_mps = {setpoint_.speed_mps - skid_mps, setpoint_.speed_mps + skid_mps},
        .flipper_radps = flipper_radps};
    for (const auto side : {Vehicle::left, Vehicle::right}) {
      const double goal_mps = motors.drive_mps.at(side);
      const double onward_mps =
          std::copysign(1, goal_mps) * scene_.dynamics().Drive(side).speed_mps;
      const bool pushes = IsPressed() && goal_mps != 0 && onward_mps > -kRollingBackMps;
      motors.limit_n.at(side) = pushes ? vehicle_.push_force_n : vehicle_.motor_force_n;
    }
    return motors;
  }

  void Step(double flipper_radps, std::span<const Vec2> people) {
    constexpr int kStepsPerTick = 2;
    static_assert(kStepsPerTick * Dynamics::kStepS == kTickS);
    const Dynamics::Motors motors = Motors(flipper_radps);
    people_.clear();
    for (const Vec2 place : people) {
      people_.push_back(FixtureOfWalker(place, arena_.terrain.HeightAt(place)));
    }
    touches_.clear();
    for (int step = 0; step < kStepsPerTick; ++step) scene_.Step(motors, people_, touches_);
    const bool in_contact =
        std::ranges::any_of(touches_, [&](const auto& touch) { return IsContact(touch); });
    since_contact_s_ = in_contact ? 0 : since_contact_s_ + kTickS;
    const Dynamics& dynamics = scene_.dynamics();
    still_s_ = dynamics.IsVehicleStill() && dynamics.AreLooseStill() ? still_s_ + kTickS : 0;
  }

  // Ground and low things count only where the base drives against an edge too high to climb.
  bool IsContact(const Scene::Touch& touch) const {
    constexpr double kBearsWeight = 0.7;  // The cosine of the steepest face that does.
    constexpr double kProbeM = 0.005;
    constexpr double kSlackM = 0.002;
    const auto& [point, fixture] = touch;
    if (fixture.kind == Fixture::Kind::obstacle) return true;
    const Pose3 base = scene_.dynamics().BasePose();
    if (fixture.kind == Fixture::Kind::thing) {
      return fixture.solid.TopM() > base.origin.z + body_.climb_m + kSlackM;
    }
    if (-point.normal.z > kBearsWeight) return false;

    const Vec2 place = (point.position + kProbeM * point.normal).xy();
    const Vec3 edge = base.Inward(AtHeight(place, arena_.terrain.HeightAt(place)));
    const Vec3 driven = base.Turn(
        {setpoint_.speed_mps - setpoint_.turn_radps * edge.y, setpoint_.turn_radps * edge.x, 0});
    return edge.z > body_.climb_m + kSlackM && Dot3(driven, point.normal) > 0;
  }

  void ReadPose(Truth& truth) const {
    const Pose3 base = scene_.dynamics().BasePose();
    truth.pose = {base.origin.x, base.origin.y, Bearing(base.forward.xy())};
    truth.stance = {.height_m = base.origin.z,
                    .roll_rad = std::atan2(base.left.z, base.up.z),
                    .pitch_rad = std::atan2(-base.forward.z, Length(base.forward.xy()))};
    truth.flipper_rad = scene_.dynamics().FlipperRad();
  }

  void ReadEncoders(Truth& truth) {
    constexpr double kStoppedMps = 0.01;
    constexpr double kStalledAfterS = 0.1;
    const auto twist_of = [&](double left, double right) {
      return Twist{(left + right) / 2, (right - left) / vehicle_.EffectiveTrackM()};
    };
    // Firmware reports whole millimetres a second.
    const auto reported = [](double speed_mps) { return std::round(speed_mps * 1e3) / 1e3; };
    const std::array drives{scene_.dynamics().Drive(Vehicle::left),
                            scene_.dynamics().Drive(Vehicle::right)};
    const Twist travel =
        twist_of(drives[0].travel_m - counted_m_[0], drives[1].travel_m - counted_m_[1]);
    truth.travel_m = travel.speed_mps;
    truth.turn_rad = travel.turn_radps;
    truth.twist = IsAsleep()
                      ? Twist{}
                      : twist_of(reported(drives[0].speed_mps), reported(drives[1].speed_mps));

    const bool is_held = setpoint_ != Twist{} && std::ranges::any_of(drives, [](const auto& drive) {
                           return drive.at_limit && std::abs(drive.speed_mps) < kStoppedMps;
                         });
    held_s_ = is_held ? held_s_ + kTickS : 0;
    truth.stalled = held_s_ >= kStalledAfterS;
  }

  const Arena& arena_;
  Body body_;
  VelocityRamp ramp_;
  Vehicle vehicle_;
  Twist setpoint_;
  double flipper_goal_rad_ = World::kFlippersStowedRad;
  std::array<double, 2> counted_m_{};  // What the encoders showed at the start.
  double still_s_ = 0;
  double held_s_ = 0;
  double since_contact_s_ = INFINITY;
  std::vector<Fixture> people_;
  std::vector<Scene::Touch> touches_;
  Scene scene_;
  MishapCounter counter_;  // Last, since it begins once the base has settled.
};

}  // namespace
}  // namespace kelpie::rigid

namespace kelpie {

std::unique_ptr<Physics> MakeRigidPhysics(const Arena& arena, const Body& body,
                                          const SimulatorOptions& options) {
  return std::make_unique<rigid::RigidPhysics>(arena, body, options);
}

}  // namespace kelpie
