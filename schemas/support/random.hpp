#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <string_view>

namespace kelpie {

// A seeded source of numbers (SplitMix64). The standard distributions differ between libraries,
// and a trial must give the same result wherever it is built.
class Random {
 public:
  // Streams of one seed are independent, so a new user of randomness disturbs no other.
  explicit Random(std::uint64_t seed, std::string_view stream = "") : state_(seed) {
    for (const char letter : stream) state_ = Bits() ^ static_cast<unsigned char>(letter);
  }

  std::uint64_t Bits() {
    std::uint64_t mixed = state_ += 0x9E3779B97F4A7C15;
    mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
    return mixed ^ (mixed >> 31);
  }

  // In [low, high).
  double Uniform(double low = 0, double high = 1) {
    return low + (high - low) * static_cast<double>(Bits() >> 11) * 0x1p-53;
  }

  // In [0, count).
  int Index(int count) { return static_cast<int>(Bits() % static_cast<std::uint64_t>(count)); }

  bool Chance(double probability) { return Uniform() < probability; }

  double Normal(double sigma) {
    const double radius = std::sqrt(-2 * std::log(1 - Uniform()));
    return sigma * radius * std::cos(2 * std::numbers::pi * Uniform());
  }

 private:
  std::uint64_t state_;
};

}  // namespace kelpie
