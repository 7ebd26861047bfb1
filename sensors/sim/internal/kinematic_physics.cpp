#include <algorithm>

#include "sensors/sim/chassis.hpp"
#include "sensors/sim/internal/physics.hpp"
#include "sensors/sim/internal/velocity_ramp.hpp"

namespace kelpie {
namespace {

// The base goes where its tracks take it, stops dead at whatever is in the way, and moves nothing.
class KinematicPhysics final : public Physics {
 public:
  KinematicPhysics(const Arena& arena, const Body& body, const SimulatorOptions& options)
      : arena_(arena),
        body_(body),
        ramp_(body, options),
        chassis_(arena.terrain, body, arena.start) {}

  Truth Start() const override { return {.pose = arena_.start, .stance = chassis_.stance()}; }

  bool Tick(const Actuation& actuation, std::span<const Vec2> people, Truth& truth) override {
    const Twist twist = ramp_.Next(truth.twist, actuation.twist, kTickS);
    const Pose2 next = chassis_.Slide(truth.pose, twist, kTickS);
    truth.stalled = twist != Twist{} && IsBlockedAt(next, people);
    truth.twist = truth.stalled ? Twist{} : twist;
    if (!truth.stalled) truth.pose = next;
    truth.travel_m += truth.twist.speed_mps * kTickS;
    truth.turn_rad += truth.twist.turn_radps * kTickS;
    truth.flipper_rad = std::clamp(truth.flipper_rad + actuation.flipper_radps * kTickS,
                                   kFlippersLowestRad, World::kFlippersStowedRad);
    chassis_.Settle(truth.pose, truth.twist.speed_mps,
                    {actuation.flipper_length_m, truth.flipper_rad}, kTickS);
    truth.stance = chassis_.stance();
    return truth.stalled;
  }

  Mishaps mishaps() const override { return chassis_.mishaps(); }
  std::vector<Prop> Props() const override { return arena_.props; }

 private:
  bool IsBlockedAt(const Pose2& pose, std::span<const Vec2> people) const {
    return arena_.Touches(body_, pose) || chassis_.IsBlockedAt(pose) ||
           std::ranges::any_of(people, [&](Vec2 person) {
             return body_.GapM(Inverse(pose) * person) < Walker::kRadiusM;
           });
  }

  const Arena& arena_;
  Body body_;
  VelocityRamp ramp_;
  Chassis chassis_;
};

}  // namespace

std::unique_ptr<Physics> MakeKinematicPhysics(const Arena& arena, const Body& body,
                                              const SimulatorOptions& options) {
  return std::make_unique<KinematicPhysics>(arena, body, options);
}

}  // namespace kelpie
