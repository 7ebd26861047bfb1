#pragma once

#include <optional>
#include <vector>

#include "buffers/pictures/jpeg.hpp"
#include "schemas/messages/cues.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

struct MovementOptions {
  double contrast_levels = 14;
  int min_pixels = 12;

  void Declare(Options options);
};

// Finds what moves in the pictures of a camera that stands still.
class MovementFinder {
 public:
  static constexpr int kMaxWidthPx = 480;  // Wider pictures are halved until they fit.

  explicit MovementFinder(const MovementOptions& options) : options_(options) {}

  // Takes the next grey picture. Gives nothing for the first, and where so much has changed that
  // the camera itself must have moved.
  std::optional<std::vector<MovingRegion>> Add(const Raster& grey);

  // The next picture will be a first one.
  void Restart() { previous_ = {}; }

 private:
  MovementOptions options_;
  Raster previous_;
  Bytes scene_;  // What has been there of late.
};

}  // namespace kelpie
