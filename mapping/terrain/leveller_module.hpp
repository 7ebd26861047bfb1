#pragma once

#include "buffers/modules/module.hpp"
#include "mapping/pose/stance_tracker.hpp"
#include "schemas/messages/maps.hpp"

namespace kelpie {

// Writes each scan to `level_scan`: levelled, or as it is on a flat floor. During a 3D sweep there
// is none, which holds the robot still.
class LevellerModule : public Module {
 public:
  LevellerModule(Ports& ports, bool enabled);
  void Cycle(double now_s) override;

 private:
  bool enabled_;
  StanceTracker stances_;
  Queue<LaserScan> scans_;
  Reader<Pose> pose_;
  Reader<TerrainMap> terrain_;
  Reader<SweepStatus> sweep_;
  Writer<LaserScan> level_scans_;
};

}  // namespace kelpie
