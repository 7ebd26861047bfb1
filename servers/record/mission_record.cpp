#include "servers/record/mission_record.hpp"

#include <fmt/core.h>

#include "buffers/dump/recording_reporter.hpp"
#include "mapping/exports/mission_files.hpp"
#include "schemas/support/log.hpp"
#include "sensors/sim/world.hpp"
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

}  // namespace

MissionRecord::MissionRecord(ModuleSet& modules, const Configuration& configuration,
                             const std::shared_ptr<World>& world, RecordPlan plan)
    : plan_(std::move(plan)), gatherer_(modules.store()) {
  if (plan_.folder.empty()) plan_.folder = NewMissionFolder();
  if (plan_.name.empty()) plan_.name = configuration.robot_name;
  MakeRoomForMission(plan_.folder);
  recorder_ = std::make_shared<Recorder>(CreateOutputFile(plan_.folder / kDumpFileName),
                                         PreambleOf(plan_, configuration, world.get()),
                                         modules.store().clock(), plan_.mode);
  recorder_->Record(modules.store());
  modules.Add<RecordingReporter>({"recorder", 1}, recorder_);
  if (world) {
    truth_ = std::make_shared<BufferStore>(modules.store().clock());
    recorder_->Record(*truth_);
    modules.Add<TruthReporter>({"simulated_pose", 0.1}, world, truth_);
  }
  if (plan_.mode == Recorder::Mode::real_time) {
    LogInfo("Recording to " + (plan_.folder / kDumpFileName).string());
  }
}

void MissionRecord::CloseDump() {
  recorder_->Close();
  const RecordingStatus status = recorder_->status();
  const std::string file = plan_.folder / kDumpFileName;
  if (status.lost_writes > 0)
    LogWarning(fmt::format("{} lacks {} writes", file, status.lost_writes));
  if (!status.fault.empty()) LogWarning(fmt::format("{} is cut off: {}", file, status.fault));
}

void MissionRecord::Finish() {
  CloseDump();
  const MissionResults results = Results();
  if (!HasMap(results)) {
    LogWarning("there is no map to write, because no scan has been mapped");
    return;
  }
  WriteFiles(plan_.folder, MissionFiles(results));
  LogInfo("The mission's files are in " + plan_.folder.string());
}

}  // namespace kelpie
