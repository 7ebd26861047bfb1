#pragma once

#include <functional>
#include <optional>
#include <variant>

#include "mapping/volume/voxel_map.hpp"
#include "schemas/messages/maps.hpp"
#include "schemas/messages/terrain.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

struct VolumeOptions {
  double resolution_m = 0.1;
  double point_spacing_m = 0.05;
  double range_m = 3.5;
  double coverage_range_m = 3;

  void Declare(Options options);
};

// What the cameras showed of a point. Zero where they did not.
struct Tint {
  std::array<std::uint8_t, 3> color{};
  std::uint16_t centikelvin = 0;
};

// Geometry here is in the level frame under the robot's centre, with the map's own heights.
struct RangeScan {
  StampedPose local;
  Vec3 eye;
  std::vector<Vec3> points;
  std::vector<Vec3> rays;          // Where some of the rays end, whether on a surface or not.
  std::function<Tint(Vec3)> tint;  // May be empty.
};

struct CameraView {
  StampedPose local;
  Viewer viewer;
  Camera camera;
};

// The 3D map. It keeps every reading that brought news, tied to its moment of the mission, and
// draws the map again from those when loop closures have moved them.
class VolumeMapper {
 public:
  using Config = VolumeOptions;

  explicit VolumeMapper(const VolumeOptions& options);

  void Add(const RangeScan& scan);
  void Add(const CameraView& view);
  void Correct(std::shared_ptr<const Corrections> corrections);

  // Redraws if that is due. It costs as much as all mapping so far, so the longer the mission the
  // longer it waits; at a `now_s` of infinity it does not. Returns whether it did.
  bool Redraw(double now_s);

  Volume Map();
  PointCloud Cloud() const;
  const VoxelMap& voxels() const { return voxels_; }

 private:
  using Millimetres = std::array<std::int16_t, 3>;  // From the eye.
  struct CloudPoint {
    Millimetres offset;
    Tint tint;
  };
  struct KeptScan {
    Vec3 eye;
    std::vector<Millimetres> hits;
    std::vector<Millimetres> rays;
    std::vector<CloudPoint> cloud_points;  // What it added to the cloud.
  };
  struct Kept {
    StampedPose local;
    Pose2 drawn_at;
    std::variant<KeptScan, CameraView> reading;
  };

  Pose2 InMap(const StampedPose& local) const;
  int Draw(const Kept& kept);

  VolumeOptions options_;
  VoxelMap voxels_;
  std::shared_ptr<const Corrections> corrections_ = std::make_shared<Corrections>();
  std::vector<Kept> kept_;
  // For each block of eight cubes of the cloud, two bits a cube: how well its point is tinted.
  std::unordered_map<std::uint64_t, std::uint16_t> cloud_grades_;
  double misdrawn_m_ = 0;
  double drawn_s_ = 0;
};

}  // namespace kelpie
