// Stops beside a victim until the operator gives a verdict or time runs out. No other behaviour can
// interrupt it. Where no operator is connected it stops only for a look.

#include <fmt/core.h>

#include "behaviors/selector/behavior.hpp"

namespace kelpie {
namespace {

struct VictimFoundOptions {
  double wait_s = 30;
  double look_s = 2;  // To brake, to settle the head, and for a few pictures.

  void Declare(Options options) {
    options.Number("wait_s", wait_s, {0, 3600}, "How long to wait for the operator's verdict");
    options.Number("look_s", look_s, {0, 60}, "How long to watch for movement, with no operator");
  }
};

class VictimFound : public Behavior {
 public:
  explicit VictimFound(const VictimFoundOptions& options) : options_(options) {}

  Proposal Propose(const Situation& situation) override {
    const std::uint32_t id = situation.detected_victim_id;
    if (situation.Flag(flags::kVictimDetected) != nullptr) {
      found_s_ = situation.now_s;
    } else if (situation.Flag(flags::kVictimWaiting) == nullptr) {
      return {.reason = "the operator has given a verdict", .wants_to_move = false};
    } else if (situation.now_s - found_s_ >=
               (situation.operator_present ? options_.wait_s : options_.look_s)) {
      return {.reason = fmt::format("victim {} is on the map; no verdict came", id),
              .wants_to_move = false};
    }
    return {.reason = situation.operator_present
                          ? fmt::format("victim {}: waiting {:.0f} s for the operator's verdict",
                                        id, found_s_ + options_.wait_s - situation.now_s)
                          : fmt::format("victim {} found; watching for movement", id),
            .wants_to_move = false,
            .unfinished = true,
            .waiting_victim_id = id};
  }

 private:
  VictimFoundOptions options_;
  double found_s_ = 0;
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
