#pragma once

#include <optional>

#include "buffers/modules/ports.hpp"
#include "mapping/pose/head_tracker.hpp"
#include "mapping/pose/posed_queue.hpp"
#include "mapping/pose/stance_tracker.hpp"
#include "mapping/terrain/level_scan.hpp"
#include "mapping/views/view.hpp"
#include "schemas/geometry/pose_history.hpp"

namespace kelpie {

// For a module that puts pictures on the map: pairs them by stamp with the pose and the head.
class ViewFinder {
 public:
  explicit ViewFinder(Ports& ports);

  // At the start of each cycle.
  void Update();

  // Nothing until there is a map, or where the robot's state at that time is not known.
  std::optional<View> At(double stamp_s, Camera::Optics optics) const;

  // Where on the map the robot was.
  std::optional<Vec2> PlaceAt(double stamp_s) const;

  // What the readings to be placed must wait for.
  const PoseHistory& poses() const { return local_; }

  // Null until there is one.
  const std::shared_ptr<const Grid>& map() const { return map_; }

 private:
  // On the map.
  std::optional<Camera> CameraAt(double stamp_s, Camera::Optics optics) const;

  double PanRadps(double stamp_s, const Camera& camera) const;

  Queue<Pose> poses_;
  Reader<PoseFix> fixes_;
  HeadTracker head_;
  Reader<Grid> maps_;
  PosedQueue<LaserScan, LevelScanReader> scans_;
  Reader<TerrainMap> terrains_;
  PosedReader<DepthImage> depth_images_;
  StanceTracker stances_;

  PoseHistory local_{/*span_s=*/5};
  Sample<Pose> pose_;
  std::optional<double> localised_s_;
  std::shared_ptr<const Grid> map_;
  std::shared_ptr<const LaserScan> scan_;
  std::shared_ptr<const TerrainMap> terrain_;
  std::shared_ptr<const DepthImage> depth_;
};

}  // namespace kelpie
