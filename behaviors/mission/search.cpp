#include "behaviors/mission/search.hpp"

#include <algorithm>
#include <array>

#include "behaviors/mission/loose_ends.hpp"
#include "behaviors/obstacles/internal/lane.hpp"

namespace kelpie {

namespace {

constexpr double kInSightM = 3;
constexpr double kPeoplePassS = 8;
constexpr double kAtTheBlockageM = 1.5;

bool IsOnTheirFeet(const Target& target, const MissionInputs& inputs) {
  return target.kind == Target::Kind::victim &&
         inputs.PeopleWalkNear(target.position, 2 * kPersonRadiusM);
}

}  // namespace

void SearchOptions::Declare(Options options) {
  options.Choice("strategy", strategy, {"coverage", "frontier", "trail", "roam"},
                 "How to choose where to search");
  coverage.Declare(options.Section("coverage"));
  options.Number("look_s", look_s, {0.5, 60},
                 "How long to look at something before trying elsewhere");
  options.Number("patience_s", patience_s, {0, 3600}, "How long a blocked way is given to clear");
}

bool Search::Step(const MissionInputs& inputs, Progress travel) {
  constexpr double kTrailStepM = 0.25;
  constexpr double kSlowestMps = 0.1;
  // Covers a wait for the operator, and a route round a blockage.
  constexpr double kErrandGraceS = 90;
  if (trail_.empty() || Distance(trail_.back(), inputs.robot.position()) > kTrailStepM) {
    trail_.push_back(inputs.robot.position());
  }
  // A fault that holds the robot is no fault of the errand's.
  const double step_s = inputs.now_s - stepped_s_.value_or(inputs.now_s);
  stepped_s_ = inputs.now_s;
  if (inputs.is_held) {
    deadline_s_ += step_s;
    arrived_s_.reset();
  }
  const bool has_new_lead = HasNewLead(inputs);
  if (errand_ && !IsOver(inputs, travel) && !has_new_lead) return false;

  const bool had_errand = errand_.has_value();
  errand_ = Choose(inputs);
  arrived_s_.reset();
  if (errand_) {
    attempts_.NoteStart(errand_->target);
    deadline_s_ = inputs.now_s + kErrandGraceS + errand_->travel_m / kSlowestMps;
  }
  // The map and the coverage lag behind what the robot has just come to see.
  if (had_errand || errand_ || inputs.is_held) busy_s_ = inputs.now_s;
  is_settling_ = inputs.now_s - busy_s_ < options_.look_s;
  is_complete_ = !errand_ && !is_settling_ && !attempts_.HasPostponed(inputs.now_s) &&
                 inputs.route.blocked_spots.empty();
  return had_errand || errand_;
}

bool Search::IsOver(const MissionInputs& inputs, Progress travel) {
  const Target& target = errand_->target;
  if (!IsOutstanding(target, inputs) || IsOnTheirFeet(target, inputs)) return true;
  if (target.IsForCamera() && !inputs.SeesPeople()) return true;
  if (travel == Progress::error || inputs.now_s > deadline_s_) {
    if (inputs.PeopleWalkNear(inputs.robot.position(), kInSightM)) {
      attempts_.Postpone(target, inputs.now_s + kPeoplePassS);
    } else {
      attempts_.NoteNoRoute(target, inputs.now_s);
    }
    return true;
  }
  if (travel == Progress::done && !arrived_s_) arrived_s_ = inputs.now_s;
  if (!arrived_s_ || inputs.now_s - *arrived_s_ < options_.look_s) return false;
  // Without a picture it was no look.
  if (target.IsForCamera() && inputs.now_s - inputs.coverage_age_s < *arrived_s_) return false;
  NoteVainLook(inputs);
  return true;
}

// Each blocked way gets the whole patience, and more for as long as people come and go there.
void Search::NoteVainLook(const MissionInputs& inputs) {
  const Target& target = errand_->target;
  if (target.kind != Target::Kind::blockage) return attempts_.NoteVainLook(target, errand_->stand);
  if (inputs.PeopleWalkNear(target.position, kAtTheBlockageM)) {
    crowded_.push_back(target.position);
    return attempts_.Postpone(target, inputs.now_s + kPeoplePassS);
  }
  attempts_.NoteVainLook(target, errand_->stand);
  const double cleared_by_s = attempts_.NoticedS(target, inputs.now_s) + options_.patience_s;
  if (inputs.now_s >= cleared_by_s) attempts_.NoteVainLook(target, errand_->stand);
  attempts_.Postpone(target, cleared_by_s);
}

// Ids rise, so a hypothesis with a higher one than any before is news.
bool Search::HasNewLead(const MissionInputs& inputs) {
  bool has_new = false;
  for (const Victim& victim : inputs.victims.victims) {
    has_new = has_new || (victim.id > last_lead_id_ && victim.state == VictimState::possible);
    last_lead_id_ = std::max(last_lead_id_, victim.id);
  }
  return has_new && !(errand_ && errand_->target.kind == Target::Kind::victim);
}

// Most errands are near, and a survey of the whole map costs many times more.
std::optional<Errand> Search::Choose(const MissionInputs& inputs) {
  constexpr double kNearM = 9;
  constexpr double kSightM = 4;
  std::optional<Errand> errand = ChooseIn(Survey(
      inputs, Area::Around(std::array{inputs.robot.position()}, kNearM), danger_, attempts_));
  if (errand && errand->travel_m < kNearM - kSightM) {
    if (!errand->is_leftover) only_leftovers_remain_ = false;
    if (!errand->is_leftover || only_leftovers_remain_) return errand;
  }
  const Survey whole(inputs, inputs.WholeMap(), danger_, attempts_);
  errand = ChooseIn(whole);
  only_leftovers_remain_ = errand && errand->is_leftover;
  return errand ? errand : ChooseBlockage(whole);
}

std::optional<Errand> Search::ChooseIn(const Survey& survey) const {
  const MissionInputs& inputs = survey.inputs;
  std::vector<Target> leads = FindUnverifiedVictims(inputs.map, inputs.victims);
  std::erase_if(leads, [&](const Target& lead) { return IsOnTheirFeet(lead, inputs); });
  if (auto lead = Nearest(survey.PlanLooks(leads))) return lead;
  switch (options_.strategy) {
    case SearchOptions::Strategy::frontier:
      return ChooseByFrontier(survey);
    case SearchOptions::Strategy::trail:
      return ChooseByTrail(survey, trail_);
    default:
      return ChooseByCoverage(survey, options_.coverage);
  }
}

// Someone may have been standing in a doorway, and the map only learns that they have left if the
// robot goes and looks.
std::optional<Errand> Search::ChooseBlockage(const Survey& survey) {
  const double now_s = survey.inputs.now_s;
  std::vector<Errand> blockages = FindBlockages(survey);
  for (const Errand& blockage : blockages) attempts_.NoticedS(blockage.target, now_s);
  std::erase_if(blockages,
                [&](const Errand& blockage) { return !attempts_.IsDue(blockage.target, now_s); });
  return Nearest(blockages);
}

std::optional<std::string> Search::WhyIncomplete(const MissionInputs& inputs) const {
  constexpr double kWideEnoughM = 0.5;  // A narrower edge is that of some shadow.
  const Survey survey(inputs, inputs.WholeMap(), danger_, attempts_);
  const auto is_abandoned = [&](const Target& opening) {
    return opening.extent_m >= kWideEnoughM && attempts_.IsGivenUp(opening) &&
           survey.field.Reaches(survey.costs.frame().CellAt(opening.position));
  };
  if (std::ranges::any_of(FindOpenings(inputs.map, survey.area), is_abandoned)) {
    return "the robot failed to get into open, unmapped space";
  }
  const auto was_crowded = [&](const Errand& blockage) {
    return IsWithin(kAtTheBlockageM, crowded_, blockage.target.position);
  };
  if (!crowded_.empty() && std::ranges::any_of(FindBlockages(survey), was_crowded)) {
    return "people kept a way blocked";
  }
  const auto is_unreached = [&](const Target& lead) {
    const Attempts::Record* record = attempts_.Find(lead);
    return !IsOnTheirFeet(lead, inputs) && (record == nullptr || record->looked_in_vain == 0);
  };
  if (std::ranges::any_of(FindUnverifiedVictims(inputs.map, inputs.victims), is_unreached)) {
    return "the robot could not get a close look at a possible victim";
  }
  return std::nullopt;
}

std::vector<Unsearched> Search::LeftOut(const MissionInputs& inputs,
                                        const std::string& reason_if_reachable) const {
  return ListUnsearched(Survey(inputs, inputs.WholeMap(), danger_, attempts_), reason_if_reachable);
}

}  // namespace kelpie
