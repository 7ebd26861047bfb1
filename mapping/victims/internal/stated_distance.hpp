#pragma once

#include <algorithm>
#include <cmath>

#include "schemas/messages/findings.hpp"

namespace kelpie {

// The distance that responders are given as "within": two standard deviations, rounded up to 0.1 m.
inline double ReportedWithinM(const Victim& victim) {
  return std::max(1.0, std::ceil(20.0 * victim.uncertainty_m - 1e-3)) / 10;
}

}  // namespace kelpie
