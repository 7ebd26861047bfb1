#pragma once

#include <cstdlib>
#include <span>

namespace kelpie {

// How often a row of pixels turns from rising to falling or back, by steps of `least_step` or more.
template <class Pixel, class IsMeasured>
int CountReversals(std::span<const Pixel> row, int least_step, IsMeasured is_measured) {
  int reversals = 0;
  int last_step = 0;
  for (std::size_t x = 1; x < row.size(); ++x) {
    const int step = row[x] - row[x - 1];
    if (std::abs(step) < least_step || !is_measured(row[x]) || !is_measured(row[x - 1])) continue;
    if (last_step != 0 && (step > 0) != (last_step > 0)) ++reversals;
    last_step = step;
  }
  return reversals;
}

// Whether a picture shows noise or fine texture. One without may come twice alike from a healthy
// camera: darkness, glare, or bare walls and floors through a device that has no noise.
template <class Pixel, class IsMeasured = bool (*)(Pixel)>
bool HasGrainyRows(
    std::span<const Pixel> pixels, int width, int least_step,
    IsMeasured is_measured = [](Pixel /*pixel*/) { return true; }) {
  constexpr int kLeastReversals = 6;    // More than the corners of a corridor make.
  constexpr double kLeastShare = 0.25;  // Of the rows: more than a caption covers.
  if (width < 1) return false;
  const std::size_t rows = pixels.size() / width;
  int grainy_rows = 0;
  for (std::size_t y = 0; y < rows; ++y) {
    const std::span<const Pixel> row = pixels.subspan(y * width, width);
    if (CountReversals(row, least_step, is_measured) >= kLeastReversals) ++grainy_rows;
  }
  return grainy_rows > kLeastShare * static_cast<double>(rows);
}

}  // namespace kelpie
