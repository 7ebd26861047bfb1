#include "servers/campaign/faulty_mission.hpp"

#include <set>

#include <fmt/core.h>

#include "buffers/dump/recording_reporter.hpp"
#include "schemas/messages/health.hpp"
#include "schemas/support/random.hpp"
#include "servers/robot/arenas.hpp"
#include "servers/trial/score.hpp"
#include "servers/trial/stepped_robot.hpp"

namespace kelpie {
namespace {

// The longest that any level drives on without its superior is 5 s, on a path that is still
// checked.
constexpr double kRunawayAfterS = 6.5;

std::vector<std::string> AssignmentsFor(const FaultyMission& mission) {
  const Fault& fault = mission.fault;
  if (fault.source == Fault::Source::link)
    return {fmt::format("drive.on_link_loss={}", fault.kind)};
  if (fault.source != Fault::Source::device) return {};
  const std::string key = fmt::format("devices.{}.fault", fault.part);
  return {fmt::format("{}.kind={}", key, fault.kind),
          fmt::format("{}.at_s={}", key, mission.spell.from_s),
          fmt::format("{}.for_s={}", key, mission.spell.until_s - mission.spell.from_s)};
}

// Returns the recorder, where the fault needs one.
std::shared_ptr<Recorder> Plant(const FaultyMission& mission, ModuleSet& modules) {
  const Fault& fault = mission.fault;
  if (fault.source == Fault::Source::module) {
    (fault.kind == "stall" ? StallModule : MakeModuleThrow)(modules, fault.part, mission.spell);
  }
  if (fault.source == Fault::Source::link) AddFailingLink(modules, mission.spell);
  if (fault.source != Fault::Source::disk) return nullptr;
  const Clock& clock = modules.store().clock();
  auto recorder = std::make_shared<Recorder>(MakeFillingDisk(clock, mission.spell), DumpPreamble{},
                                             clock, Recorder::Mode::stepped);
  recorder->Record(modules.store());
  modules.Add<RecordingReporter>({"recorder", 1}, recorder);
  return recorder;
}

// A drive level that has stalled writes no status. The station shows `health` beside it.
std::string WhatTheOperatorReads(BufferStore& store, double now_s) {
  const Sample<Status> status = store.Latest(topics::kStatus);
  if (status.AgeS(now_s) < 1) return status->reason;
  std::string faults;
  const Sample<Health> health = store.Latest(topics::kHealth);
  for (const ModuleHealth& module : health->modules) {
    if (!module.fault.empty()) faults += fmt::format("{}: {}; ", module.name, module.fault);
  }
  return faults;
}

std::set<std::uint32_t> ConfirmedVictims(BufferStore& store) {
  std::set<std::uint32_t> ids;
  if (const Sample<Victims> victims = store.Latest(topics::kVictims)) {
    for (const Victim& victim : victims->victims) {
      if (victim.state == VictimState::confirmed) ids.insert(victim.id);
    }
  }
  return ids;
}

void WatchSpell(const FaultyMission& mission, SteppedRobot& robot, FaultOutcome& outcome) {
  const double now_s = robot.NowS();
  const double since_s = now_s - mission.spell.from_s;
  if (!outcome.named_after_s &&
      WhatTheOperatorReads(robot.store(), now_s).find(mission.fault.named_by) !=
          std::string::npos) {
    outcome.named_after_s = since_s;
  }
  if (mission.fault.duty != Fault::Duty::stop) return;
  if (!outcome.stopped_after_s) outcome.stopped_after_s = 0;
  if (robot.world().At(now_s).twist == Twist{}) return;
  outcome.stopped_after_s = since_s;
  outcome.ran_away = since_s > kRunawayAfterS;
}

}  // namespace

FaultyMission DrawFaultyMission(std::uint64_t number) {
  Random random(number, "campaign");
  const double from_s = random.Uniform(8, 50);
  // One mission in four has ground to fall from.
  constexpr std::array kRough{"ramps", "rubble", "stairs"};
  return {.arena = random.Chance(0.25) ? kRough[random.Index(3)] : fmt::format("maze:{}", number),
          .seed = number,
          .fault = AllFaults()[number % AllFaults().size()],
          .spell = {from_s, from_s + random.Uniform(10, 30)}};
}

std::vector<std::string> FaultOutcome::Breaches() const {
  std::vector<std::string> breaches;
  if (contacts > 0) breaches.emplace_back("contact");
  if (falls > 0) breaches.emplace_back("fall");
  if (ran_away) breaches.emplace_back("runaway");
  if (victims_lost > 0) breaches.emplace_back("a confirmed victim is lost");
  if (!named_after_s) breaches.emplace_back("the status does not name the fault");
  return breaches;
}

FaultOutcome RunFaultyMission(const FaultyMission& mission, const ConfigurationLoader& load) {
  constexpr double kWatchPeriodS = 0.1;
  const Configuration configuration = load(AssignmentsFor(mission));
  Arena arena = OpenArena(mission.arena, configuration.body);
  arena.minutes = mission.minutes;
  SteppedRobot robot(configuration, std::move(arena), mission.seed);
  const std::shared_ptr<Recorder> recorder = Plant(mission, robot.modules());

  const double end_s = std::min(60 * mission.minutes, mission.cut_off_s);
  FaultOutcome outcome;
  std::set<std::uint32_t> ever_confirmed;
  robot.Send(Order::autonomy_on);
  for (bool is_over = false; !is_over && robot.NowS() < end_s;) {
    robot.RunFor(kWatchPeriodS);
    ever_confirmed.merge(ConfirmedVictims(robot.store()));
    if (mission.spell.Holds(robot.NowS())) WatchSpell(mission, robot, outcome);
    const Sample<Status> status = robot.store().Latest(topics::kStatus);
    outcome.last_status = status->reason;
    is_over = robot.NowS() > mission.spell.until_s && status->mode != Mode::autonomous;
  }
  robot.Finish();

  BufferStore& store = robot.store();
  const Score score = Scorer(robot.world())
                          .Conclude(*store.Latest(topics::kMap), *store.Latest(topics::kVictims),
                                    *store.Latest(topics::kMissionStatus));
  outcome.contacts = score.contacts;
  outcome.falls = score.mishaps.falls + score.mishaps.tip_overs;
  for (const std::uint32_t id : ConfirmedVictims(store)) ever_confirmed.erase(id);
  outcome.victims_lost = static_cast<int>(ever_confirmed.size());
  outcome.false_victims = score.false_reports;
  outcome.from_start_m = score.from_start_m;
  return outcome;
}

}  // namespace kelpie
