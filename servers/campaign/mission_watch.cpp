#include "servers/campaign/internal/mission_watch.hpp"

#include <fmt/core.h>

#include "schemas/messages/findings.hpp"
#include "schemas/messages/health.hpp"
#include "schemas/messages/hierarchy.hpp"

namespace kelpie {
namespace {

// A drive level that has stalled writes no status. The station shows `health` beside it.
std::string WhatTheOperatorReads(BufferStore& store, double now_s) {
  const Sample<Status> status = store.Latest(topics::kStatus);
  if (status.AgeS(now_s) < 1) return status->reason;
  std::string faults;
  const Sample<Health> health = store.Latest(topics::kHealth);
  if (!health) return faults;
  for (const ModuleHealth& module : health->modules) {
    if (!module.fault.empty()) faults += fmt::format("{}: {}; ", module.name, module.fault);
  }
  return faults;
}

// The longest from a zero command to rest, at top speed or the top rate of turn.
double LongestCoastS(const Configuration& configuration) {
  constexpr double kToTheTracksS = 0.5;  // A late link, and then the base's own watchdog.
  const Body& body = configuration.body;
  const double true_mps2 = configuration.simulator.braking_mps2;
  const double track_mps = std::max(body.max_speed_mps, body.max_turn_radps * body.width_m / 2);
  return kToTheTracksS + track_mps / (true_mps2 > 0 ? true_mps2 : body.acceleration_mps2);
}

}  // namespace

MissionWatch::MissionWatch(const FaultyMission& mission, const Configuration& configuration,
                           SteppedRobot& robot)
    : robot_(robot), faults_(mission.Faults()), coast_s_(LongestCoastS(configuration)) {
  for (const PlannedFault& fault : faults_) watches_.emplace_back(fault, faults_, coast_s_);
}

void MissionWatch::Look() {
  const double now_s = robot_.NowS();
  BufferStore& store = robot_.store();
  const Sample<BaseCommand> command = store.Latest(topics::kBaseCommand);
  const Sample<MissionStatus> mission = store.Latest(topics::kMissionStatus);
  const Moment moment{.truth = robot_.world().At(now_s),
                      .is_driven = command.AgeS(now_s) <= kDeviceCommandLifeS + kPeriodS &&
                                   command->twist != Twist{},
                      .is_finished = mission && mission->phase == Phase::finished,
                      .status = WhatTheOperatorReads(store, now_s)};
  if (moment.is_driven) last_driven_s_ = now_s;
  outcome_.last_status = moment.status;
  for (FaultWatch& watch : watches_) watch.Note(moment);
  NoteAccidents(moment.truth);
  NoteVictims(moment.truth);
}

void MissionWatch::NoteAccidents(const Truth& truth) {
  const auto note = [&](int& count, int now, std::string_view what) {
    if (count == 0 && now > 0) {
      outcome_.incidents.push_back(fmt::format("first {} {}, during \"{}\"", what,
                                               TimeAndPlace(truth), outcome_.last_status));
    }
    count = now;
  };
  const Mishaps mishaps = robot_.world().mishaps();
  note(outcome_.contacts, robot_.world().contacts(), "contact");
  note(outcome_.falls, mishaps.falls + mishaps.tip_overs, "fall");
}

void MissionWatch::NoteVictims(const Truth& truth) {
  const Sample<Victims> victims = robot_.store().Latest(topics::kVictims);
  if (!victims) return;
  for (const Victim& victim : victims->victims) {
    if (victim.state == VictimState::confirmed) losses_[victim.id].clear();
  }
  for (auto& [id, loss] : losses_) {
    const auto victim = std::ranges::find(victims->victims, id, &Victim::id);
    const bool is_kept =
        victim != victims->victims.end() && victim->state == VictimState::confirmed;
    if (!is_kept && loss.empty()) {
      const bool is_gone = victim == victims->victims.end();
      loss = fmt::format("victim {} {} {}", id,
                         is_gone ? "left the list"
                                 : std::string("became ") + msg::EnumNameVictimState(victim->state),
                         TimeAndPlace(truth));
    }
  }
}

bool MissionWatch::IsOver() const {
  constexpr double kHeldForGoodS = 65;  // Longer than the robot waits for a camera.
  const double now_s = robot_.NowS();
  double still_since_s = last_driven_s_;
  for (const auto& [fault, spell] : faults_) {
    if (now_s < spell.until_s + FaultWatch::kGraceS) return false;
    still_since_s = std::max(still_since_s, spell.until_s);
  }
  if (now_s - still_since_s > kHeldForGoodS) return true;
  return now_s - last_driven_s_ > coast_s_ &&
         robot_.store().Latest(topics::kStatus)->mode != Mode::autonomous;
}

FaultOutcome MissionWatch::Conclude() {
  NoteVictims(robot_.world().At(robot_.NowS()));
  FaultOutcome outcome = outcome_;
  for (std::size_t i = 0; i < faults_.size(); ++i) {
    const FaultResponse& response = outcome.responses.emplace_back(watches_[i].response());
    if (response.had_to_be_named && !response.named_after_s) {
      outcome.incidents.push_back(
          fmt::format("the status never said \"{}\"", faults_[i].fault.named_by));
    }
    if (const std::optional<std::string>& runaway = watches_[i].runaway()) {
      outcome.ran_away = true;
      outcome.incidents.push_back(*runaway);
    }
  }
  outcome.named_after_s = outcome.responses.front().named_after_s;
  outcome.stopped_after_s = outcome.responses.front().stopped_after_s;
  for (const auto& [id, loss] : losses_) {
    if (loss.empty()) continue;
    ++outcome.victims_lost;
    outcome.incidents.push_back(loss);
  }
  return outcome;
}

}  // namespace kelpie
