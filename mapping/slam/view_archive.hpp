#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "mapping/grid/occupancy_grid.hpp"

namespace kelpie {

// Draws the occupancy map, and keeps enough views to draw it again when the past is corrected: the
// first and the latest from each place and heading. So it grows with the area, and not with time.
class ViewArchive {
 public:
  explicit ViewArchive(double resolution_m) : resolution_m_(resolution_m), grid_(resolution_m) {}

  void Add(const Outline& outline, const StampedPose& local, const Corrections& corrections);

  // Drawing waits until now, so a map that nobody asks for costs nothing.
  Grid Map(const Corrections& corrections);

  // Makes the next map follow even the smallest correction.
  void Invalidate() { stale_ = true; }

 private:
  struct Kept {
    std::shared_ptr<const ScanView> view;
    StampedPose local;
    Pose2 drawn_at;
    int scans = 1;  // That it stands for.
  };
  using Viewpoint = std::array<int, 3>;
  struct Visit {
    std::uint64_t latest = 0;  // Its key in kept_, or 0 while there is only the first.
  };

  bool NeedsRedrawing(const Corrections& corrections) const;
  void DrawNew();
  void Redraw(const Corrections& corrections);

  double resolution_m_;
  OccupancyGrid grid_;
  std::map<std::uint64_t, Kept> kept_;  // By order of arrival.
  std::map<Viewpoint, Visit> visits_;
  std::uint64_t count_ = 0;
  std::vector<Kept> undrawn_;
  bool stale_ = false;
  std::uint64_t redrawn_at_count_ = 0;
};

}  // namespace kelpie
