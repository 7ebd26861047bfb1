#include "sensors/sim/internal/rigid/mishap_counter.hpp"

#include <algorithm>

namespace kelpie::rigid {

MishapCounter::MishapCounter(const Terrain& terrain, const Vehicle& vehicle, double drop_m,
                             const Pose3& start)
    : terrain_(terrain), vehicle_(vehicle), drop_m_(drop_m), last_origin_(start.origin) {}

void MishapCounter::Observe(const Pose3& pose, double driven_mps, double duration_s) {
  const double true_mps = Dot3(pose.origin - last_origin_, pose.forward) / duration_s;
  last_origin_ = pose.origin;
  if (mishaps_.tip_overs > 0) return;
  CountFalls(pose, duration_s);
  CountTipOvers(pose, duration_s);
  CountSlips(driven_mps, true_mps, duration_s);
}

// A fall is a corner that loses its support and drops further than the base can take. The gap
// under it bounds the drop, so that skimming down a flight of stairs is none.
void MishapCounter::CountFalls(const Pose3& pose, double duration_s) {
  constexpr double kSupportedM = 0.01;
  constexpr double kOneFallS = 3;  // The tail follows the nose over the edge.
  const Vec2 support = vehicle_.support;
  since_fall_s_ += duration_s;
  for (std::size_t i = 0; i < flights_.size(); ++i) {
    const Vec3 corner = pose * Vec3{i < 2 ? support.x : -support.x,  //
                                    i % 2 == 0 ? support.y : -support.y, 0};
    const double gap_m = corner.z - terrain_.HeightAt(corner.xy());
    Flight& flight = flights_.at(i);
    flight = {std::max(flight.highest_m, corner.z), std::max(flight.widest_gap_m, gap_m)};
    if (std::min(flight.highest_m - corner.z, flight.widest_gap_m) > drop_m_ + kSupportedM) {
      if (since_fall_s_ > kOneFallS) ++mishaps_.falls;
      since_fall_s_ = 0;
    }
    if (gap_m < kSupportedM) flight = {.highest_m = corner.z};
  }
}

// The centre of mass has passed over the edge of the outline, and momentum has not brought it back.
void MishapCounter::CountTipOvers(const Pose3& pose, double duration_s) {
  constexpr double kForGoodS = 1;
  const bool is_over =
      std::abs(pose.forward.z) * vehicle_.centre_of_mass.z >
          pose.up.z * vehicle_.outline.half_m.x ||
      std::abs(pose.left.z) * vehicle_.centre_of_mass.z > pose.up.z * vehicle_.outline.half_m.y;
  overbalanced_s_ = is_over ? overbalanced_s_ + duration_s : 0;
  if (overbalanced_s_ >= kForGoodS) ++mishaps_.tip_overs;
}

void MishapCounter::CountSlips(double driven_mps, double true_mps, double duration_s) {
  constexpr double kAveragingS = 0.5;
  constexpr double kCreepMps = 0.02;
  constexpr double kStuckAfterS = 2;
  if (driven_mps == 0) mean_driven_mps_ = mean_true_mps_ = true_mps = 0;
  mean_driven_mps_ += duration_s / kAveragingS * (driven_mps - mean_driven_mps_);
  mean_true_mps_ += duration_s / kAveragingS * (true_mps - mean_true_mps_);
  const double grip =
      std::abs(mean_driven_mps_) < kCreepMps ? 1 : mean_true_mps_ / mean_driven_mps_;
  if (!slipping_ && grip < 2.0 / 3) ++mishaps_.slips;
  slipping_ = grip < (slipping_ ? 0.9 : 2.0 / 3);
  const bool was_stuck = spinning_s_ >= kStuckAfterS;
  spinning_s_ = grip < 0.1 ? spinning_s_ + duration_s : 0;
  if (!was_stuck && spinning_s_ >= kStuckAfterS) ++mishaps_.times_stuck;
}

}  // namespace kelpie::rigid
