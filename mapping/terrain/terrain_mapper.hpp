#pragma once

#include <memory>

#include "mapping/terrain/depth_view.hpp"
#include "mapping/terrain/height_map.hpp"
#include "mapping/terrain/internal/floor_offset.hpp"
#include "mapping/terrain/scan_points.hpp"

namespace kelpie {

// How far a reading's attitude may be off, beyond what calibration leaves in a sensor at rest.
struct AimDoubt {
  double tilt_rad = 0;
  double turn_rad = 0;
};

// Builds the height map from the inclined laser, the depth camera and 3D sweeps, and tracks the
// robot's own height on it. Walls and people are left out: the front laser places them better than
// cells of 100 mm could, and sees them go. Poses are in the map frame.
class TerrainMapper {
 public:
  explicit TerrainMapper(const GroundLimits& limits) : limits_(limits), heights_(limits) {}

  void SetWalls(std::shared_ptr<const Grid> map) { walls_ = std::move(map); }
  void Correct(const Corrections& corrections) { heights_.Correct(corrections); }

  // Before the readings of that time. The stance's own height is not used.
  void MoveTo(double stamp_s, const Pose2& local, const Stance& tilt);

  void AddLevelScan(const LaserScan& scan, const Pose2& start, const Pose2& end);
  void AddInclinedScan(const LaserScan& scan, const SweptPose& laser, AimDoubt aim = {});
  void AddDepth(DepthView view, AimDoubt aim = {});
  void AddSweep(std::span<const Vec3> points, Vec3 laser);

  // After the readings. Returns whether the terrain has changed.
  bool Classify() { return heights_.Classify(); }

  // Whether the front laser has just had an echo in or next to the cell.
  bool IsByEcho(Cell cell) const;
  // The same, or the 2D map has an obstacle there.
  bool IsByWall(Cell cell) const;
  // Raised or tilted, the front laser may pass over what it has mapped from the floor.
  bool IsOffTheFloor() const { return !level_ || elevation_m_ > 0; }

  const HeightMap& heights() const { return heights_; }
  const Pose2& robot() const { return robot_; }
  double elevation_m() const { return elevation_m_; }
  double stamp_s() const { return stamp_s_; }

 private:
  // A line cannot tell a wall from a slope.
  enum class Extent { line, area };

  void MarkEcholess(const LaserScan& scan, const SweptPose& laser);
  void AddCloud(std::span<const Vec3> points, Vec3 sensor, Extent extent, AimDoubt aim);
  // Returns which cells of the cloud hold an upright face or lie next to one.
  std::vector<bool> MarkUprights(const SortedCloud& cloud, Vec2 sensor, AimDoubt aim);
  bool IsByWall(Cell cell, double scatter_m) const;
  bool IsFloorByWall(std::span<const Vec3> points) const;
  void AddToCell(Cell cell, std::span<const Vec3> points, double range_m, double doubt_m,
                 Extent extent);
  bool CrossesLaser(std::span<const Vec3> points) const;
  bool ContinuesSlope(Cell cell, std::span<const Vec3> points) const;
  double GroundNearM(Cell cell) const;
  void ShadeBehindEdge(Vec3 sensor, Vec3 point);
  // Corrects the height of the robot, and of the view with it.
  void MatchHeight(DepthView& view);
  // How far the robot may have risen or sunk by rocking since its height was last measured.
  double RockedM() const;
  bool IsOnTheFloor() const { return level_ && elevation_m_ == 0; }
  void CheckHeadroom(const DepthView& view);
  std::optional<double> RestingHeightM(const Stance& tilt) const;
  void MarkFootprint();

  GroundLimits limits_;
  HeightMap heights_;
  std::shared_ptr<const Grid> walls_;
  std::optional<Pose2> local_;
  Pose2 robot_;
  double stamp_s_ = 0;
  double elevation_m_ = 0;
  double matched_s_ = -INFINITY;
  bool level_ = true;
  double laser_height_m_ = 0.4;
  Vec2 slope_;
  Vec2 measured_slope_;  // When the robot's height was last measured.
  FloorOffset laser_offset_;
  FloorOffset camera_offset_;
  std::vector<Vec3> on_ground_;  // Scratch.
};

}  // namespace kelpie
