#pragma once

#include <deque>
#include <vector>

#include "behaviors/obstacles/internal/posed_scan.hpp"
#include "schemas/messages/obstacles.hpp"

namespace kelpie {

// Tracks whatever walks, by the laser. Small clusters of echoes are followed by nearest neighbour
// and an alpha-beta filter. One counts as a person once it has gone some way through space that
// earlier scans saw empty. All is in the local frame.
class PeopleTracker {
 public:
  void Add(const PosedScan& view);

  // Those who have moved in the last seconds, at the time of the newest scan.
  std::vector<MovingPerson> People() const;

 private:
  struct Detection {
    Vec2 position;
    bool is_foreground = false;
  };
  struct Track {
    Vec2 position;
    Vec2 velocity_mps;
    Vec2 first_position;
    double seen_s = 0;
    double moved_s = -INFINITY;
    int foreground_hits = 0;
    bool is_person = false;
  };

  std::vector<Detection> Detect(const PosedScan& view) const;
  bool WasEmpty(Vec2 place, double blur_m) const;
  void Update(Track& track, const Detection& detection, double step_s) const;

  std::deque<PosedScan> earlier_;
  std::vector<Track> tracks_;
  double stamp_s_ = 0;
};

}  // namespace kelpie
