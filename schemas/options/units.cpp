#include "schemas/options/units.hpp"

#include <map>

namespace kelpie {
namespace {

std::string UnitOfLastWord(std::string_view words) {
  static const std::map<std::string_view, std::string_view> units{
      {"m", "m"},         {"mm", "mm"},     {"m2", "m²"},       {"mps", "m/s"},
      {"mps2", "m/s²"},   {"rad", "rad"},   {"radps", "rad/s"}, {"radps2", "rad/s²"},
      {"deg", "°"},       {"degps", "°/s"}, {"s", "s"},         {"minute", "min"},
      {"minutes", "min"}, {"hz", "Hz"},     {"c", "°C"},        {"k", "K"},
      {"v", "V"},         {"ppm", "ppm"},   {"baud", "bit/s"},  {"pixels", "pixels"}};
  const auto unit = units.find(words.substr(words.rfind('_') + 1));
  return unit == units.end() ? "" : std::string(unit->second);
}

}  // namespace

std::string UnitOfKey(std::string_view key) {
  std::string unit = UnitOfLastWord(key);
  const std::size_t per = key.rfind("_per_");
  if (per == std::string_view::npos || unit.empty()) return unit;
  const std::string counted = UnitOfLastWord(key.substr(0, per));
  return (counted.empty() ? "1" : counted) + "/" + unit;
}

}  // namespace kelpie
