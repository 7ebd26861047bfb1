// The detectors on public pictures, each beside a peer:  detect [VIDEO]
// The video is from a camera at rest; the default is that of Debian's package opencv-doc.

#include <fmt/core.h>

#include "sensors/pictures/video.hpp"
#include "test/support/detections.hpp"
#include "test/support/locations.hpp"

namespace kelpie::test {
namespace {

void CompareCodes(const std::filesystem::path& data) {
  fmt::print(
      "| Photographs | Count | zbarimg | Kelpie | Wrong texts, Kelpie |\n|---|---|---|---|---|\n");
  for (const std::string set : {"qrcode-3", "qrcode-4", "negatives"}) {
    const std::vector<std::string> files = PhotographsIn(data / "qr" / set);
    const auto by_zbar = std::ranges::count_if(files, [](const std::string& file) {
      return Process({"zbarimg", "--quiet", "--nodbus", "-Sdisable", "-Sqrcode.enable", file})
                 .Wait()
                 .status == 0;
    });
    const auto results = Detect(files);
    const auto right = set == "negatives" ? 0 : ReadRightly(results);
    fmt::print("| {} | {} | {} | {} | {} |\n", set, files.size(), by_zbar, right,
               WithAny(results, "codes") - right);
  }
}

void CompareHeat(const std::filesystem::path& data) {
  const std::string person = data / "thermal/person.csv";
  const std::string empty = data / "thermal/empty.csv";
  const auto with_person = Detect({person});
  const auto without = Detect({empty});
  fmt::print("\n| Rule | Hits of {} | False alarms of {} |\n|---|---|---|\n", with_person.size(),
             without.size());
  fmt::print("| Kelpie | {} | {} |\n", WithAny(with_person, "warm"), WithAny(without, "warm"));
  for (const double contrast_c : {5, 4, 3, 2}) {
    fmt::print("| Robbie, +{} °C{} | {} | {} |\n", contrast_c,
               contrast_c == 5 ? " as published" : "", AlarmsByRobbie(person, contrast_c),
               AlarmsByRobbie(empty, contrast_c));
  }
}

// The video has no labels. With hindsight, each pixel's median over all of it is the empty scene,
// and what differs much from that is someone.
Bytes EmptyScene(const std::filesystem::path& video) {
  constexpr int kEveryFrames = 10;
  std::vector<Bytes> frames;
  int number = 0;
  ReadVideo(video, [&](const Raster& grey) {
    if (number++ % kEveryFrames == 0) frames.push_back(grey.bytes);
  });
  Bytes scene(frames.at(0).size());
  Bytes levels(frames.size());
  for (std::size_t i = 0; i < scene.size(); ++i) {
    std::ranges::transform(frames, levels.begin(), [&](const Bytes& frame) { return frame[i]; });
    std::ranges::nth_element(levels, levels.begin() + std::ssize(levels) / 2);
    scene[i] = levels[levels.size() / 2];
  }
  return scene;
}

struct MovementTally {
  // Takes the foreground of one frame, and the regions that the cue found in it.
  void Add(std::vector<bool> foreground, int width, const nlohmann::json& moving) {
    constexpr double kLeastShare = 0.1;
    const std::vector<bool> whole = foreground;
    foreground_px += std::ranges::count(foreground, true);
    for (const nlohmann::json& region : moving) {
      const int left = region["left"];
      const int top = region["top"];
      const int columns = region["width"];
      const int rows = region["height"];
      int inside_px = 0;
      for (int i = 0; i < columns * rows; ++i) {
        const int pixel = (top + i / columns) * width + left + i % columns;
        inside_px += whole.at(pixel) ? 1 : 0;
        boxed_px += foreground[pixel] ? 1 : 0;
        foreground[pixel] = false;
      }
      ++regions;
      true_regions += inside_px >= kLeastShare * columns * rows ? 1 : 0;
    }
  }

  double regions = 0;
  double true_regions = 0;
  double foreground_px = 0;
  double boxed_px = 0;
};

void TryMovement(const std::filesystem::path& video) {
  constexpr int kForegroundLevels = 40;
  const auto results = Detect({video});
  const Bytes scene = EmptyScene(video);
  MovementTally tally;
  std::size_t number = 0;
  ReadVideo(video, [&](const Raster& grey) {
    std::vector<bool> foreground(scene.size());
    for (std::size_t i = 0; i < scene.size(); ++i) {
      foreground[i] = std::abs(grey.bytes[i] - scene[i]) > kForegroundLevels;
    }
    tally.Add(std::move(foreground), grey.width, results.at(number++)["moving"]);
  });
  fmt::print(
      "\nMovement in {} of {} frames, and codes in {}. Of {} regions {:.1f} % lie on foreground; "
      "they cover {:.1f} % of it.\n",
      WithAny(results, "moving"), results.size(), WithAny(results, "codes"), tally.regions,
      100 * tally.true_regions / tally.regions, 100 * tally.boxed_px / tally.foreground_px);
}

// Without the two devices their detectors have nothing to do.
void MeasureCost() {
  const auto milliseconds_per_s = [](std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {"trial", "house", "--out", "trial"});
    const Outcome trial = RunKelpie(arguments);
    return 1000 * trial.cpu_s / nlohmann::json::parse(trial.out)["duration_s"].get<double>();
  };
  const double with = milliseconds_per_s({});
  const double without = milliseconds_per_s(
      {"--set", "devices.color_camera.kind=none", "--set", "devices.co2_sensor.kind=none"});
  fmt::print(
      "\nA trial takes {:.1f} ms of CPU a simulated second, {:.2f} times what it takes "
      "without colour and CO2.\n",
      with, with / without);
}

}  // namespace
}  // namespace kelpie::test

int main(int argc, char** argv) try {
  using namespace kelpie::test;
  if (const auto data = PublicData()) {
    CompareCodes(*data);
    CompareHeat(*data);
  }
  TryMovement(std::filesystem::absolute(
      argc > 1 ? argv[1] : "/usr/share/doc/opencv-doc/examples/data/vtest.avi"));
  MeasureCost();
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
