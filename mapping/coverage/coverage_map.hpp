#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "mapping/views/view.hpp"
#include "schemas/messages/coverage.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

struct CoverageOptions {
  // At these limits a hand of 15 cm still covers one by four whole pixels of the default camera.
  double range_m = 5.5;
  double incidence_deg = 72;
  // Such a hand shows at one of these heights or between them, if its centre is 0.3 to 0.9 m up.
  double low_m = 0.34;
  double high_m = 0.86;

  void Declare(Options options);
};

// Which wall surfaces a camera has really seen: in range, unoccluded, not too obliquely, and both
// low and high. It remembers from which side each spot was seen, so a thin wall has two faces.
class CoverageMap {
 public:
  explicit CoverageMap(const CoverageOptions& options) : options_(options) {}

  void Add(const View& view) { Add(view, {}); }

  // The same, leaving out the walls for which `is_in_doubt(place)` holds.
  void Add(const View& view, const std::function<bool(Vec2)>& is_in_doubt);

  // Takes back all that was seen after this moment.
  void Forget(double after_s);

  // Moves what was seen along with the corrected past.
  void Correct(const Corrections& corrections);

  // The `coverage` layer for the map of the last view. Only the part within the camera's reach of
  // that view is drawn afresh, unless the map has been corrected or has grown.
  const Grid& Draw(const View& view);

  Outlook LookAround(const View& view) const;

 private:
  // One bit for each of 32 directions towards the eye: low in the lower half, high in the upper.
  using Sides = std::uint64_t;

  struct Mark {
    float x;  // In the robot's frame.
    float y;
    Sides sides;
  };
  // A spot that has counted as searched. It stays so, although a correction redraws its wall with
  // another slant: otherwise slivers would keep calling the robot back across the building.
  struct Settled {
    Vec2 place;  // In the robot's frame.
    Vec2 normal;
  };
  struct Snapshot {
    double stamp_s;
    Pose2 local;
    Pose2 in_map;
    std::vector<Mark> marks;  // Only those that were news, so memory grows with the area seen.
    std::vector<Settled> settled;
  };

  void Rebuild(const GridFrame& frame);
  Sides SeenSquarely(Cell cell, Vec2 normal) const;
  std::uint8_t Classify(const Grid& map, Cell cell, Snapshot& now);
  void Settle(Vec2 place, Vec2 normal);

  CoverageOptions options_;
  std::vector<Snapshot> snapshots_;
  std::vector<Sides> seen_;                   // On the frame of `layer_`.
  std::vector<std::uint8_t> settled_facing_;  // The same: one of the 32 directions, if any.
  Grid layer_;
  bool layer_is_stale_ = true;
};

}  // namespace kelpie
