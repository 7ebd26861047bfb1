#include "sensors/sim/floor_plan.hpp"

#include <fmt/core.h>

#include "schemas/support/input_error.hpp"
#include "schemas/support/log.hpp"
#include "schemas/support/read_file.hpp"
#include "sensors/pictures/grey_picture.hpp"

namespace kelpie {
namespace {

struct PlanDescription {
  std::string image;
  double resolution_m = 0;
  std::vector<double> origin;
  bool negate = false;
  double occupied_thresh = 0.65;
  double free_thresh = 0.196;

  void Declare(Options options) {
    options.Require({"image", "resolution", "origin"});
    options.Text("image", image, "The picture");
    options.Number("resolution", resolution_m, {0.001, 1}, "Metres per cell");
    options.Numbers("origin", origin, {-1e6, 1e6}, "The lower left corner");
    if (origin.size() != 3) options.Fail("origin", "must be [x, y, yaw]");
    if (origin[2] != 0) options.Fail("origin", "must have a yaw of 0; turn the picture instead");
    options.Flag("negate", negate, "Whether white is occupied");
    options.Number("occupied_thresh", occupied_thresh, {0, 1}, "Darker than this is occupied");
    options.Number("free_thresh", free_thresh, {0, occupied_thresh}, "Lighter than this is free");
    std::string mode = "trinary";
    options.Choice("mode", mode, {"trinary", "scale"}, "Both give the same free cells");
  }

  std::uint8_t CellOf(std::uint8_t grey) const {
    const double darkness = negate ? grey / 255.0 : 1 - grey / 255.0;
    if (darkness < free_thresh) return 0;
    return darkness > occupied_thresh ? 100 : kUnknownCell;
  }
};

}  // namespace

ArenaFiles FilesOnDisk() {
  constexpr std::size_t kMaxPictureBytes = 256 << 20;
  return {.settings = Settings::Load, .bytes = [](const std::filesystem::path& path) {
            return ReadFile(path, kMaxPictureBytes);
          }};
}

Grid LoadFloorPlan(const std::filesystem::path& path, const ArenaFiles& files) {
  Settings settings = files.settings(path);
  PlanDescription plan;
  plan.Declare(settings.root());
  settings.RejectUnknownKeys();

  Raster picture;
  try {
    const std::filesystem::path image = path.parent_path() / plan.image;
    picture = DecodeGreyPicture(files.bytes(image), image.string());
  } catch (const InputError& error) {
    settings.root().Fail("image", fmt::format("cannot be used: {}", error.what()));
  }

  constexpr std::uint8_t kSavedUnknown = 205;
  if (plan.CellOf(kSavedUnknown) == 0 && std::ranges::count(picture.bytes, kSavedUnknown) > 0) {
    LogWarning(fmt::format("{}: with free_thresh above 0.196, unknown cells (205) count as free",
                           path.string()));
  }

  Grid grid{.frame = {.origin = {plan.origin[0], plan.origin[1]},
                      .resolution_m = plan.resolution_m,
                      .width = picture.width,
                      .height = picture.height}};
  grid.cells.reserve(grid.frame.size());
  for (int row = picture.height - 1; row >= 0; --row) {
    for (int column = 0; column < picture.width; ++column) {
      grid.cells.push_back(plan.CellOf(picture.bytes[row * picture.width + column]));
    }
  }
  return grid;
}

}  // namespace kelpie
