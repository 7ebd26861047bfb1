#include "mapping/victims/breath_map.hpp"

#include <algorithm>
#include <utility>

namespace kelpie {

void BreathMap::Restore(const Co2Spots& spots) {
  spots_ = spots;
  for (const Co2Spot& spot : spots.spots)
    anchors_.emplace_back(corrections_, spot.stamp_s, spot.position);
}

// A spot follows the rising level to its peak.
void BreathMap::Add(const Co2Cue& cue, Vec2 place) {
  constexpr double kSameAirM = 1.5;
  if (!cue.raised) return;
  std::vector<Co2Spot>& spots = spots_.spots;
  const auto near = std::ranges::find_if(
      spots, [&](const Co2Spot& spot) { return Distance(spot.position, place) < kSameAirM; });
  const std::size_t index = near - spots.begin();
  if (index == spots.size()) {
    spots.emplace_back();
    anchors_.emplace_back();
  }
  Co2Spot& spot = spots[index];
  if (cue.excess_ppm <= spot.excess_ppm) return;
  spot.stamp_s = cue.stamp_s;
  spot.position = place;
  spot.excess_ppm = cue.excess_ppm;
  anchors_[index] = {corrections_, cue.stamp_s, place};
  changed_ = true;
}

void BreathMap::Correct(const Corrections& corrections) {
  corrections_ = corrections;
  for (std::size_t i = 0; i < anchors_.size(); ++i) {
    spots_.spots[i].position = anchors_[i].InMap(corrections);
    changed_ = true;
  }
}

bool BreathMap::Attribute(VictimModel& victims, const Grid& map, double now_s) {
  for (Co2Spot& spot : spots_.spots) {
    const std::uint32_t id = victims.Attribute(spot, map, now_s);
    if (std::exchange(spot.victim_id, id) != id) changed_ = true;
  }
  return std::exchange(changed_, false);
}

}  // namespace kelpie
