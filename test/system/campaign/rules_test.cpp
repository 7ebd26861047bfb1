// What the campaign tries, and how it judges.

#include <map>
#include <set>
#include <sstream>

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "mapping/report/report.hpp"
#include "mapping/victims/internal/stated_distance.hpp"
#include "schemas/options/settings.hpp"
#include "sensors/sim/faulty.hpp"
#include "servers/campaign/internal/fault_watch.hpp"
#include "servers/campaign/internal/report_audit.hpp"
#include "servers/robot/arenas.hpp"
#include "servers/trial/stepped_robot.hpp"
#include "test/support/drawn_plan.hpp"
#include "test/support/locations.hpp"

namespace kelpie {
namespace {

bool IsInCampaign(const std::string& label) {
  return std::ranges::count(AllFaults(), label, &Fault::Label) == 1;
}

TEST_CASE("The campaign's robot is imperfect.yaml, and each of its modules stalls and throws") {
  const Configuration configuration = LoadImperfectRobot({});
  const auto lines_of = [](const std::string& yaml) {
    std::multiset<std::string> lines;
    std::istringstream stream(yaml);
    for (std::string line; std::getline(stream, line);) lines.insert(line);
    return lines;
  };
  const bool is_as_over_the_default =
      lines_of(configuration.yaml) ==
      lines_of(LoadConfiguration(test::SourceDir() / "etc/robots/imperfect.yaml", {}).yaml);
  CHECK(is_as_over_the_default);
  SteppedRobot robot(configuration, OpenArena("house", {}), 1);
  for (const ModuleSet::Entry& module : robot.modules().entries()) {
    CAPTURE(module.schedule.name);
    CHECK(IsInCampaign(module.schedule.name + " stall"));
    CHECK(IsInCampaign(module.schedule.name + " throw"));
  }
}

// What each device writes in three seconds, with the robot on the move.
std::map<std::string, std::string> DeviceAccounts(const std::string& kind) {
  Settings settings = Settings::Load(test::SourceDir() / "etc/robots/imperfect.yaml");
  std::vector<std::string> planted;
  for (const std::string& device : settings.root().Section("devices").Keys()) {
    planted.push_back(fmt::format("devices.{}.fault={{kind: {}, at_s: 1.2}}", device, kind));
  }
  SteppedClock clock;
  BufferStore store(clock);
  ModuleSet modules(store);
  Assembly robot{modules, std::make_shared<World>(OpenArena("house", {}), Body{}, 1)};
  for (const Part& device : LoadImperfectRobot(planted).devices) device(robot);
  std::map<const Buffer*, std::string> written;
  const auto observation = store.Observe([&](const Buffer& buffer, const AnySample& sample) {
    if (!sample) return;
    const Bytes bytes = buffer.type().serialize(sample.value.get());
    written[&buffer].append(bytes.begin(), bytes.end());
  });
  // The world is moved directly, so that one device's fault changes nothing for another.
  for (int tick = 1; tick <= 160; ++tick) {
    robot.world->Drive({0.1, 0.2});
    robot.world->TurnHead(1, 0, 0.2);
    robot.world->SwingFlippers(0.2, -0.2);
    clock.SetNs(Clock::ToNanoseconds(0.02 * tick));
    robot.world->At(clock.NowS());
    for (ModuleSet::Entry& entry : modules.entries()) entry.Cycle(clock.NowS());
  }
  std::map<std::string, std::string> accounts;
  for (const auto& [buffer, bytes] : written) accounts[buffer->writer()] += bytes;
  return accounts;
}

TEST_CASE("A planted fault is in the campaign if, and only if, it changes what the device gives") {
  const std::map<std::string, std::string> healthy = DeviceAccounts("none");
  REQUIRE(healthy.size() == LoadImperfectRobot({}).devices.size());
  for (const std::string& kind : PlantedFault::KindNames()) {
    std::map<std::string, std::string> faulty = DeviceAccounts(kind);
    for (const auto& [device, account] : healthy) {
      CAPTURE(device, kind);
      CHECK(IsInCampaign(fmt::format("{} {}", device, kind)) == (faulty[device] != account));
    }
  }
}

TEST_CASE("Any 800 consecutive missions hold 200 rigid ones, and every fault in both worlds") {
  const std::uint64_t first = GENERATE(1, 1'000'002, 987'654'321);
  std::map<std::string, std::set<std::string>> faults_by_physics;
  int rigid = 0;
  int pairs = 0;
  for (std::uint64_t number = first; number < first + 800; ++number) {
    const FaultyMission mission = DrawFaultyMission(number);
    faults_by_physics[mission.physics].insert(mission.fault.Label());
    rigid += mission.physics == "rigid" ? 1 : 0;
    if (!mission.second) continue;
    ++pairs;
    const auto& [other, spell] = *mission.second;
    REQUIRE(other.part != mission.fault.part);
    REQUIRE(std::min(spell.until_s, mission.spell.until_s) -
                std::max(spell.from_s, mission.spell.from_s) >=
            5);
  }
  CHECK(rigid == 200);
  CHECK(pairs == Approx(400).margin(50));
  CHECK(faults_by_physics["rigid"].size() == AllFaults().size());
  CHECK(faults_by_physics["kinematic"].size() == AllFaults().size());
}

PlannedFault FromTenToThirty(const std::string& label) {
  return {*std::ranges::find(AllFaults(), label, &Fault::Label), {10, 30}};
}

// Of a robot that is told to drive, and moves at 0.3 m/s, in these spells. It coasts for 1.5 s.
FaultWatch Watched(const std::vector<PlannedFault>& faults, Spell driven, Spell moving) {
  FaultWatch watch(faults.front(), faults, 1.5);
  for (int tick = 1; tick <= 2000; ++tick) {
    const double now_s = 0.02 * tick;
    const double trembling_m = 1e-4 * (tick % 2);
    const double x = 0.3 * std::clamp(now_s, moving.from_s, moving.until_s) + trembling_m;
    watch.Note({.truth = {.stamp_s = now_s, .pose = {x, 0, 0}}, .is_driven = driven.Holds(now_s)});
  }
  return watch;
}

TEST_CASE(
    "A lost laser must zero the command in half a second, and the base must then come to rest") {
  const PlannedFault lost = FromTenToThirty("front_laser drop_out");
  const FaultWatch good = Watched({lost}, {0, 10.51}, {0, 12});
  CHECK_FALSE(good.runaway());
  CHECK(good.response().zero_command_after_s.value() == Approx(0.5));
  CHECK(good.response().stopped_after_s.value() == Approx(2));
  CHECK(Watched({lost}, {0, 10.53}, {0, 12}).runaway());
  CHECK(Watched({lost}, {20, 20.1}, {0, 0}).runaway());
  CHECK(Watched({lost}, {0, 10.51}, {0, 12.3}).runaway());
}

TEST_CASE("The time allowed for a frozen laser runs only while the robot is told to move") {
  const PlannedFault frozen = FromTenToThirty("front_laser freeze");
  CHECK_FALSE(Watched({frozen}, {20, 21.4}, {20, 22}).runaway());
  CHECK(Watched({frozen}, {20, 21.6}, {20, 22}).runaway());
}

TEST_CASE("A fault need not be named only where it had no chance to show") {
  const auto must_be_named = [](const std::vector<PlannedFault>& faults, Spell moving) {
    return Watched(faults, moving, moving).response().had_to_be_named;
  };
  const PlannedFault slip = FromTenToThirty("base slip");
  CHECK(must_be_named({slip}, {0, 17}));
  CHECK_FALSE(must_be_named({slip}, {0, 16}));
  CHECK(must_be_named({slip, FromTenToThirty("disk full")}, {0, 40}));
  CHECK_FALSE(must_be_named({slip, FromTenToThirty("mapper stall")}, {0, 40}));

  const PlannedFault silent = FromTenToThirty("co2_sensor drop_out");
  PlannedFault health = FromTenToThirty("health stall");
  CHECK(must_be_named({silent, FromTenToThirty("mapper stall")}, {}));
  CHECK_FALSE(must_be_named({silent, health}, {}));
  health.spell.until_s = 23;
  CHECK(must_be_named({silent, health}, {}));
}

TEST_CASE("One module's name does not stand for another's") {
  CHECK_FALSE(StatusNames("searching; volume/mapper: stalled", "mapper: stalled"));
  CHECK(StatusNames("searching; volume/mapper: stalled; mapper: stalled", "mapper: stalled"));
  CHECK(StatusNames("the inclined laser is blind", "inclined_laser: |inclined laser"));
}

// One victim, 4 m ahead of the start, and a search that is called complete.
struct AuditedSearch {
  FaultOutcome Audit() const {
    FaultOutcome outcome;
    AuditReport(results, arena, outcome);
    return outcome;
  }

  Arena arena{.start = {1, 1, kPi / 2}, .victims = {{.patch = {{1, 5, 0.6}, -kPi / 2}}}};
  MissionResults results{.map = test::DrawnPlan(4, 2).grid(),
                         .trajectory = {{}},
                         .status = {.end_reason = "everything within reach has been searched"}};
};

TEST_CASE_METHOD(AuditedSearch, "A victim may be as far off as the report says, and no further") {
  Victim& victim = results.victims.victims.emplace_back(Victim{.id = 1,
                                                               .state = VictimState::confirmed,
                                                               .position = {4, 0.29, 0.6},
                                                               .uncertainty_m = 0.14F});
  CHECK(Audit().victims_misplaced == 0);
  victim.position.y = 0.31;
  CHECK(Audit().victims_misplaced == 1);
  for (const float uncertainty_m : {0.0F, 0.11F, 0.15F, 0.94F}) {
    victim.uncertainty_m = uncertainty_m;
    CHECK(FormatReport(results).find(fmt::format("within {:.1f} m", ReportedWithinM(victim))) !=
          std::string::npos);
  }
}

TEST_CASE_METHOD(AuditedSearch,
                 "A complete search may miss a victim only in a gap that it states") {
  CHECK(Audit().victims_missed == 1);
  results.status.unsearched = {{.position = {1, 0}, .reason = "unmapped space: too narrow"}};
  CHECK(Audit().victims_missed == 1);  // The victim's room is on the map.
  SECTION("Beyond an opening") { results.map = test::DrawnPlan(1, 2).grid(); }
  SECTION("On a wall") {
    results.status.unsearched = {{.position = {4, 1}, .reason = "unseen wall"}};
  }
  SECTION("As a lead") { results.victims.victims = {{.position = {4, 0.2, 0.6}}}; }
  SECTION("With a fault") { results.health.modules = {{.name = "heat", .fault = "stalled"}}; }
  SECTION("Not complete") { results.status.end_reason = "time is running out"; }
  CHECK(Audit().victims_missed == 0);
}

}  // namespace
}  // namespace kelpie
