#include <csignal>
#include <thread>

#include <catch2/catch.hpp>

#include "buffers/link/commander.hpp"
#include "buffers/modules/stepped_runner.hpp"
#include "sensors/sim/world.hpp"
#include "servers/record/mission_record.hpp"
#include "servers/record/resumption.hpp"
#include "servers/robot/arenas.hpp"
#include "servers/robot/robot.hpp"
#include "test/system/dumps/recorded_mission.hpp"

namespace kelpie::test {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;

void Annotate(const ServingKelpie& robot, const AnnotationCommand& command) {
  BufferClient client({.endpoint = robot.endpoint()});
  Commander commander(client);
  client.AwaitConnection(30);
  commander.Send(topics::kAnnotationCommand, command);
  REQUIRE(Eventually([&] { return !commander.Update(client.Poll(0.05)).empty(); }));
}

std::ptrdiff_t KnownCells(const Grid& map) {
  return std::ranges::count_if(map.cells, [](auto cell) { return cell != kUnknownCell; });
}

std::ptrdiff_t LinesOf(const fs::path& file) { return std::ranges::count(Contents(file), '\n'); }

TEST_CASE("A robot killed by SIGKILL has lost under a second, exports, and resumes idle") {
  const ScratchDir out;
  const fs::path mission = out / "mission";
  ServingKelpie first({"robot", "--arena", "house", "--out", mission});
  Annotate(first, {.kind = AnnotationKind::mark_victim, .points = {{1, 0.5}}});
  Annotate(first, {.kind = AnnotationKind::add_note, .points = {{0.5, 0}}, .text = "gas smell"});
  REQUIRE(first.Run({"send", "autonomy", "on"}).status == 0);
  nlohmann::json pose;
  REQUIRE(Eventually(
      [&] {
        std::this_thread::sleep_for(std::chrono::milliseconds(200));
        pose = first.Get("pose");
        return Length(Vec2{pose["x"], pose["y"]}) > 0.8;
      },
      180));
  CHECK_THAT(RunKelpie({"robot", "--resume", mission}).err, Contains("still being recorded"));
  pose = first.Get("pose");
  first.Signal(SIGKILL);
  REQUIRE(first.Wait().status == 128 + SIGKILL);

  const nlohmann::json cut = DumpInfo(mission);
  CHECK(cut["complete"] == false);
  CHECK(cut["end_s"] > pose["stamp_s"].get<double>() - 1);
  const Outcome exported = RunKelpie({"export", mission, "--out", out / "export"});
  REQUIRE(exported.status == 0);
  CHECK_THAT(exported.err, Contains("cut off"));
  CHECK_THAT(Contents(out / "export/victims.csv"), Contains("1,confirmed,"));
  const std::string cut_bytes = Contents(mission / "mission.mcap");

  // The second resumption has only what the first has recorded.
  for (const int ending : {SIGKILL, SIGINT}) {
    ServingKelpie resumed({"robot", "--resume", mission});
    nlohmann::json now;
    REQUIRE(Eventually([&] {
      std::this_thread::sleep_for(std::chrono::milliseconds(200));
      const double started_s = resumed.Get("decision")["cycle_s"];
      now = resumed.Get("pose");
      return now["fix_stamp_s"] > started_s - 1 && resumed.Get("decision")["cycle_s"] > started_s;
    }));
    CHECK(Distance({now["x"], now["y"]}, {pose["x"], pose["y"]}) < 0.6);
    CHECK(resumed.Get("status")["mode"] == "idle");
    CHECK(resumed.Get("victims")["victims"][0]["position"]["x"] == Approx(1).margin(0.1));
    CHECK(resumed.Get("annotations")["notes"][0]["text"] == "gas smell");
    resumed.Signal(ending);
    resumed.Wait();
  }
  CHECK((Contents(mission / "earlier-1/mission.mcap") == cut_bytes));
  CHECK(DumpInfo(mission)["complete"] == true);
  CHECK(LinesOf(mission / "trajectory.tum") > LinesOf(out / "export/trajectory.tum"));
  CHECK_THAT(Contents(mission / "victims.csv"), Contains("1,confirmed,"));
  CHECK(RunKelpie({"replay", mission, "--verify"}).status == 0);
}

// On the stepped clock, three seconds after it has woken at `true_pose`.
struct ResumedRobot {
  ResumedRobot(const RecordedMission& mission, const Pose2& true_pose) {
    arena.start = true_pose;
    world = std::make_shared<World>(arena, configuration.body, 2);
    robot.emplace(configuration, clock, world);
    Resumption resumption(mission.folder());
    const auto set_time = [&](double time_s) { clock.SetNs(Clock::ToNanoseconds(time_s)); };
    resumption.CatchUp(robot->modules(), set_time);
    set_time(resumption.start_s());
    runner.emplace(robot->modules(), clock).RunFor(3);
  }

  Truth TruthNow() const { return world->At(clock.NowS()); }

  Configuration configuration = LoadConfiguration();
  Arena arena = OpenArena("house", configuration.body);
  Pose2 home = arena.start;
  SteppedClock clock;
  std::shared_ptr<World> world;
  std::optional<Robot> robot;
  std::optional<SteppedRunner> runner;
};

TEST_CASE("A resumed robot finds itself after it has rolled on and turned unrecorded") {
  const RecordedMission longer(40);
  Dump future(longer.dump());
  for (const double crash_s : {4, 8, 14, 20, 30, 38}) {
    const RecordedMission mission(crash_s);
    for (const double turn_rad : {-0.3, 0.0, 0.3}) {
      INFO("crashed at " << crash_s << " s and turned by " << turn_rad);
      // Half a second is lost, and then the base's watchdog and its brakes take as long again.
      const Sample<Odometry> died = future.ValueAt(kSimulatedPose, crash_s + 0.5);
      Pose2 pose = Advance(died->pose, died->twist, 0.5);
      pose.yaw += turn_rad;
      ResumedRobot resumed(mission, pose);
      const Pose2 error = Between(Between(resumed.home, pose),
                                  InMap(*resumed.robot->store().Latest(topics::kPose)));
      CHECK(Length(error.position()) < 0.1);
      CHECK(std::abs(error.yaw) < 0.03);
    }
  }
}

TEST_CASE("A resumed robot keeps its map, its coverage and its clock, waits, and can go home") {
  const RecordedMission mission(30);
  Dump dump(mission.dump());
  ResumedRobot resumed(mission, dump.ValueAt(kSimulatedPose, 30)->pose);
  BufferStore& store = resumed.robot->store();

  CHECK(resumed.TruthNow().travel_m == 0);
  CHECK(KnownCells(*store.Latest(topics::kMap)) >
        0.98 * KnownCells(*dump.ValueAt(topics::kMap, 30)));
  const auto searched = [](const Grid& layer) { return std::ranges::count(layer.cells, 100); };
  CHECK(searched(*store.Latest(topics::kCoverage)) >
        0.9 * searched(*dump.ValueAt(topics::kCoverage, 30)));
  CHECK(store.Latest(topics::kMissionStatus)->elapsed_s > 25);

  store.Write(topics::kOperatorCommand, {.serial = 1, .order = Order::home});
  const auto from_home_m = [&] {
    return Distance(resumed.TruthNow().pose.position(), resumed.home.position());
  };
  REQUIRE(from_home_m() > 1.5);
  for (int second = 0; second < 90 && from_home_m() > 0.8; ++second) resumed.runner->RunFor(1);
  CHECK(from_home_m() <= 0.8);
  CHECK(resumed.world->contacts() == 0);
}

TEST_CASE("A resumption that is refused leaves the mission's folder as it was") {
  const RecordedMission mission(4);
  const auto listing = [&] {
    return std::set<fs::path>(fs::directory_iterator(mission.folder()), {});
  };
  const std::set<fs::path> before = listing();
  const Outcome refused = RunKelpie({"robot", "--resume", mission.folder(), "--listen", "nowhere"});
  CHECK(refused.status == 2);
  CHECK(listing() == before);

  const ScratchDir empty;
  const Outcome nothing = RunKelpie({"robot", "--resume", empty.path()});
  CHECK(nothing.status == 2);
  CHECK_THAT(nothing.err, Contains("mission.mcap"));
}

}  // namespace
}  // namespace kelpie::test
