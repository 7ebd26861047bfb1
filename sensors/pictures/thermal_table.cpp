#include "sensors/pictures/thermal_table.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <sstream>

#include <fmt/core.h>

#include "schemas/support/input_error.hpp"
#include "schemas/support/read_file.hpp"

namespace kelpie {
namespace {

using TableRow = std::vector<std::uint16_t>;

// Width and height: AMG88, MLX90641, MLX90640, two Leptons, and common cores.
constexpr std::array<std::pair<int, int>, 9> kSensorSizes{{{8, 8},
                                                           {16, 12},
                                                           {32, 24},
                                                           {80, 60},
                                                           {160, 120},
                                                           {256, 192},
                                                           {320, 240},
                                                           {320, 256},
                                                           {640, 512}}};

std::optional<double> ParseCelsius(std::string cell) {
  std::erase_if(cell, [](char letter) { return letter == '"' || letter == ' '; });
  std::ranges::replace(cell, ',', '.');  // Only a decimal comma can be left in a cell.
  double value = 0;
  const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
  if (error != std::errc{} || end != cell.data() + cell.size()) return std::nullopt;
  return value;
}

// Empty for a blank line, and for a heading where `may_be_heading`.
TableRow ParseRow(const std::string& line, const std::string& where, bool may_be_heading) {
  constexpr double kColdestC = -273.15;
  constexpr double kHottestC = 3000;
  char separator = ' ';
  for (const char mark : {',', '\t', ';'}) {
    if (line.find(mark) != std::string::npos) separator = mark;
  }
  TableRow row;
  std::istringstream cells(line.substr(0, line.find_last_not_of(" \t,;") + 1));
  for (std::string cell; std::getline(cells, cell, separator);) {
    if (cell.empty() && separator == ' ') continue;
    const std::optional<double> celsius = ParseCelsius(cell);
    if (!celsius && row.empty() && may_be_heading) return {};
    if (!celsius || !(*celsius >= kColdestC && *celsius <= kHottestC)) {
      throw InputError(
          where, fmt::format("value {}, '{:.20}', is no temperature in °C", row.size() + 1, cell));
    }
    row.push_back(std::min<long>(std::lround(100 * (*celsius - kColdestC)), UINT16_MAX));
  }
  return row;
}

std::vector<TableRow> ReadRows(const std::filesystem::path& path) {
  constexpr std::size_t kMaxTableBytes = 256 << 20;
  constexpr std::size_t kMaxRows = 1'000'000;
  std::istringstream text(ReadTextFile(path, kMaxTableBytes));
  std::vector<TableRow> rows;
  int number = 0;
  for (std::string line; std::getline(text, line);) {
    const std::string where = fmt::format("{}:{}", path.string(), ++number);
    TableRow row = ParseRow(line, where, /*may_be_heading=*/number == 1);
    if (row.empty()) continue;
    if (!rows.empty() && row.size() != rows[0].size()) {
      throw InputError(where, fmt::format("has {} values, but the rows before have {}", row.size(),
                                          rows[0].size()));
    }
    if (rows.size() == kMaxRows) throw InputError(where, "is beyond the limit of a million rows");
    rows.push_back(std::move(row));
  }
  if (rows.empty()) throw InputError(path, "holds no temperatures");
  return rows;
}

}  // namespace

std::vector<ThermalImage> ReadThermalTable(const std::filesystem::path& path,
                                           std::optional<int> width) {
  constexpr int kWidestSensor = 1280;
  constexpr int kLeastRows = 4;
  std::vector<TableRow> rows = ReadRows(path);
  const int count = static_cast<int>(rows[0].size());
  for (const auto& [columns, lines] : kSensorSizes) {
    if (!width && columns * lines == count) width = columns;
  }
  if (width.value_or(count) == count && count <= kWidestSensor && rows.size() >= kLeastRows) {
    ThermalImage frame{.width = count, .height = static_cast<int>(rows.size())};
    for (const TableRow& row : rows) std::ranges::copy(row, std::back_inserter(frame.centikelvin));
    return {frame};
  }
  if (!width || count % *width != 0) {
    throw InputError(path, fmt::format("a row of {} values is no whole frame; give the frame's "
                                       "width with --thermal-width",
                                       count));
  }
  std::vector<ThermalImage> frames;
  frames.reserve(rows.size());
  for (TableRow& row : rows) {
    frames.push_back({.width = *width, .height = count / *width, .centikelvin = std::move(row)});
  }
  return frames;
}

}  // namespace kelpie
