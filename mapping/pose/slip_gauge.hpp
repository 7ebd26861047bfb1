#pragma once

#include <optional>

#include "schemas/messages/maps.hpp"

namespace kelpie {

// Compares, stretch by stretch, the way that the tracks count with the way that the mapper sees.
class SlipGauge {
 public:
  // Returns whether the tracks slipped on the last whole stretch.
  bool Add(const PoseFix& fix);

 private:
  std::optional<PoseFix> start_;  // Of the present stretch.
  bool slips_ = false;
};

}  // namespace kelpie
