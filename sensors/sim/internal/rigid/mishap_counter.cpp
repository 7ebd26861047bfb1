#include "sensors/sim/internal/rigid/mishap_counter.hpp"

#include <algorithm>

namespace kelpie::rigid {

MishapCounter::MishapCounter(const Terrain& terrain, const Vehicle& vehicle, double drop_m,
                             const Pose3& start)
    : terrain_(terrain), vehicle_(vehicle), drop_m_(drop_m), last_(start) {}

void MishapCounter::Observe(const Pose3& pose, Twist driven, double duration_s) {
  const Twist actual =
      1 / duration_s * Twist{last_.Inward(pose.origin).x, Dot3(pose.forward, last_.left)};
  last_ = pose;
  if (mishaps_.tip_overs > 0) return;
  CountFalls(pose, duration_s);
  CountTipOvers(pose, duration_s);
  CountSlips(driven, actual, duration_s);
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
// Or the robot stays reared up against something.
void MishapCounter::CountTipOvers(const Pose3& pose, double duration_s) {
  constexpr double kForGoodS = 1;
  constexpr double kLeastUpright = 0.5;
  const bool is_over =
      pose.up.z < kLeastUpright ||
      std::abs(pose.forward.z) * vehicle_.centre_of_mass.z >
          pose.up.z * vehicle_.outline.half_m.x ||
      std::abs(pose.left.z) * vehicle_.centre_of_mass.z > pose.up.z * vehicle_.outline.half_m.y;
  overbalanced_s_ = is_over ? overbalanced_s_ + duration_s : 0;
  if (overbalanced_s_ >= kForGoodS) ++mishaps_.tip_overs;
}

// Of the faster side's travel, averaged over half a second.
void MishapCounter::CountSlips(Twist driven, Twist actual, double duration_s) {
  constexpr double kAveragingS = 0.5;
  constexpr double kCreepMps = 0.02;
  constexpr double kStuckAfterS = 2;
  const auto side_mps = [&](Twist twist) {
    return std::abs(twist.speed_mps) + std::abs(twist.turn_radps) * vehicle_.EffectiveTrackM() / 2;
  };
  const double weight = duration_s / kAveragingS;
  mean_travel_mps_ = std::lerp(mean_travel_mps_, side_mps(driven), weight);
  mean_loss_ = {std::lerp(mean_loss_.speed_mps, driven.speed_mps - actual.speed_mps, weight),
                std::lerp(mean_loss_.turn_radps, driven.turn_radps - actual.turn_radps, weight)};
  if (driven == Twist{}) {
    mean_travel_mps_ = 0;
    mean_loss_ = {};
  }
  const double grip =
      mean_travel_mps_ < kCreepMps ? 1 : 1 - side_mps(mean_loss_) / mean_travel_mps_;
  if (!slipping_ && grip < 2.0 / 3) ++mishaps_.slips;
  slipping_ = grip < (slipping_ ? 0.9 : 2.0 / 3);
  const bool was_stuck = spinning_s_ >= kStuckAfterS;
  spinning_s_ = grip < 0.1 ? spinning_s_ + duration_s : 0;
  if (!was_stuck && spinning_s_ >= kStuckAfterS) ++mishaps_.times_stuck;
}

}  // namespace kelpie::rigid
