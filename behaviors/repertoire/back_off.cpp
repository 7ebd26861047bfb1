// Reverses a little along the robot's own tracks, then turns to the largest opening.

#include <optional>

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
    options.Number("distance_m", distance_m, {0, 0.5}, "How far to reverse");
    options.Number("speed_share", speed_share, {0.05, 1}, "Of top speed");
    opening.Declare(options.Section("opening"));
  }
};

class BackOff : public Behavior {
 public:
  explicit BackOff(const BackOffOptions& options) : options_(options), opening_(options.opening) {}

  Proposal Propose(const Situation& situation) override {
    if (!situation.odometry) return {.reason = "no odometry to back off by"};
    if (!start_) {
      start_ = {situation.now_s, situation.odometry->pose};
      cause_ = Cause(situation);
    }
    const Twist reverse{-options_.speed_share * situation.body.max_speed_mps, 0};
    reversed_ = reversed_ || HasReversed(situation, reverse);
    if (!reversed_)
      return {.twist = reverse, .reason = "backing off: " + cause_, .unfinished = true};

    Proposal turn = opening_.Propose(situation);
    if (!turn.unfinished) Interrupt();
    return turn;
  }

  void Interrupt() override {
    start_.reset();
    reversed_ = false;
    opening_.Interrupt();
  }

 private:
  static std::string Cause(const Situation& situation) {
    const auto flag = std::ranges::max_element(situation.flags, {}, &FlagReport::priority);
    return flag == situation.flags.end() ? "" : flag->detail;
  }

  bool HasReversed(const Situation& situation, Twist reverse) const {
    const double allowed_s = 1 + 2 * options_.distance_m / -reverse.speed_mps;
    const FlagReport* stall = situation.Flag(flags::kMotorsStalled);
    return Distance(start_->pose.position(), situation.odometry->pose.position()) >=
               options_.distance_m ||
           situation.now_s - start_->stamp_s > allowed_s || !IsClear(situation, reverse) ||
           (stall != nullptr && stall->back > 0);
  }

  BackOffOptions options_;
  LargestOpening opening_;
  std::optional<StampedPose> start_;
  std::string cause_;
  bool reversed_ = false;
};

}  // namespace

BehaviorKind BackOffBehavior() {
  return {"back_off",
          0.4,
          {{flags::kStuck, 1}, {flags::kMotorsStalled, 1}, {flags::kTilted, 1}, {flags::kDitch, 1}},
          Configure<Behavior, BackOff, BackOffOptions>};
}

}  // namespace kelpie
