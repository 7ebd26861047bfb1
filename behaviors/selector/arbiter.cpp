#include "behaviors/selector/arbiter.hpp"

namespace kelpie {
namespace {

constexpr Range kPriorityRange{0, 1};

Candidate DeclareCandidate(const BehaviorKind& kind, const Priorities& flags, Options options) {
  Candidate candidate{
      .name = kind.name, .priority = kind.priority, .interruptible = kind.interruptible};
  options.Number("priority", candidate.priority, kPriorityRange, "Of the behaviour as a whole");
  for (const auto& [flag, priority] : kind.handles) candidate.handles.emplace(flag, priority);
  Options handles = options.Section("handles");
  for (const auto& [flag, unused] : flags) {
    if (!candidate.handles.contains(flag) && !handles.Has(flag)) continue;
    handles.Number(flag, candidate.handles[flag], kPriorityRange, "How well it handles this flag");
  }
  candidate.make = kind.configure(options);
  return candidate;
}

// The flag that says that the senses cannot be trusted, or null. A priority of 0 switches it off.
const FlagReport* SensesInDoubt(const Situation& situation) {
  for (const std::string_view name : {flags::kStaleSensor, flags::kMotionMismatch}) {
    const FlagReport* flag = situation.Flag(name);
    if (flag != nullptr && flag->priority > 0) return flag;
  }
  return nullptr;
}

}  // namespace

void ArbiterOptions::Declare(Options options) {
  options.Number("unfinished_bonus", unfinished_bonus, {0, 10},
                 "Added to the last behaviour's score while its sequence is unfinished");
  for (const AnalyzerKind& kind : AnalyzerKinds()) {
    for (auto [flag, priority] : kind.raises) {
      options.Section("flags").Number(flag, priority, kPriorityRange, "The flag's priority");
      flag_priorities.emplace(flag, priority);
    }
    analyzers.push_back(kind.configure(options.Section("analyzers").Section(kind.name)));
    extra_inputs.insert(extra_inputs.end(), kind.reads.begin(), kind.reads.end());
  }
  for (const BehaviorKind& kind : BehaviorKinds()) {
    candidates.push_back(
        DeclareCandidate(kind, flag_priorities, options.Section("behaviors").Section(kind.name)));
  }
}

Arbiter::Arbiter(const ArbiterOptions& options)
    : flag_priorities_(options.flag_priorities),
      selector_(options.candidates, options.unfinished_bonus) {
  for (const AnalyzerFactory& make : options.analyzers) analyzers_.push_back(make());
}

Decision Arbiter::Decide(Situation situation) {
  situation.wanted_to_move = last_proposal_.wants_to_move;
  situation.waiting_victim_id = last_proposal_.waiting_victim_id;
  situation.approach = approach_.value_or(situation.approach);
  for (const auto& analyzer : analyzers_) analyzer->Analyze(situation);
  const bool is_caught =
      situation.Flag(flags::kTilted) != nullptr || situation.Flag(flags::kMotorsStalled) != nullptr;
  approach_ = is_caught ? std::optional(situation.approach) : std::nullopt;
  for (FlagReport& flag : situation.flags) flag.priority = flag_priorities_[flag.name];

  Selector::Selection selection{.proposal = {.wants_to_move = false}};
  if (situation.drive && situation.drive->mode == Mode::autonomous) {
    selection = SelectSafely(situation);
  } else {
    selector_.Interrupt();
    selection.scores = selector_.Score(situation);
  }
  last_proposal_ = selection.proposal;
  return {.echo = {situation.route ? situation.route->serial : 0,
                   last_proposal_.arrived ? Progress::done : Progress::executing},
          .cycle_s = situation.now_s,
          .flags = std::move(situation.flags),
          .scores = std::move(selection.scores),
          .behavior = selection.winner,
          .reason = last_proposal_.reason,
          .twist = situation.body.Limit(last_proposal_.twist),
          .waiting_victim_id = last_proposal_.waiting_victim_id,
          .wants_to_move = last_proposal_.wants_to_move};
}

// Suitabilities are sums, so enough lesser flags outscore Hold. That must not move a blind robot.
Selector::Selection Arbiter::SelectSafely(const Situation& situation) {
  Selector::Selection selection = selector_.Select(situation);
  const FlagReport* doubt = SensesInDoubt(situation);
  if (doubt != nullptr &&
      (selection.proposal.wants_to_move || selection.proposal.twist != Twist{})) {
    selector_.Interrupt();
    selection.proposal = {.reason = doubt->detail, .wants_to_move = false};
  }
  return selection;
}

}  // namespace kelpie
