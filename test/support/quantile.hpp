#pragma once

#include <algorithm>
#include <limits>
#include <vector>

namespace kelpie::test {

// Infinite where there are no values, so that no target is met by having none.
inline double Quantile(std::vector<double> values, double share) {
  if (values.empty()) return std::numeric_limits<double>::infinity();
  std::ranges::sort(values);
  return values[std::min(static_cast<std::size_t>(share * values.size()), values.size() - 1)];
}

}  // namespace kelpie::test
