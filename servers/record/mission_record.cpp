#include "servers/record/mission_record.hpp"

#include <fmt/chrono.h>

#include "buffers/dump/recording_reporter.hpp"
#include "mapping/exports/mission_files.hpp"
#include "schemas/support/log.hpp"
#include "sensors/sim/world.hpp"
#include "servers/record/internal/rescue.hpp"
#include "servers/record/mission_folder.hpp"

namespace kelpie {
namespace {

class TruthReporter : public Module {
 public:
  TruthReporter(Ports& /*ports*/, std::shared_ptr<World> world, std::shared_ptr<BufferStore> truth)
      : world_(std::move(world)), truth_(std::move(truth)) {}

  void Cycle(double now_s) override {
    const Truth truth = world_->At(now_s);
    truth_->Write(kSimulatedPose, {.stamp_s = now_s, .pose = truth.pose, .twist = truth.twist});
  }

 private:
  std::shared_ptr<World> world_;
  std::shared_ptr<BufferStore> truth_;
};

DumpPreamble PreambleOf(const RecordPlan& plan, const Configuration& configuration,
                        const World* world) {
  DumpPreamble preamble{.facts = {{"name", plan.name}}, .configuration = configuration.yaml};
  // Equal trials must give equal bytes.
  if (plan.mode == Recorder::Mode::real_time) preamble.facts["started"] = WallClockTime();
  if (world == nullptr) return preamble;
  preamble.facts["seed"] = std::to_string(world->seed());
  if (!plan.arena.empty()) {
    std::error_code built_in;
    const std::filesystem::path file = std::filesystem::canonical(plan.arena, built_in);
    const bool is_file = std::filesystem::is_regular_file(file, built_in);
    preamble.facts["arena"] = is_file ? file.string() : plan.arena;
  }
  return preamble;
}

// A resumed mission keeps its earlier clock marks, since the robot's clock skips the time between.
void WriteHeading(BufferStore& store, const Configuration& configuration, Recorder::Mode mode) {
  const LeagueEntry& league = configuration.league;
  MissionHeading heading{.robot = configuration.robot_name,
                         .team = league.team,
                         .country = league.country,
                         .mission = league.mission};
  if (const auto earlier = store.Latest(topics::kMissionHeading)) {
    heading.clock_marks = earlier->clock_marks;
  }
  if (mode == Recorder::Mode::real_time) {
    std::tm local = fmt::localtime(std::time(nullptr));
    heading.clock_marks.emplace_back(store.clock().NowS(), timegm(&local));
  }
  store.Write(topics::kMissionHeading, std::move(heading));
}

// The file is removed now, where a crash has left one, and again when the result is gone.
std::shared_ptr<void> ReserveTentativeDump(const std::filesystem::path& file) {
  CheckMissionFolder(file.parent_path());
  std::filesystem::create_directories(file.parent_path());
  std::filesystem::remove(file);
  return {nullptr, [file](void* /*nothing*/) {
            std::error_code ignored;
            std::filesystem::remove(file, ignored);
          }};
}

}  // namespace

MissionRecord::MissionRecord(ModuleSet& modules, const Configuration& configuration,
                             const std::shared_ptr<World>& world, RecordPlan plan)
    : plan_(std::move(plan)), gatherer_(modules.store()) {
  if (plan_.folder.empty()) plan_.folder = NewMissionFolder();
  if (plan_.name.empty()) plan_.name = configuration.robot_name;
  const std::filesystem::path file =
      plan_.folder / (plan_.catch_up ? kTentativeDumpName : kDumpFileName);
  if (plan_.catch_up) {
    tentative_dump_ = ReserveTentativeDump(file);
  } else {
    MakeRoomForMission(plan_.folder);
  }
  const Clock& clock = modules.store().clock();
  try {
    recorder_ = std::make_shared<Recorder>(CreateOutputFile(file),
                                           PreambleOf(plan_, configuration, world.get()), clock,
                                           Recorder::Mode::stepped);
  } catch (const std::system_error& error) {
    throw std::runtime_error(fmt::format("cannot record to {}: {}", file.string(), error.what()));
  }
  recorder_->Record(modules.store());
  if (plan_.catch_up) plan_.catch_up();
  WriteHeading(modules.store(), configuration, plan_.mode);
  modules.Add<RecordingReporter>({"recorder", 1}, recorder_);
  if (world) {
    truth_ = std::make_shared<BufferStore>(clock);
    recorder_->Record(*truth_);
    auto& reporter = modules.Add<TruthReporter>({"simulated_pose", 0.1}, world, truth_);
    if (plan_.catch_up) reporter.Cycle(clock.NowS());  // The next crash may come at once.
  }
  if (plan_.mode == Recorder::Mode::real_time) {
    recorder_->GoOnInRealTime();
    LogInfo("Recording to " + (plan_.folder / kDumpFileName).string());
  }
}

void MissionRecord::TakeOver() {
  SetEarlierMissionAside(plan_.folder);
  RenameDurably(plan_.folder / kTentativeDumpName, plan_.folder / kDumpFileName);
  tentative_dump_.reset();
}

void MissionRecord::CloseDump() {
  recorder_->Close();
  const RecordingStatus status = recorder_->status();
  const std::string file = plan_.folder / kDumpFileName;
  if (status.lost_writes > 0) {
    LogWarning(fmt::format("{} lacks {} writes", file, status.lost_writes));
  }
  if (!status.fault.empty()) LogWarning(fmt::format("{} is cut off: {}", file, status.fault));
}

void MissionRecord::Finish() {
  CloseDump();
  const MissionResults results = Results();
  if (!HasMap(results)) {
    LogWarning("there is no map to write, because no scan has been mapped");
    return;
  }
  try {
    WriteFiles(plan_.folder, MissionFiles(results));
  } catch (const std::exception& error) {
    LogWarning(error.what());
    const std::optional<std::filesystem::path> spare = RescueResults(results);
    throw std::runtime_error(spare ? "the mission's files are in " + spare->string() + " instead"
                                   : "no folder would take the mission's files");
  }
  LogInfo("The mission's files are in " + plan_.folder.string());
}

}  // namespace kelpie
