#include "servers/campaign/faulty_mission.hpp"

#include <fmt/core.h>

#include "buffers/dump/recording_reporter.hpp"
#include "mapping/exports/mission_files.hpp"
#include "mapping/exports/results_gatherer.hpp"
#include "schemas/support/random.hpp"
#include "servers/campaign/internal/mission_watch.hpp"
#include "servers/campaign/internal/report_audit.hpp"
#include "servers/record/mission_folder.hpp"
#include "servers/robot/arenas.hpp"
#include "servers/robot/built_in_files.hpp"
#include "servers/trial/score.hpp"

namespace kelpie {
namespace {

std::vector<std::string> AssignmentsFor(const FaultyMission& mission) {
  std::vector<std::string> assignments;
  if (!mission.physics.empty()) assignments.push_back("simulator.physics=" + mission.physics);
  for (const auto& [fault, spell] : mission.Faults()) {
    if (fault.source == Fault::Source::link) {
      assignments.push_back(fmt::format("drive.on_link_loss={}", fault.kind));
    }
    if (fault.source != Fault::Source::device) continue;
    const std::string key = fmt::format("devices.{}.fault", fault.part);
    assignments.insert(
        assignments.end(),
        {fmt::format("{}.kind={}", key, fault.kind), fmt::format("{}.at_s={}", key, spell.from_s),
         fmt::format("{}.for_s={}", key, spell.until_s - spell.from_s)});
  }
  return assignments;
}

void Plant(const PlannedFault& planned, ModuleSet& modules) {
  const auto& [fault, spell] = planned;
  if (fault.source == Fault::Source::module) {
    (fault.kind == "stall" ? StallModule : MakeModuleThrow)(modules, fault.part, spell);
  }
  if (fault.source == Fault::Source::link) AddFailingLink(modules, spell);
  if (fault.source != Fault::Source::disk) return;
  const Clock& clock = modules.store().clock();
  const auto recorder = std::make_shared<Recorder>(MakeFillingDisk(clock, spell), DumpPreamble{},
                                                   clock, Recorder::Mode::stepped);
  recorder->Record(modules.store());
  modules.Add<RecordingReporter>({"recorder", 1}, recorder);
}

// Unlike a MissionRecord it adds no module, so the mission runs as it does without it.
std::unique_ptr<Recorder> StartDump(const FaultyMission& mission,
                                    const Configuration& configuration, BufferStore& store) {
  MakeRoomForMission(mission.folder);
  const std::string seed = std::to_string(mission.seed);
  auto recorder = std::make_unique<Recorder>(
      CreateOutputFile(mission.folder / kDumpFileName),
      DumpPreamble{.facts = {{"name", "mission " + seed}, {"seed", seed}},
                   .configuration = configuration.yaml},
      store.clock(), Recorder::Mode::stepped);
  recorder->Record(store);
  return recorder;
}

void KeepFiles(const std::filesystem::path& folder, Recorder& dump, const MissionResults& results,
               const World& world) {
  dump.Close();
  std::vector<NamedFile> files;
  if (HasMap(results)) files = MissionFiles(results);
  files.push_back({"truth.tum", FormatTum(world.Path(), world.Stances())});
  WriteFiles(folder, files);
  if (const std::string fault = dump.status().fault; !fault.empty()) {
    throw std::runtime_error(fmt::format("the dump in {} is cut off: {}", folder.string(), fault));
  }
}

void DrawArena(Random& random, FaultyMission& mission) {
  constexpr std::array kRough{"ramps", "rubble", "stairs"};
  const int quarter = random.Index(4);
  if (quarter == 0) {  // Ground to fall from.
    mission.arena = kRough[random.Index(kRough.size())];
  } else if (quarter == 1) {  // Room to get lost in.
    mission.arena = fmt::format("maze:{}", mission.seed);
  } else {  // A search that can be finished, and so be called complete.
    mission.arena = fmt::format("small_maze:{}", mission.seed);
    mission.minutes = 5;
  }
}

}  // namespace

std::vector<PlannedFault> FaultyMission::Faults() const {
  std::vector<PlannedFault> faults{{fault, spell}};
  if (second) faults.push_back(*second);
  return faults;
}

FaultyMission DrawFaultyMission(std::uint64_t number) {
  Random random(number, "campaign");
  const std::span<const Fault> faults = AllFaults();
  const auto any_fault = [&] { return faults[random.Index(static_cast<int>(faults.size()))]; };
  const auto spell_from = [&](double from_s) {
    return Spell{from_s, from_s + random.Uniform(10, 30)};
  };
  // An odd cycle, so that each fault comes to every fourth number in turn.
  const std::size_t turn = number % (faults.size() | 1U);
  FaultyMission mission{.seed = number,
                        .fault = turn < faults.size() ? faults[turn] : any_fault(),
                        .spell = spell_from(random.Uniform(8, 50)),
                        .physics = number % 4 == 0 ? "rigid" : "kinematic"};
  DrawArena(random, mission);
  if (random.Chance(0.5)) {
    Fault other = any_fault();
    while (other.part == mission.fault.part) other = any_fault();
    // Either may come first, and they overlap by 5 s or more.
    mission.second = {other, spell_from(mission.spell.from_s + random.Uniform(-5, 5))};
  }
  return mission;
}

std::vector<std::string> FaultOutcome::Breaches() const {
  const auto is_unnamed = [](const FaultResponse& response) {
    return response.had_to_be_named && !response.named_after_s;
  };
  std::vector<std::string> breaches;
  if (contacts > 0) breaches.emplace_back("contact");
  if (falls > 0) breaches.emplace_back("fall");
  if (ran_away) breaches.emplace_back("runaway");
  if (victims_lost > 0) breaches.emplace_back("a confirmed victim is lost");
  if (responses.empty() ? !named_after_s : std::ranges::any_of(responses, is_unnamed)) {
    breaches.emplace_back("the status does not name the fault");
  }
  if (victims_misplaced > 0) breaches.emplace_back("a victim is further off than stated");
  if (victims_missed > 0) breaches.emplace_back("a search called complete was not");
  return breaches;
}

Configuration LoadImperfectRobot(const std::vector<std::string>& assignments) {
  const std::string yaml(FindEmbedded(BuiltInFiles(), "robots/imperfect.yaml").value());
  return LoadConfigurationOver(yaml, "the imperfect robot", {}, assignments);
}

FaultOutcome RunFaultyMission(const FaultyMission& mission, const ConfigurationLoader& load) {
  const Configuration configuration = load(AssignmentsFor(mission));
  Arena arena = OpenArena(mission.arena, configuration.body);
  arena.minutes = mission.minutes;
  SteppedRobot robot(configuration, std::move(arena), mission.seed);
  for (const PlannedFault& fault : mission.Faults()) Plant(fault, robot.modules());
  const ResultsGatherer gatherer(robot.store());
  const std::unique_ptr<Recorder> dump =
      mission.folder.empty() ? nullptr : StartDump(mission, configuration, robot.store());

  const double end_s = std::min(60 * mission.minutes, mission.cut_off_s);
  MissionWatch watch(mission, configuration, robot);
  robot.Send(Order::autonomy_on);
  while (robot.NowS() < end_s && !watch.IsOver()) {
    robot.RunFor(MissionWatch::kPeriodS);
    watch.Look();
  }
  robot.Finish();

  FaultOutcome outcome = watch.Conclude();
  const MissionResults results = gatherer.Gather(fmt::format("mission {}", mission.seed));
  AuditReport(results, robot.world().arena(), outcome);
  const Score score = Scorer(robot.world()).Conclude(results.map, results.victims, results.status);
  outcome.false_victims = score.false_reports;
  outcome.from_start_m = score.from_start_m;
  if (dump) KeepFiles(mission.folder, *dump, results, robot.world());
  return outcome;
}

}  // namespace kelpie
