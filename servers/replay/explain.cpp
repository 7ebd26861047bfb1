#include "servers/replay/explain.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "schemas/messages/operator.hpp"
#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

constexpr double kStaleDecisionS = 0.5;

std::string ExplainFlag(const FlagReport& flag) {
  std::vector<std::string> sides;
  for (const auto& [side, severity] : {std::pair{"front", flag.front},
                                       {"left", flag.left},
                                       {"right", flag.right},
                                       {"back", flag.back}}) {
    if (severity > 0) sides.push_back(fmt::format("{} {:.2f}", side, severity));
  }
  return fmt::format("  {}: priority {:.2f}, severity {:.2f}{}{}\n", flag.name, flag.priority,
                     flag.severity,
                     sides.empty() ? "" : fmt::format(" ({})", fmt::join(sides, ", ")),
                     flag.detail.empty() ? "" : "; " + flag.detail);
}

std::string ExplainScore(const BehaviorScore& score) {
  std::vector<std::string> grounds = score.flags;
  if (score.continuing) grounds.emplace_back("its unfinished sequence");
  return fmt::format("  {:.3f}  {}{}\n", score.suitability, score.name,
                     grounds.empty() ? "" : fmt::format(", for {}", fmt::join(grounds, " and ")));
}

// What the drive level made of the decision: its first status that answers it, or else its last.
Sample<Status> StatusAfter(Dump& dump, const Sample<Decision>& decision) {
  if (const Sample<DriveCommand> command = dump.ValueAt(topics::kDriveCommand, decision.stamp_s)) {
    Dump::Stream writes = dump.Read({topics::kStatus.name}, decision->cycle_s - 1e-6);
    for (auto write = writes.Next(); write && write->time_s < decision.stamp_s + kStaleDecisionS;
         write = writes.Next()) {
      Sample<Status> status = write->As<Status>();
      if (status && status->echo.serial() >= command->serial) return status;
    }
  }
  return dump.ValueAt(topics::kStatus, decision.stamp_s);
}

std::string ExplainCommand(const Status& status, const Decision& decision) {
  const std::string commanded = "Commanded: " + TwistInWords(status.commanded);
  if (status.mode != Mode::autonomous) {
    return fmt::format("{}, in mode {} ({}).\n", commanded, msg::EnumNameMode(status.mode),
                       status.reason);
  }
  if (status.commanded == decision.twist) return commanded + ", as proposed.\n";
  const bool has_own_reason = status.reason != decision.reason;
  return fmt::format("{}, after the drive level's limits{}.\n", commanded,
                     has_own_reason ? " (" + status.reason + ")" : "");
}

}  // namespace

std::string TwistInWords(Twist twist) {
  const std::string turning =
      fmt::format("turning {} at {:.2f} rad/s", twist.turn_radps > 0 ? "left" : "right",
                  std::abs(twist.turn_radps));
  if (twist.speed_mps == 0) return twist.turn_radps == 0 ? "standing still" : turning;
  return fmt::format("{:.2f} m/s {}{}", std::abs(twist.speed_mps),
                     twist.speed_mps > 0 ? "forward" : "backward",
                     twist.turn_radps == 0 ? "" : ", " + turning);
}

std::string ExplainDecision(const Decision& decision) {
  std::string text = decision.flags.empty() ? "No flag was up.\n" : "Flags that were up:\n";
  for (const FlagReport& flag : decision.flags) text += ExplainFlag(flag);

  std::vector<BehaviorScore> scores = decision.scores;
  std::ranges::stable_sort(scores, std::greater{}, &BehaviorScore::suitability);
  text += "Scores:\n";
  for (const BehaviorScore& score : scores) text += ExplainScore(score);

  if (decision.behavior.empty()) return text + "No behaviour was chosen: autonomy was off.\n";
  const auto winner = std::ranges::find(scores, decision.behavior, &BehaviorScore::name);
  const bool outscored = winner != scores.end() && winner->suitability < scores[0].suitability;
  return text + fmt::format("Winner: {}{}: {}.\nProposed: {}.\n", decision.behavior,
                            outscored ? ", which no other behaviour may interrupt" : "",
                            decision.reason, TwistInWords(decision.twist));
}

void CheckWithin(const Dump& dump, double time_s, const std::string& flag) {
  constexpr double kRoundingS = 0.05;
  if (time_s >= 0 && time_s <= dump.end_s() + kRoundingS) return;
  throw InputError(flag, fmt::format("{} is outside the dump, which runs from {:.1f} to {:.1f} s",
                                     time_s, dump.start_s(), dump.end_s()));
}

std::string ExplainMoment(Dump& dump, double time_s) {
  CheckWithin(dump, time_s, "--at");
  Sample<Decision> decision = dump.ValueAt(topics::kDecision, time_s);
  if (!decision) {
    const std::optional<RecordedWrite> first = dump.Read({topics::kDecision.name}).Next();
    if (first) decision = first->As<Decision>();
    if (!decision) throw InputError(dump.path(), "holds no decision");
    if (decision->cycle_s > time_s + kStaleDecisionS) {
      throw InputError("--at", fmt::format("the first decision is at {:.2f} s", decision->cycle_s));
    }
  }

  std::string text = fmt::format("The decision at {:.2f} s{}.\n", decision->cycle_s,
                                 decision.AgeS(time_s) > kStaleDecisionS
                                     ? ", the last that the dump holds before that time"
                                     : "");
  if (const Sample<MissionStatus> mission = dump.ValueAt(topics::kMissionStatus, time_s)) {
    text += fmt::format("Mission: {}{}.\n", msg::EnumNamePhase(mission->phase),
                        mission->reason.empty() ? "" : " (" + mission->reason + ")");
  }
  text += ExplainDecision(*decision);
  if (const Sample<Status> status = StatusAfter(dump, decision)) {
    text += ExplainCommand(*status, *decision);
  }
  return text;
}

}  // namespace kelpie
