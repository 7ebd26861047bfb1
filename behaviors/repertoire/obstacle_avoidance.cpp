// The default behaviour: Rugbot's equations 2 and 3. It has no state, and so no sequence.

#include "behaviors/repertoire/steering.hpp"
#include "behaviors/selector/behavior.hpp"

namespace kelpie {
namespace {

struct AvoidanceOptions {
  double turn_share = 0.7;  // The paper's ratio of V_Rot to V_Fwd.

  void Declare(Options options) {
    options.Number("turn_share", turn_share, {0.05, 2},
                   "Share of top speed that a side obstacle takes off the far track");
  }
};

class ObstacleAvoidance : public Behavior {
 public:
  explicit ObstacleAvoidance(const AvoidanceOptions& options) : options_(options) {}

  Proposal Propose(const Situation& situation) override {
    const Proposal avoiding = Avoid(situation);
    const std::optional<Twist> move = MoveToSee(situation, avoiding.twist);
    return move ? Proposal{.twist = *move, .reason = "moving to see the way"} : avoiding;
  }

 private:
  Proposal Avoid(const Situation& situation) const {
    const Body& body = situation.body;
    const FlagReport* obstacle = situation.Flag(flags::kObstacle);
    if (obstacle == nullptr)
      return {.twist = {body.max_speed_mps, 0}, .reason = "the way is clear"};

    const double forward_mps = body.max_speed_mps * (1 - obstacle->front);
    const double rotation_mps = body.max_speed_mps * options_.turn_share;
    const double left_mps = forward_mps - rotation_mps * obstacle->right;
    const double right_mps = forward_mps - rotation_mps * obstacle->left;
    const Twist twist{(left_mps + right_mps) / 2, (right_mps - left_mps) / body.width_m};
    if (twist.speed_mps > 0.1 * body.max_speed_mps) {
      return {.twist = twist, .reason = "veering from an obstacle " + obstacle->detail};
    }

    // The equations stall in a symmetric corner. Keeping up a turn once begun breaks the tie.
    const double turning_radps = situation.expected().turn_radps;
    const double side = std::abs(turning_radps) > 0.05 ? turning_radps : twist.turn_radps;
    return {.twist = {0, std::copysign(body.max_turn_radps / 2, side)},
            .reason = "turning from an obstacle " + obstacle->detail};
  }

  AvoidanceOptions options_;
};

}  // namespace

BehaviorKind ObstacleAvoidanceBehavior() {
  return {"obstacle_avoidance",
          0.3,
          {{flags::kObstacle, 1}, {flags::kBlocked, 1}},
          Configure<Behavior, ObstacleAvoidance, AvoidanceOptions>};
}

}  // namespace kelpie
