#pragma once

// A detector may be a user's program on another machine. As in soundness.hpp, its cues must keep
// these rules before any module sees them.

#include <algorithm>

#include "schemas/geometry/pose.hpp"
#include "schemas/messages/cues.hpp"

namespace kelpie::msg {

template <class Cues, class Region>
bool LieInPicture(const Cues& cues, const std::vector<Region>& regions) {
  return std::isfinite(cues.stamp_s) && cues.horizontal_fov_rad > 0 &&
         cues.horizontal_fov_rad < kPi && std::ranges::all_of(regions, [&](const Region& region) {
           return region.centre_x >= 0 && region.centre_x <= cues.width && region.centre_y >= 0 &&
                  region.centre_y <= cues.height && region.width > 0 && region.width <= cues.width;
         });
}

inline bool IsSound(const HeatCuesT& cues) { return LieInPicture(cues, cues.regions); }
inline bool IsSound(const MotionCuesT& cues) { return LieInPicture(cues, cues.regions); }
inline bool IsSound(const CodeCuesT& cues) { return LieInPicture(cues, cues.codes); }

inline bool IsSound(const Co2ReadingT& reading) {
  return std::isfinite(reading.stamp_s) && std::isfinite(reading.ppm);
}

inline bool IsSound(const Co2CueT& cue) {
  return std::isfinite(cue.stamp_s) && std::isfinite(cue.excess_ppm);
}

}  // namespace kelpie::msg
