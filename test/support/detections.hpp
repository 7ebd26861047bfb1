#pragma once

// What `kelpie detect` prints, and the measures that its tests and its benchmark share.

#include <algorithm>
#include <sstream>
#include <vector>

#include <nlohmann/json.hpp>

#include "sensors/cues/warm_regions.hpp"
#include "sensors/pictures/thermal_table.hpp"
#include "test/support/process.hpp"

namespace kelpie::test {

inline std::vector<nlohmann::json> Detect(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), "detect");
  const Outcome outcome = RunKelpie(arguments);
  if (outcome.status != 0) throw std::runtime_error(outcome.err);
  std::vector<nlohmann::json> results;
  std::istringstream lines(outcome.out);
  for (std::string line; std::getline(lines, line);) results.push_back(nlohmann::json::parse(line));
  return results;
}

inline std::vector<std::string> PhotographsIn(const std::filesystem::path& folder) {
  std::vector<std::string> files;
  for (const std::filesystem::path& file : std::filesystem::directory_iterator(folder)) {
    if (file.extension() == ".png") files.push_back(std::filesystem::absolute(file));
  }
  std::ranges::sort(files);
  return files;
}

// The text of photograph N.png stands in N.txt.
inline std::string TrueText(std::filesystem::path photograph) {
  return Contents(photograph.replace_extension(".txt"));
}

inline std::ptrdiff_t ReadRightly(const std::vector<nlohmann::json>& results) {
  return std::ranges::count_if(results, [](const nlohmann::json& result) {
    return result["codes"] == nlohmann::json::array({TrueText(result["file"].get<std::string>())});
  });
}

inline std::ptrdiff_t WithAny(const std::vector<nlohmann::json>& results, const char* key) {
  return std::ranges::count_if(results,
                               [&](const nlohmann::json& result) { return !result[key].empty(); });
}

// Robbie's section 6: after a Gaussian filter, six pixels or more that are 5 °C warmer than the
// room. The frames come without a room temperature, so it gets the same estimate as our rule.
inline std::ptrdiff_t AlarmsByRobbie(const std::filesystem::path& table, double contrast_c = 5) {
  return std::ranges::count_if(ReadThermalTable(table), [&](const ThermalImage& frame) {
    return !FindWarmRegions(frame, {.contrast_c = contrast_c, .min_pixels = 6}).regions.empty();
  });
}

}  // namespace kelpie::test
