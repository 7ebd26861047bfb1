#include "servers/trial/trial.hpp"

#include "mapping/exports/mission_files.hpp"
#include "servers/record/mission_record.hpp"
#include "servers/trial/stepped_robot.hpp"

namespace kelpie {
namespace {

void RunToTheEnd(SteppedRobot& robot, Scorer& scorer, const TrialPlan& plan) {
  const double limit_s = 60 * plan.arena->minutes;
  robot.Send(Order::autonomy_on);
  for (bool at_rest = false; !at_rest && robot.NowS() < limit_s - 1e-6;) {
    robot.RunFor(std::min(1.0, limit_s - robot.NowS()));
    if (const Sample<Grid> map = robot.store().Latest(topics::kMap))
      scorer.Observe(*map, robot.NowS());
    const Sample<MissionStatus> mission = robot.store().Latest(topics::kMissionStatus);
    if (mission && plan.on_progress) plan.on_progress(*mission);
    const Sample<Status> status = robot.store().Latest(topics::kStatus);
    at_rest = status->mode != Mode::autonomous && status->speed_mps == 0;
  }
  robot.Finish();
}

}  // namespace

Score RunTrial(const Configuration& configuration, const TrialPlan& plan) {
  SteppedRobot robot(configuration, *plan.arena, plan.seed);
  MissionRecord record(robot.modules(), configuration, robot.shared_world(),
                       {.folder = plan.folder, .name = plan.name, .mode = Recorder::Mode::stepped});
  Scorer scorer(robot.world());
  RunToTheEnd(robot, scorer, plan);
  record.CloseDump();

  const MissionResults results = record.Results();
  const Score score = scorer.Conclude(results.map, results.victims, results.status);
  std::vector<NamedFile> files = MissionFiles(results);
  files.push_back({"truth.tum", FormatTum(robot.world().Path(), robot.world().Stances())});
  files.push_back({"score.json", ToJson(score)});
  WriteFiles(plan.folder, files);
  return score;
}

}  // namespace kelpie
