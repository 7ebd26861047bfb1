#include "mapping/exports/league_cloud.hpp"

#include <fmt/format.h>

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

}  // namespace

std::string FormatLeagueCloud(const PointCloud& cloud) {
  constexpr std::uint8_t kUnseenGrey = 128;
  std::string ply = fmt::format(
      "ply\nformat ascii 1.0\ncomment Kelpie\ncomment temp is in degrees Celsius, and 0 where it "
      "was not measured\n"
      "element vertex {}\nproperty float x\nproperty float y\nproperty float z\n"
      "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty float "
      "temp\nend_header\n",
      cloud.centikelvin.size());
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
  return ply;
}

}  // namespace kelpie
