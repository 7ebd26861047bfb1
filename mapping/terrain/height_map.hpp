#pragma once

#include <span>

#include "mapping/terrain/cell_classifier.hpp"
#include "schemas/geometry/body.hpp"
#include "schemas/messages/maps.hpp"
#include "schemas/messages/terrain.hpp"

namespace kelpie {

// What is known of the ground in one cell.
struct GroundCell {
  enum class Source : std::uint8_t { none, shadow, measured };

  bool HasHeight() const { return source != Source::none; }
  bool IsRelief() const {
    return IsInaccessible(kind) || std::abs(height_m) > 0 || (std::isfinite(ceiling.z) && !upright);
  }

  float top_m = 0;
  float bottom_m = 0;
  float nearest_view_m = INFINITY;
  float top_drift_m = 0;  // HeightMap::Drift() so far, when each was last seen.
  float bottom_drift_m = 0;
  Vec3 ceiling{0, 0, INFINITY};  // The lowest point overhead, with x and y from the cell's centre.
  Source source = Source::none;
  // The quarters of the cell in which the ground has been seen since an extreme last showed.
  std::uint8_t without_top = 0;
  std::uint8_t without_bottom = 0;
  bool upright = false;  // Holds a wall, which is the front laser's business.
  bool ground_seen = false;
  bool headroom_seen = false;
  bool trodden = false;
  double beside_echo_s = -INFINITY;  // When the front laser last had an echo here or next door.

  // What follows from the above and the neighbours.
  bool stale = false;
  GroundKind kind = GroundKind::unknown;
  float height_m = NAN;
  float step_m = 0;

  // Where and when it was last seen, so that it moves with every later correction.
  Vec2 local;
  double stamp_s = -INFINITY;

  bool echoless = false;  // Beams end here without an echo, and nothing has measured it.

  // How much further off each may be than a close view at rest would have it.
  float top_doubt_m = 0;
  float bottom_doubt_m = 0;
  // The height of smooth ground, against which the robot's own is measured. Only a clearly better
  // view changes it: if each did, the robot and the map would lift each other.
  float datum_m = NAN;
  float datum_doubt_m = INFINITY;

  // A bit for each eighth of the robot's height: whether the depth camera has had no echo through
  // it where one was due, and whether it has seen through it.
  std::uint8_t dark_bands = 0;
  std::uint8_t clear_bands = 0;
};

struct GroundLimits {
  Body body;
  double slope_deg = 30;
};

// The ground in cells of the map frame.
class HeightMap {
 public:
  explicit HeightMap(const GroundLimits& limits) : limits_(limits) {}

  // Dates the changes that follow, and makes room for them around the robot.
  void Begin(double stamp_s, Vec2 robot);
  void Correct(const Corrections& corrections);
  // The robot's own height may have gone wrong by this much more. Heights from before and after can
  // differ by that without there being an edge.
  void Drift(double doubt_m) { drift_m_ += static_cast<float>(doubt_m); }

  // Blank beyond the map.
  const GroundCell& At(Cell cell) const {
    return cells_.box().Contains(cell) ? cells_[cell] : blank_;
  }

  // For notes that change nobody's kind. The cell must be within kReachM of the robot.
  GroundCell& Note(Cell cell);

  // Takes in points that lie on the ground, seen from `range_m` away.
  void Measure(Cell cell, std::span<const Vec3> points, double range_m);
  // The two halves of that, for a view whose heights are in doubt by a further `doubt_m`. The first
  // updates the cell's top and bottom, and the second its datum.
  void Measure(Cell cell, std::span<const Vec3> points, double range_m, double doubt_m);
  void Survey(Cell cell, std::span<const Vec3> points, double range_m, double doubt_m);
  // For ground that is hidden behind an edge.
  void Assume(Cell cell, double height_m);
  // For ground that gives no echo, and was expected at that height.
  void SetEcholess(Cell cell, double height_m);
  void SetCeiling(Cell cell, Vec3 point);
  void SetUpright(Cell cell, bool upright);
  void SetTrodden(Cell cell);

  // Brings kinds and heights up to date. Returns whether any has changed.
  bool Classify();

  // Holds all that is not level floor at height zero.
  const CellBox& relief() const { return relief_; }
  const Pose2& map_from_local() const { return map_from_local_; }

  static constexpr double kReachM = 4.5;

 private:
  struct Visit {
    StampedPose local;
    Pose2 in_map;  // As the cells now lie.
  };

  // Returns false, and moves none, where the correction is too small to move a cell.
  bool MoveVisits(const Corrections& corrections);
  void Disturb(Cell cell);

  GroundLimits limits_;
  GroundCell blank_;
  static constexpr int kSlackCells = 30;
  GrowingGrid<GroundCell> cells_{GroundCell{}, kSlackCells};
  std::vector<Visit> visits_;
  std::vector<Cell> stale_;
  CellBox relief_;
  double stamp_s_ = 0;
  float drift_m_ = 0;
  Pose2 map_from_local_;
  Vec2 unturn_{1, 0};
};

}  // namespace kelpie
