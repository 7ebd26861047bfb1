#include "servers/offline/moving_ai.hpp"

#include <array>
#include <sstream>

#include <fmt/core.h>

#include "schemas/support/input_error.hpp"
#include "schemas/support/read_file.hpp"

namespace kelpie {
namespace {

constexpr std::size_t kMaxGridFileBytes = 128 << 20;
constexpr int kMaxGridSide = 8192;

// The lines of a file that are not blank, each as a stream of words.
class NumberedLines {
 public:
  explicit NumberedLines(const std::filesystem::path& path)
      : name_(path), text_(ReadTextFile(path, kMaxGridFileBytes)) {}

  bool Next(std::istringstream& words) {
    for (std::string line; std::getline(text_, line);) {
      ++number_;
      if (line.find_first_not_of(" \t") == std::string::npos) continue;
      words = std::istringstream(line);
      return true;
    }
    return false;
  }

  // The rest of a line that must begin with `key`.
  std::istringstream Expect(const std::string& key) {
    std::istringstream words;
    std::string first;
    if (!Next(words) || !(words >> first) || first != key)
      Fail(fmt::format("must begin with '{}'", key));
    return words;
  }

  [[noreturn]] void Fail(const std::string& cause) const {
    throw InputError(fmt::format("{}:{}", name_, std::max(number_, 1)), cause);
  }

 private:
  std::string name_;
  std::istringstream text_;
  int number_ = 0;
};

int ReadSide(NumberedLines& lines, const std::string& key) {
  int side = 0;
  if (!(lines.Expect(key) >> side) || side < 1 || side > kMaxGridSide) {
    lines.Fail(fmt::format("the {} must be from 1 to {}", key, kMaxGridSide));
  }
  return side;
}

}  // namespace

MovingAiMap ReadMovingAiMap(const std::filesystem::path& path) {
  NumberedLines lines(path);
  lines.Expect("type");
  const int height = ReadSide(lines, "height");
  const int width = ReadSide(lines, "width");
  lines.Expect("map");

  MovingAiMap map{.frame = {.resolution_m = 1, .width = width + 2, .height = height + 2}};
  map.danger.assign(map.frame.size(), kImpassable);
  std::istringstream words;
  for (int y = 0; y < height; ++y) {
    std::string row;
    if (!lines.Next(words)) lines.Fail(fmt::format("the map ends after {} of {} rows", y, height));
    words >> row;
    if (std::ssize(row) != width)
      lines.Fail(fmt::format("has {} cells, not {}", row.size(), width));
    for (int x = 0; x < width; ++x) {
      if (row[x] == '.' || row[x] == 'G' || row[x] == 'S')
        map.danger[map.frame.Index({x + 1, y + 1})] = 0;
    }
  }
  return map;
}

std::vector<MovingAiScenario> ReadMovingAiScenarios(const std::filesystem::path& path,
                                                    const MovingAiMap& map) {
  NumberedLines lines(path);
  lines.Expect("version");
  std::vector<MovingAiScenario> scenarios;
  for (std::istringstream words; lines.Next(words);) {
    std::string skipped;
    Cell size;
    Cell start;
    Cell goal;
    if (!(words >> skipped >> skipped >> size.x >> size.y >> start.x >> start.y >> goal.x >>
          goal.y)) {
      lines.Fail("must be: bucket map width height start_x start_y goal_x goal_y length");
    }
    const GridFrame inner{.width = map.frame.width - 2, .height = map.frame.height - 2};
    if (size != Cell{inner.width, inner.height}) {
      lines.Fail(fmt::format("is for a map of {} x {}, not {} x {}", size.x, size.y, inner.width,
                             inner.height));
    }
    if (!inner.Contains(start) || !inner.Contains(goal))
      lines.Fail("starts or ends outside the map");
    scenarios.push_back({start + Cell{1, 1}, goal + Cell{1, 1}});
  }
  return scenarios;
}

double PathLength(const MovingAiMap& map, const MovingAiScenario& scenario) {
  const CostField field(map.frame, map.danger, std::array{scenario.goal}, scenario.start);
  return field.Reaches(scenario.start) ? field.CostM(scenario.start) : INFINITY;
}

}  // namespace kelpie
