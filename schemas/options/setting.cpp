#include "schemas/options/setting.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include <fmt/core.h>

#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

std::size_t EditDistance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 1; i <= b.size(); ++i) {
      const std::size_t replaced = diagonal + (letter == b[i - 1] ? 0 : 1);
      diagonal = row[i];
      row[i] = std::min({replaced, row[i] + 1, row[i - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

Setting* Setting::Find(std::string_view child_key) {
  const auto child = std::ranges::find(children, child_key, &Setting::key);
  return child == children.end() ? nullptr : &*child;
}

Setting& Setting::FindOrAdd(std::string_view child_key) {
  if (Setting* child = Find(child_key)) return *child;
  return children.emplace_back(
      Setting{.key = std::string(child_key),
              .path = fmt::format("{}{}{}", path, path.empty() ? "" : ".", child_key),
              .where = where});
}

std::string_view Setting::SimilarKey(std::string_view word, bool among_declared) const {
  std::string_view best;
  std::size_t best_distance = 1 + std::min(word.size() - 1, 2 + word.size() / 8);
  for (const Setting& child : children) {
    if (child.declared != among_declared) continue;
    const bool lacks_unit = child.key.starts_with(std::string(word) + '_');
    const std::size_t distance = lacks_unit ? 1 : EditDistance(word, child.key);
    if (distance < best_distance) {
      best_distance = distance;
      best = child.key;
    }
  }
  return best;
}

void Setting::Fail(std::string_view cause) const {
  throw InputError(where, fmt::format("{} {}", path.empty() ? "the file" : path, cause));
}

}  // namespace kelpie
