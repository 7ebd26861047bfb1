#include "servers/replay/verify.hpp"

#include <algorithm>
#include <deque>

#include <fmt/core.h>

#include "schemas/support/input_error.hpp"
#include "servers/replay/explain.hpp"
#include "servers/robot/controller.hpp"

namespace kelpie {
namespace {

// The behaviour level by itself, on buffers that hold only what it is given.
class Rerun {
 public:
  explicit Rerun(const Configuration& configuration)
      : level_(ports_, configuration.controller->behavior, configuration.body) {
    for (const Cursor& cursor : ports_.cursors()) offered_[cursor.buffer->name()];
  }

  Dump::Names Inputs() const {
    Dump::Names names;
    for (const auto& [name, samples] : offered_) names.emplace_back(name);
    return names;
  }

  // On the robot, newer values arrive while a cycle works on the ones that it has read.
  void Offer(const RecordedWrite& write) {
    constexpr std::size_t kMaxOffered = 2000;
    if (&store_.Find(write.buffer->name)->type() != write.buffer->type) return;
    std::deque<AnySample>& samples = offered_.at(write.buffer->name);
    if (samples.size() == kMaxOffered) samples.pop_front();
    if (AnySample sample = write.Parse()) samples.push_back(std::move(sample));
  }

  // Returns whether that value is to be had.
  bool Provide(const InputRead& input) {
    const auto offered = offered_.find(input.buffer);
    if (offered == offered_.end()) return true;  // This release no longer reads it.
    Buffer& buffer = *store_.Find(input.buffer);
    std::deque<AnySample>& samples = offered->second;
    for (; !samples.empty() && samples.front().sequence <= input.sequence; samples.pop_front()) {
      buffer.Restore(samples.front());
    }
    return buffer.Latest().sequence == input.sequence;
  }

  Decision Decide(double cycle_s) {
    level_.Cycle(cycle_s);
    return *store_.Latest(topics::kDecision);
  }

 private:
  SteppedClock clock_;
  BufferStore store_{clock_};
  Ports ports_{store_, "behavior"};
  BehaviorLevel level_;
  std::map<std::string, std::deque<AnySample>> offered_;
};

// By their bytes, so that a field added later is compared too, and NaN equals NaN.
bool AreEqual(const DecisionPair& pair) {
  const auto serialize = MessageTypeOf<Decision>().serialize;
  return serialize(&pair.recorded) == serialize(&pair.recomputed);
}

// `diverged` says whether the cycle before did, and is set for the next.
void Compare(const DecisionPair& pair, bool& diverged, Verification& verification) {
  constexpr std::size_t kMaxListed = 30;
  ++verification.cycles;
  const bool continues = std::exchange(diverged, false);
  if (AreEqual(pair)) return;
  if (verification.differing_cycles++ == 0) verification.first_difference = pair;
  const auto& [recorded, recomputed] = pair;
  if (recorded.behavior == recomputed.behavior && recorded.twist == recomputed.twist) return;

  diverged = true;
  ++verification.diverging_cycles;
  if (!continues && verification.divergences.size() == kMaxListed) ++verification.more_divergences;
  if (verification.more_divergences > 0) return;
  if (!continues) verification.divergences.push_back({pair});
  verification.divergences.back().last_cycle_s = recorded.cycle_s;
}

// Empty where all that the decision was made from is there.
std::string Prepare(Rerun& rerun, const Sample<Decision>& decision, std::uint64_t cycles_before) {
  if (!decision || decision.sequence != cycles_before + 1) return "a decision";
  for (const InputRead& input : decision->inputs) {
    if (!rerun.Provide(input)) return fmt::format("write {} of '{}'", input.sequence, input.buffer);
  }
  return "";
}

std::string Indented(const std::string& lines) {
  std::string text;
  for (const char letter : lines) {
    if (text.empty() || text.back() == '\n') text += "    ";
    text += letter;
  }
  return text;
}

}  // namespace

Verification VerifyDecisions(Dump& dump, const Configuration& configuration) {
  if (std::ranges::count(dump.AllNames(), topics::kDecision.name) == 0) {
    throw InputError(dump.path(), "holds no decision");
  }
  Rerun rerun(configuration);
  Dump::Names names = rerun.Inputs();
  names.push_back(topics::kDecision.name);
  Verification verification;
  bool diverged = false;
  for (Dump::Stream writes = dump.Read(names); const auto write = writes.Next();) {
    if (write->buffer->name != topics::kDecision.name) {
      rerun.Offer(*write);
      continue;
    }
    const Sample<Decision> recorded = write->As<Decision>();
    if (const std::string lack = Prepare(rerun, recorded, verification.cycles); !lack.empty()) {
      verification.obstacle = fmt::format("the dump lacks {} before {:.2f} s", lack, write->time_s);
      break;
    }
    Decision recomputed = rerun.Decide(recorded->cycle_s);
    recomputed.inputs = recorded->inputs;  // Another release may read more buffers, or fewer.
    Compare({*recorded, std::move(recomputed)}, diverged, verification);
  }
  return verification;
}

std::string InWords(const Verification& verification) {
  std::string text;
  if (const std::optional<DecisionPair>& first = verification.first_difference) {
    text = fmt::format("The first difference is at {:.2f} s.\n  Recorded:\n{}  Recomputed:\n{}",
                       first->recorded.cycle_s, Indented(ExplainDecision(first->recorded)),
                       Indented(ExplainDecision(first->recomputed)));
    if (!verification.divergences.empty()) text += "It would have decided otherwise:\n";
    for (const auto& [pair, last_cycle_s] : verification.divergences) {
      text +=
          fmt::format("  {:.2f} to {:.2f} s: {} ({}) in place of {} ({})\n", pair.recorded.cycle_s,
                      last_cycle_s, pair.recomputed.behavior, TwistInWords(pair.recomputed.twist),
                      pair.recorded.behavior, TwistInWords(pair.recorded.twist));
    }
    if (verification.more_divergences > 0) {
      text += fmt::format("  and {} times more\n", verification.more_divergences);
    }
    text += fmt::format("{} of {} cycles differ, {} of them in the winner or its motion.\n",
                        verification.differing_cycles, verification.cycles,
                        verification.diverging_cycles);
  } else {
    text = fmt::format("{} {} cycles match.\n", verification.obstacle.empty() ? "All" : "The first",
                       verification.cycles);
  }
  if (verification.obstacle.empty()) return text;
  return text + fmt::format("No more can be checked: {}.\n", verification.obstacle);
}

}  // namespace kelpie
