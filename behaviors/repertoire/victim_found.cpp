// Stops beside a victim until the operator gives a verdict or time runs out. No other behaviour can
// interrupt it. Where no operator is connected there is nobody to wait for.

#include <fmt/core.h>

#include "behaviors/selector/behavior.hpp"

namespace kelpie {
namespace {

struct VictimFoundOptions {
  double wait_s = 30;

  void Declare(Options options) {
    options.Number("wait_s", wait_s, {0, 3600}, "How long to wait for the operator's verdict");
  }
};

class VictimFound : public Behavior {
 public:
  explicit VictimFound(const VictimFoundOptions& options) : options_(options) {}

  Proposal Propose(const Situation& situation) override {
    const std::uint32_t id = situation.detected_victim_id;
    if (situation.Flag(flags::kVictimDetected) != nullptr) {
      deadline_s_ = situation.now_s + options_.wait_s;
    } else if (situation.Flag(flags::kVictimWaiting) == nullptr) {
      return {.reason = "the operator has given a verdict", .wants_to_move = false};
    } else if (!situation.operator_present || situation.now_s >= deadline_s_) {
      return {.reason = fmt::format("victim {} is on the map; no verdict came", id),
              .wants_to_move = false};
    }
    return {.reason = situation.operator_present
                          ? fmt::format("victim {}: waiting {:.0f} s for the operator's verdict",
                                        id, deadline_s_ - situation.now_s)
                          : fmt::format("victim {} found; no operator to ask", id),
            .wants_to_move = false,
            .unfinished = true,
            .waiting_victim_id = id};
  }

 private:
  VictimFoundOptions options_;
  double deadline_s_ = 0;
};

}  // namespace

BehaviorKind VictimFoundBehavior() {
  return {.name = "victim_found",
          .priority = 1,
          .handles = {{flags::kVictimDetected, 1}, {flags::kVictimWaiting, 1}},
          .configure = Configure<Behavior, VictimFound, VictimFoundOptions>,
          .interruptible = false};
}

}  // namespace kelpie
