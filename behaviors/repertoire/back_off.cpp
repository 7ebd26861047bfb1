// Undoes the motion that brought the trouble, a little, and then turns to the largest opening.

#include <optional>
#include <utility>

#include "behaviors/drive/internal/command_history.hpp"
#include "behaviors/repertoire/largest_opening.hpp"
#include "behaviors/repertoire/steering.hpp"
#include "behaviors/selector/behavior.hpp"

namespace kelpie {
namespace {

struct BackOffOptions {
  double distance_m = 0.25;
  double speed_share = 0.4;
  LargestOpeningOptions opening;

  void Declare(Options options) {
    options.Number("distance_m", distance_m, {0, 0.5}, "How far to retreat");
    options.Number("speed_share", speed_share, {0.05, 1}, "Of top speed");
    opening.Declare(options.Section("opening"));
  }
};

class BackOff : public Behavior {
 public:
  explicit BackOff(const BackOffOptions& options) : options_(options), opening_(options.opening) {}

  Proposal Propose(const Situation& situation) override {
    if (!situation.odometry) return {.reason = "no odometry to back off by"};
    const FlagReport* tilt = situation.Flag(flags::kTilted);
    const bool is_caught = tilt != nullptr || situation.Flag(flags::kMotorsStalled) != nullptr;
    // Backing off can itself run the robot into trouble.
    if (!std::exchange(was_caught_, is_caught) && is_caught) Interrupt();
    if (!start_) Begin(situation, is_caught);
    retreated_ = tilt == nullptr && (retreated_ || HasRetreated(situation));
    if (tilt != nullptr && (retreat_ == Twist{} || !IsClear(situation, retreat_))) {
      // A turn on a slope would only trade pitch for roll.
      return {.reason = "tilted, with no way back: " + tilt->detail,
              .wants_to_move = false,
              .unfinished = true};
    }
    if (!retreated_)
      return {.twist = retreat_, .reason = "backing off: " + cause_, .unfinished = true};

    Proposal turn = opening_.Propose(situation);
    if (!turn.unfinished) Interrupt();
    return turn;
  }

  void Interrupt() override {
    start_.reset();
    retreated_ = false;
    opening_.Interrupt();
  }

 private:
  void Begin(const Situation& situation, bool is_caught) {
    start_ = {situation.now_s, situation.ExpectedPose()};
    const auto flag = std::ranges::max_element(situation.flags, {}, &FlagReport::priority);
    cause_ = flag == situation.flags.end() ? "" : flag->detail;
    const Twist way = is_caught ? WayOut(situation) : Twist{-1, 0};
    const double speed_mps = options_.speed_share * situation.body.max_speed_mps;
    retreat_ = situation.body.Limit(
        {speed_mps * way.speed_mps, speed_mps / situation.body.TurningRadiusM() * way.turn_radps});
  }

  // Where no motion of its own has tilted the robot, the way out leads away from the fall.
  static Twist WayOut(const Situation& situation) {
    if (situation.approach != Twist{}) return Retracing(situation.body, situation.approach);
    const FlagReport* tilt = situation.Flag(flags::kTilted);
    if (tilt == nullptr || tilt->front > 0) return {-1, 0};
    return {tilt->back > 0 ? 1.0 : 0.0, 0};
  }

  bool HasRetreated(const Situation& situation) const {
    const double allowed_s =
        1 + 2 * options_.distance_m / (options_.speed_share * situation.body.max_speed_mps);
    const Pose2 moved = Between(start_->pose, situation.ExpectedPose());
    const double moved_m =
        Length(moved.position()) + std::abs(moved.yaw) * situation.body.TurningRadiusM();
    return moved_m >= options_.distance_m || situation.now_s - start_->stamp_s > allowed_s ||
           retreat_ == Twist{} || !IsClear(situation, retreat_);
  }

  BackOffOptions options_;
  LargestOpening opening_;
  std::optional<StampedPose> start_;
  std::string cause_;
  Twist retreat_;
  bool retreated_ = false;
  bool was_caught_ = false;
};

}  // namespace

BehaviorKind BackOffBehavior() {
  return {"back_off",
          0.4,
          {{flags::kStuck, 1}, {flags::kMotorsStalled, 1}, {flags::kTilted, 1}, {flags::kDitch, 1}},
          Configure<Behavior, BackOff, BackOffOptions>};
}

}  // namespace kelpie
