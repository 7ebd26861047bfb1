#include "mapping/exports/league_cloud.hpp"

#include <algorithm>

#include <fmt/chrono.h>

#include "mapping/exports/league_objects.hpp"
#include "mapping/report/text.hpp"

namespace kelpie {
namespace {

// The formatting of floats would dominate a short trial.
template <int Parts>
void AppendFixed(std::string& text, double value, char after) {
  const std::int64_t units = std::llround(Parts * value);
  if (units < 0) text += '-';
  text += fmt::format_int(std::abs(units) / Parts).c_str();
  text += '.';
  text += fmt::format_int(Parts + std::abs(units) % Parts).c_str() + 1;
  text += after;
}

// A line break in a name would end the comment, and the header may hold only ASCII.
std::string PlyComment(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter < ' ' || letter > '~'; }, '?');
  return text.empty() ? "" : "comment " + text + '\n';
}

std::string PlyHeader(const MissionResults& results) {
  return fmt::format(
      "ply\nformat ascii 1.0\n{}comment {:%H:%M:%S}\n{}element vertex {}\n"
      "property float x\nproperty float y\nproperty float z\n"
      "property uchar red\nproperty uchar green\nproperty uchar blue\n"
      "property float temp\nend_header\n",
      PlyComment(results.heading.team), LocalTime(results.heading, 0),
      PlyComment(LeagueMission(results)), results.cloud.centikelvin.size());
}

}  // namespace

NamedFile LeagueCloud(const MissionResults& results) {
  constexpr std::uint8_t kUnseenGrey = 128;
  const PointCloud& cloud = results.cloud;
  constexpr std::size_t kLongLineBytes = 42;
  std::string ply = PlyHeader(results);
  ply.reserve(ply.size() + kLongLineBytes * cloud.centikelvin.size());
  for (std::size_t i = 0; i < cloud.centikelvin.size(); ++i) {
    const float* at = &cloud.positions_m[3 * i];
    AppendFixed<1000>(ply, -at[1], ' ');
    AppendFixed<1000>(ply, at[0] - cloud.front_m, ' ');
    AppendFixed<1000>(ply, at[2], ' ');
    const std::span color(&cloud.colors[3 * i], 3);
    const bool has_color = color[0] + color[1] + color[2] > 0;
    for (const std::uint8_t level : color)
      ply.append(fmt::format_int(has_color ? level : kUnseenGrey).c_str()) += ' ';
    AppendFixed<10>(ply, cloud.centikelvin[i] == 0 ? 0 : ToCelsius(cloud.centikelvin[i]), '\n');
  }
  return {LeagueFileName(results, "map.ply"), std::move(ply)};
}

}  // namespace kelpie
