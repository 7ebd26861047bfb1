#include "servers/detect/file_detector.hpp"

#include <nlohmann/json.hpp>

#include "schemas/options/settings.hpp"
#include "schemas/support/input_error.hpp"
#include "sensors/pictures/photograph.hpp"
#include "sensors/pictures/thermal_table.hpp"
#include "sensors/pictures/video.hpp"

namespace kelpie {
namespace {

using Json = nlohmann::ordered_json;

// Those of the robot's first detector of this kind, or the defaults where it has none.
template <class DetectorOptions>
DetectorOptions OptionsOf(const Configuration& configuration, std::string_view kind) {
  Settings settings = Settings::Parse(configuration.yaml, "the configuration");
  Options detectors = settings.root().Section("detectors");
  DetectorOptions options;
  for (const std::string& name : detectors.Keys()) {
    std::string its_kind;
    detectors.Section(name).Text("kind", its_kind, "");
    if (its_kind != kind) continue;
    options.Declare(detectors.Section(name));
    break;
  }
  return options;
}

double Tenths(double value) { return std::round(10 * value) / 10; }

template <class Region>
Json BoxOf(const Region& region) {
  return {{"left", region.left},
          {"top", region.top},
          {"width", region.width},
          {"height", region.height},
          {"pixels", region.pixels}};
}

Json NothingIn(const std::filesystem::path& file, std::optional<int> frame = std::nullopt) {
  Json result{{"file", file.string()}};
  if (frame) result["frame"] = *frame;
  result["codes"] = Json::array();
  result["warm"] = Json::array();
  return result;
}

void AddHeat(const HeatCues& cues, Json& result) {
  result["background_c"] = Tenths(cues.background_c);
  result["dismissed"] = Json::array();
  for (const WarmRegion& region : cues.regions) {
    Json box = BoxOf(region);
    box["peak_c"] = Tenths(region.peak_c);
    box["resolved"] = region.resolved;
    box["warmth"] = msg::EnumNameWarmth(region.warmth);
    result[region.warmth == Warmth::body ? "warm" : "dismissed"].push_back(box);
  }
}

void AddCodes(const std::vector<CodeCue>& codes, Json& result) {
  result["code_places"] = Json::array();
  for (const CodeCue& code : codes) {
    result["codes"].push_back(code.text);
    result["code_places"].push_back(
        {{"kind", code.kind}, {"x", Tenths(code.centre_x)}, {"y", Tenths(code.centre_y)}});
  }
}

void AddMovement(const std::optional<std::vector<MovingRegion>>& regions, Json& result) {
  result["moving"] = regions ? Json::array() : Json();
  if (!regions) return;
  for (const MovingRegion& region : *regions) result["moving"].push_back(BoxOf(region));
}

// A file's name need not be UTF-8.
std::string OneLine(const Json& result) {
  return result.dump(-1, ' ', /*ensure_ascii=*/false, Json::error_handler_t::replace);
}

}  // namespace

FileDetector::FileDetector(const Configuration& configuration, Choices choices)
    : choices_(choices),
      heat_(OptionsOf<WarmRegionOptions>(configuration, "heat")),
      movement_(OptionsOf<MovementOptions>(configuration, "motion")),
      codes_(OptionsOf<CodeOptions>(configuration, "codes")),
      sequence_(movement_) {}

void FileDetector::Run(const std::filesystem::path& file, const Print& print) {
  const auto examine = [&](const Raster& grey, Json result, MovementFinder* finder) {
    AddCodes(codes_.Read(grey), result);
    if (finder != nullptr) AddMovement(finder->Add(grey), result);
    print(OneLine(result));
  };
  int frame = 0;
  switch (ContentOf(file)) {
    case FileContent::photograph:
      examine(ReadPhotograph(file), NothingIn(file), choices_.sequence ? &sequence_ : nullptr);
      break;
    case FileContent::video: {
      MovementFinder finder(movement_);
      ReadVideo(file,
                [&](const Raster& grey) { examine(grey, NothingIn(file, frame++), &finder); });
      break;
    }
    case FileContent::text: {
      const int width = choices_.thermal_width;
      for (const ThermalImage& image :
           ReadThermalTable(file, width > 0 ? std::optional(width) : std::nullopt)) {
        Json result = NothingIn(file, frame++);
        AddHeat(FindWarmRegions(image, heat_), result);
        print(OneLine(result));
      }
      break;
    }
    case FileContent::unknown:
      throw InputError(file, "is not a JPEG, PNG or PGM picture, a table of °C or a video");
  }
}

}  // namespace kelpie
