#pragma once

#include <array>

#include "sensors/sim/chassis.hpp"
#include "sensors/sim/internal/rigid/vehicle.hpp"

namespace kelpie::rigid {

// Counts what rough ground does to a base, from its motion alone.
class MishapCounter {
 public:
  // `terrain` and `vehicle` must outlive it. `drop_m` is the deepest drop that does no harm.
  MishapCounter(const Terrain& terrain, const Vehicle& vehicle, double drop_m, const Pose3& start);

  // `driven` is what the motors are set to, or zero while it pushes at an obstacle.
  void Observe(const Pose3& pose, Twist driven, double duration_s);

  const Mishaps& mishaps() const { return mishaps_; }

 private:
  // Since a corner last had ground under it.
  struct Flight {
    double highest_m = -INFINITY;
    double widest_gap_m = 0;
  };

  void CountFalls(const Pose3& pose, double duration_s);
  void CountTipOvers(const Pose3& pose, double duration_s);
  void CountSlips(Twist driven, Twist actual, double duration_s);

  const Terrain& terrain_;
  const Vehicle& vehicle_;
  double drop_m_;
  Mishaps mishaps_;
  Pose3 last_;
  std::array<Flight, 4> flights_;
  double since_fall_s_ = INFINITY;
  double overbalanced_s_ = 0;
  double mean_travel_mps_ = 0;
  Twist mean_loss_;
  bool slipping_ = false;
  double spinning_s_ = 0;
};

}  // namespace kelpie::rigid
