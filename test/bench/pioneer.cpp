// A whole search in real time by `kelpie robot` as etc/robots/pioneer.yaml describes it, through
// its drivers, with late devices in the rigid world:
//   pioneer ARENA OUT [KEY=VALUE...]
// OUT gets the mission's files, score.json and truth.tum. Each KEY=VALUE is passed on as --set.

#include <chrono>
#include <csignal>

#include <fmt/core.h>

#include "mapping/exports/mission_files.hpp"
#include "mapping/exports/output_folder.hpp"
#include "servers/robot/arenas.hpp"
#include "servers/trial/score.hpp"
#include "test/drivers/rig/rigid_pioneer.hpp"
#include "test/drivers/rig/running_robot.hpp"

namespace kelpie {
namespace {

constexpr double kLeastMapped = 0.95;
constexpr double kHomeM = 0.5;
constexpr double kLongestS = 90 * 60;
constexpr double kLongestStandstillS = 5 * 60;

// Until the mission is over, or will never be. Returns the greatest error of the pose.
double Watch(test::RigidPioneer& pioneer, test::RunningRobot& robot, Scorer& scorer) {
  const auto start = std::chrono::steady_clock::now();
  double worst_error_m = 0;
  for (int second = 1, moved = 0; second < kLongestS && second - moved < kLongestStandstillS;
       ++second) {
    while (std::chrono::steady_clock::now() < start + std::chrono::seconds(second)) {
      robot.Latest(topics::kPose);  // Keeps up with the link.
    }
    worst_error_m =
        std::max(worst_error_m, pioneer.ErrorM(InMap(robot.Latest(topics::kPose)).position()));
    scorer.Observe(robot.Latest(topics::kMap), second);
    robot.Latest(topics::kVictims);
    if (!pioneer.Stands()) moved = second;
    const Status status = robot.Latest(topics::kStatus);
    if (second % 30 == 0) {
      fmt::print(stderr, "{:4} s: {:.0f} m² mapped, {} contacts; {}\n", second, robot.MappedM2(),
                 pioneer.world().contacts(), status.reason);
    }
    if (robot.Latest(topics::kMissionStatus).phase == Phase::finished && pioneer.Stands()) break;
  }
  return worst_error_m;
}

// Returns whether the target is met.
bool Search(const std::string& arena, const std::filesystem::path& out,
            const std::vector<std::string>& assignments) {
  CheckFolderWritable(out);
  test::RigidPioneer pioneer(OpenArena(arena, test::RigidPioneer::kBody));
  Scorer scorer(pioneer.world());
  test::RunningRobot robot(pioneer.yaml(), {test::RigidPioneer::Environment(), assignments, out});
  const test::Outcome sent = test::Process(robot.Client({"send", "autonomy", "on"})).Wait();
  if (sent.status != 0) throw std::runtime_error(sent.err);
  const double worst_error_m = Watch(pioneer, robot, scorer);

  const World& world = pioneer.world();
  const MissionStatus mission = robot.Latest(topics::kMissionStatus);
  const Score score =
      scorer.Conclude(robot.Latest(topics::kMap), robot.Latest(topics::kVictims), mission);
  const bool finished = mission.phase == Phase::finished;
  fmt::print("Mapped: {:.1f} %\nContacts: {}\nFrom home: {:.2f} m\n", 100 * score.floor_mapped,
             score.contacts, score.from_start_m);
  fmt::print("Pose error: {:.3f} m at the end; at most {:.3f} m on the way, with its delay\n",
             pioneer.ErrorM(InMap(robot.Latest(topics::kPose)).position()), worst_error_m);
  fmt::print("Victims: {} of {}, and {} false\nTime and path: {:.0f} s, {:.1f} m\n", score.found,
             score.victims, score.false_reports, score.duration_s, score.path_m);
  fmt::print("Outcome: {}\n",
             finished ? score.outcome : "not finished: " + robot.Latest(topics::kStatus).reason);

  robot.process().Signal(SIGINT);
  const test::Outcome ended = robot.process().Wait();
  WriteFiles(out, std::vector<NamedFile>{{"truth.tum", FormatTum(world.Path(), world.Stances())},
                                         {"score.json", ToJson(score)},
                                         {"robot.log", ended.err}});
  return finished && ended.status == 0 && score.floor_mapped >= kLeastMapped &&
         score.contacts == 0 && score.from_start_m <= kHomeM;
}

}  // namespace
}  // namespace kelpie

int main(int argc, char** argv) {
  if (argc < 3) {
    fmt::print(stderr, "Usage: pioneer ARENA OUT [KEY=VALUE...]\n");
    return 2;
  }
  try {
    return kelpie::Search(argv[1], std::filesystem::absolute(argv[2]), {argv + 3, argv + argc}) ? 0
                                                                                                : 1;
  } catch (const std::exception& error) {
    fmt::print(stderr, "pioneer: {}\n", error.what());
    return 1;
  }
}
