#pragma once

#include "buffers/store/sample.hpp"
#include "schemas/messages/operator.hpp"

namespace kelpie {

inline bool IsOperatorPresent(const Sample<Presence>& presence, double now_s) {
  constexpr double kPresenceLifeS = 1.5;
  return presence.AgeS(now_s) <= kPresenceLifeS && presence->operators > 0;
}

}  // namespace kelpie
