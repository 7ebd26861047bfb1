#pragma once

#include "coverage_generated.h"
#include "schemas/messages/maps.hpp"

namespace kelpie {

using msg::Glimpse;
using Outlook = msg::OutlookT;

namespace topics {
inline constexpr Topic<Outlook> kOutlook{"outlook"};
}  // namespace topics

// The values of the `coverage` grid. A surface is a free cell that touches a wall.
inline constexpr std::uint8_t kNoSurface = 0;
inline constexpr std::uint8_t kSurfaceUnseen = 1;
inline constexpr std::uint8_t kSurfacePartlySeen = 50;  // At one height only.
inline constexpr std::uint8_t kSurfaceSearched = 100;

constexpr bool IsUnsearched(std::uint8_t coverage) {
  return coverage > kNoSurface && coverage < kSurfaceSearched;
}

}  // namespace kelpie
