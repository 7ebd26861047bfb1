#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace kelpie {

// What a mapper has seen spans more than a grid may hold. It is no failure of the program.
class MapTooLarge : public std::length_error {
 public:
  static constexpr std::size_t kMaxBytes = std::size_t{512} << 20;

  MapTooLarge(int width, int height)
      : std::length_error("a map of " + std::to_string(width) + " by " + std::to_string(height) +
                          " cells would take more than " + std::to_string(kMaxBytes >> 20) +
                          " MB: choose a larger resolution_m") {}
};

}  // namespace kelpie
