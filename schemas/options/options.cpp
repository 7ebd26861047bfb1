#include "schemas/options/options.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <optional>

#include <fmt/format.h>

#include "schemas/options/setting.hpp"
#include "schemas/options/units.hpp"

namespace kelpie {
namespace {

using Shape = Setting::Shape;

// As in "Top speed [m/s; 0 to 2; default 0.5]". `range` is given for numbers alone, and
// `default_text` where the user has chosen another value.
std::string Explain(std::string_view key, std::string_view meaning, std::optional<Range> range,
                    std::string_view default_text) {
  std::vector<std::string> facts;
  if (range) facts = {UnitOfKey(key), fmt::format("{:.10g} to {:.10g}", range->low, range->high)};
  if (!default_text.empty()) facts.push_back(fmt::format("default {}", default_text));
  std::erase(facts, "");
  return facts.empty() ? std::string(meaning)
                       : fmt::format("{} [{}]", meaning, fmt::join(facts, "; "));
}

// The single value under `key`, filled in with its default where the user gave none.
const Setting& DeclareValue(Setting& section, std::string_view key, const std::string& default_text,
                            std::string_view meaning, std::optional<Range> range = {}) {
  Setting& setting = section.FindOrAdd(key);
  setting.declared = true;
  if (!setting.given) {
    setting.shape = Shape::value;
    setting.text = default_text;
  }
  setting.meaning = Explain(key, meaning, range, setting.text == default_text ? "" : default_text);
  if (setting.shape == Shape::empty) setting.Fail("has no value");
  if (setting.shape != Shape::value) setting.Fail("must be a single value");
  return setting;
}

Setting& DeclareList(Setting& section, std::string_view key) {
  Setting& list = section.FindOrAdd(key);
  if (list.shape == Shape::empty) list.shape = Shape::list;
  if (list.shape != Shape::list) list.Fail("must be a list");
  list.declared = true;
  for (Setting& item : list.children) item.declared = true;
  return list;
}

template <class Value>
const Setting& DeclareValues(Setting& section, std::string_view key,
                             const std::vector<Value>& defaults, std::string_view meaning,
                             std::optional<Range> range = {}) {
  Setting& list = DeclareList(section, key);
  if (!list.given && list.children.empty()) {
    for (const Value& value : defaults) {
      list.children.push_back(
          {.shape = Shape::value, .text = fmt::to_string(value), .declared = true});
    }
  }
  for (const Setting& item : list.children) {
    if (item.shape != Shape::value) item.Fail("must be a single value");
  }
  const bool is_default = std::ranges::equal(
      list.children, defaults,
      [](const Setting& item, const Value& value) { return item.text == fmt::to_string(value); });
  list.meaning = Explain(key, meaning, range,
                         is_default ? "" : fmt::format("[{}]", fmt::join(defaults, ", ")));
  return list;
}

// from_chars ignores the locale, so a German machine reads the same numbers.
double ToNumber(const Setting& setting, Range range) {
  std::string_view text = setting.text;
  if (text.starts_with('+')) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc{} || end != text.end() || !std::isfinite(value)) {
    const bool has_comma = text.find(',') != std::string_view::npos;
    setting.Fail(fmt::format("must be a number{}, not '{}'",
                             has_comma ? " with a decimal point" : "", setting.text));
  }
  if (value < range.low || value > range.high) {
    setting.Fail(fmt::format("must be from {:g} to {:g}, not {}", range.low, range.high, text));
  }
  return value;
}

}  // namespace

Options::Options(Setting& section) : section_(&section) {
  if (section.shape == Shape::empty) section.shape = Shape::section;
  if (section.shape != Shape::section) section.Fail("must hold keys with values, as in 'key: 1'");
  section.declared = true;
}

void Options::Number(std::string_view key, double& value, Range range, std::string_view meaning) {
  value = ToNumber(DeclareValue(*section_, key, fmt::to_string(value), meaning, range), range);
}

void Options::Integer(std::string_view key, int& value, Range range, std::string_view meaning) {
  const Setting& setting = DeclareValue(*section_, key, fmt::to_string(value), meaning, range);
  const double number = ToNumber(setting, range);
  if (number != std::floor(number)) setting.Fail("must be a whole number, not " + setting.text);
  value = static_cast<int>(number);
}

void Options::Flag(std::string_view key, bool& value, std::string_view meaning) {
  const Setting& setting = DeclareValue(*section_, key, value ? "true" : "false", meaning);
  std::string word = setting.text;
  std::ranges::transform(word, word.begin(), [](unsigned char c) { return std::tolower(c); });
  value = word == "true" || word == "yes" || word == "on" || word == "1";
  if (!value && word != "false" && word != "no" && word != "off" && word != "0") {
    setting.Fail(fmt::format("must be true or false, not '{}'", setting.text));
  }
}

void Options::Text(std::string_view key, std::string& value, std::string_view meaning) {
  value = DeclareValue(*section_, key, value, meaning).text;
}

void Options::Numbers(std::string_view key, std::vector<double>& values, Range range,
                      std::string_view meaning) {
  const Setting& list = DeclareValues(*section_, key, values, meaning, range);
  values.clear();
  for (const Setting& item : list.children) values.push_back(ToNumber(item, range));
}

void Options::Texts(std::string_view key, std::vector<std::string>& values,
                    std::string_view meaning) {
  const Setting& list = DeclareValues(*section_, key, values, meaning);
  values.clear();
  for (const Setting& item : list.children) values.push_back(item.text);
}

void Options::Choice(std::string_view key, std::string& value,
                     const std::vector<std::string>& allowed, std::string_view meaning) {
  const std::string choices = fmt::format("{}", fmt::join(allowed, ", "));
  const Setting& setting =
      DeclareValue(*section_, key, value, fmt::format("{} ({})", meaning, choices));
  if (std::ranges::find(allowed, setting.text) == allowed.end()) {
    setting.Fail(fmt::format("must be one of {}, not '{}'", choices, setting.text));
  }
  value = setting.text;
}

Options Options::Section(std::string_view key) { return Options(section_->FindOrAdd(key)); }

std::vector<Options> Options::List(std::string_view key) {
  std::vector<Options> sections;
  for (Setting& item : DeclareList(*section_, key).children) sections.emplace_back(item);
  return sections;
}

std::vector<std::string> Options::Keys() const {
  std::vector<std::string> keys;
  for (const Setting& child : section_->children) keys.push_back(child.key);
  return keys;
}

bool Options::Has(std::string_view key) const {
  const Setting* setting = section_->Find(key);
  return setting != nullptr && setting->given;
}

void Options::Require(std::initializer_list<std::string_view> keys) const {
  for (const std::string_view key : keys) {
    if (Has(key)) continue;
    const std::string_view similar = section_->SimilarKey(key, /*among_declared=*/false);
    if (!similar.empty() && std::ranges::find(keys, similar) == keys.end()) {
      Fail(similar, fmt::format("is not a known key; did you mean '{}'?", key));
    }
    section_->Fail(fmt::format("lacks the key '{}'", key));
  }
}

void Options::Fail(std::string_view key, std::string_view cause) const {
  section_->FindOrAdd(key).Fail(cause);
}

}  // namespace kelpie
