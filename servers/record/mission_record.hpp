#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>

#include "buffers/dump/recorder.hpp"
#include "mapping/exports/results_gatherer.hpp"
#include "servers/robot/configuration.hpp"

namespace kelpie {

// Where the simulated robot truly stands. Only the dump has this buffer: no module can read it.
inline constexpr Topic<Odometry> kSimulatedPose{"simulated_pose"};

struct RecordPlan {
  std::filesystem::path folder;  // Empty for a new one under missions/.
  std::string name;              // Empty for the robot's.
  std::string arena;             // What the world was opened by, so that a resumption finds it.
  Recorder::Mode mode = Recorder::Mode::real_time;
  // For a resumed mission: writes its past into the buffers, as fast as it can be recorded.
  std::function<void()> catch_up;
};

// Records a mission into its folder, and writes its files there at the end. Make it last of all
// that can refuse the user's input, since it changes the folder, and before the runner. One that
// catches up is made before any other thread writes buffers, and changes the folder in TakeOver().
class MissionRecord {
 public:
  // `world` is null for a real robot. Throws InputError where the folder will not do.
  MissionRecord(ModuleSet& modules, const Configuration& configuration,
                const std::shared_ptr<World>& world, RecordPlan plan);
  ~MissionRecord() { recorder_->Close(); }
  MissionRecord(const MissionRecord&) = delete;
  MissionRecord& operator=(const MissionRecord&) = delete;

  const std::filesystem::path& folder() const { return plan_.folder; }

  // Sets the folder's earlier mission aside, and puts the dump that has caught up in its place.
  void TakeOver();

  // As they stand. Safe while the modules run.
  MissionResults Results() const { return gatherer_.Gather(plan_.name); }

  // Once the runner has finished: completes the dump, and warns of what it lacks.
  void CloseDump();

  // Closes the dump and writes the mission's files, or says that nothing has been mapped. Where the
  // folder will not take them it prints the victims, tries other folders, and throws with the
  // outcome.
  void Finish();

 private:
  RecordPlan plan_;
  ResultsGatherer gatherer_;
  std::shared_ptr<BufferStore> truth_;
  std::shared_ptr<Recorder> recorder_;
  std::shared_ptr<void> tentative_dump_;  // Removes it, should TakeOver() never come.
};

}  // namespace kelpie
