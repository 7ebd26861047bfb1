#pragma once

#include <deque>

#include "mapping/pose/head_tracker.hpp"
#include "mapping/pose/posed_queue.hpp"
#include "mapping/pose/stance_tracker.hpp"
#include "mapping/volume/volume_mapper.hpp"

namespace kelpie {

// Pairs depth images, 3D sweeps and pictures with the robot's state by stamp, and passes on those
// that look somewhere new.
class VolumeSources {
 public:
  struct Readings {
    std::vector<RangeScan> scans;  // Their tints are valid until the next call.
    std::vector<CameraView> views;
  };

  explicit VolumeSources(Ports& ports);

  Readings Read();

 private:
  // Thins out the readings of one camera.
  class Novelty {
   public:
    Novelty(double distance_m, double turn_deg)
        : distance_m_(distance_m), least_cosine_(std::cos(Radians(turn_deg))) {}
    bool Admits(const StampedPose& local, const Camera& camera);

   private:
    double distance_m_;
    double least_cosine_;
    double stamp_s_ = -INFINITY;
    Pose3 last_;
  };

  // In the level frame of the robot as it stood at `frame_s`.
  template <class Image>
  std::optional<Camera> CameraOf(const Image& image, double frame_s) const;
  template <class Image>
  void AddView(const Image& image, Viewer viewer, Novelty& novelty, Readings& readings) const;
  void AddDepth(const Sample<DepthImage>& image, Readings& readings);
  void AddSwept(const LaserScan& scan, Readings& readings) const;
  std::function<Tint(Vec3)> TintsAt(double stamp_s) const;

  Queue<Pose> poses_;
  HeadTracker head_;
  PosedQueue<DepthImage> depth_images_;
  PosedQueue<ThermalImage> thermal_images_;
  PosedQueue<ColorImage> color_images_;
  PosedQueue<LaserScan> scans_;
  Reader<SweepStatus> sweep_;
  StanceTracker stances_;

  PoseHistory local_{/*span_s=*/5};
  std::deque<Sample<ThermalImage>> recent_thermal_;
  std::deque<Sample<ColorImage>> recent_color_;
  Novelty depth_novelty_{/*distance_m=*/0.4, /*turn_deg=*/25};
  Novelty thermal_novelty_{/*distance_m=*/0.5, /*turn_deg=*/20};
  Novelty color_novelty_{/*distance_m=*/1, /*turn_deg=*/45};
};

}  // namespace kelpie
