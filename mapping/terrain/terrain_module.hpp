#pragma once

#include "buffers/modules/module.hpp"
#include "mapping/pose/head_tracker.hpp"
#include "mapping/pose/posed_queue.hpp"
#include "mapping/pose/stance_tracker.hpp"
#include "mapping/terrain/internal/depth_alignment.hpp"
#include "mapping/terrain/internal/ground_scan_check.hpp"
#include "mapping/terrain/terrain_mapper.hpp"

namespace kelpie {

struct TerrainOptions {
  GroundLimits limits;
  double laser_life_s = 0.35;
  double depth_life_s = 1.6;  // Two lost pictures at 2 Hz are tolerated, and no more.
  bool level_scans = true;

  void Declare(Options options, const Body& body);
};

// Keeps `terrain`, `footing` and `elevation`. A robot with nothing that sees the ground gets no
// footing, and drives by its front laser alone.
class TerrainModule : public Module {
 public:
  TerrainModule(Ports& ports, const TerrainOptions& options);
  void Cycle(double now_s) override;

 private:
  // A sensor that the robot may have.
  struct Eye {
    const Buffer* buffer = nullptr;
    std::optional<double> stamp_s;

    bool IsFitted() const { return stamp_s || !buffer->writer().empty(); }
  };

  void ReadState();
  void ReadScans();
  void ReadDepth();
  void ReadSweep();
  std::optional<Pose2> PoseAt(double stamp_s) const;
  Stance StanceAt(double stamp_s) const;
  AimDoubt BodyDoubtAt(double stamp_s) const;
  void WriteFooting(double now_s);

  TerrainOptions options_;
  TerrainMapper mapper_;
  DepthAlignment alignment_;
  GroundScanCheck check_;
  const char* laser_lie_ = nullptr;  // What was wrong with its last scan.
  StanceTracker stances_;
  PoseHistory local_{/*span_s=*/3};
  PoseHistory odometry_{/*span_s=*/3};
  Eye laser_;
  Eye camera_;
  Eye gimbal_;
  std::vector<Vec3> swept_;
  Vec3 swept_from_;
  bool changed_ = true;
  double terrain_due_s_ = 0;

  Queue<Pose> poses_;
  Queue<Odometry> dead_reckoning_;
  HeadTracker head_;
  PosedQueue<LaserScan> level_scans_;
  PosedQueue<LaserScan> front_scans_;
  PosedQueue<LaserScan> inclined_scans_;
  PosedQueue<DepthImage> depth_images_;
  Reader<SweepStatus> sweep_;
  Reader<Grid> map_;
  Reader<Corrections> corrections_;
  Writer<Elevation> elevation_;
  Writer<TerrainMap> terrain_;
  Writer<Footing> footing_;
};

}  // namespace kelpie
