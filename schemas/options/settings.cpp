#include "schemas/options/settings.hpp"

#include <algorithm>
#include <vector>

#include <fmt/format.h>

#include "schemas/support/input_error.hpp"
#include "schemas/support/read_file.hpp"

namespace kelpie {
namespace {

constexpr std::size_t kMaxSettingsBytes = 1 << 20;

// `kind: none` takes one part out of a list, with all of its options, and leaves the others.
bool IsRemoval(Setting& part) {
  const Setting* kind = part.Find("kind");
  return kind != nullptr && kind->text == "none";
}

bool ListsParts(Setting& section) {
  return std::ranges::any_of(section.children, [](Setting& entry) {
    return entry.Find("kind") != nullptr && !IsRemoval(entry);
  });
}

bool MergesInto(Setting& entry, Setting& old) {
  if (old.shape != Setting::Shape::section || entry.shape != old.shape) return false;
  if (IsRemoval(entry)) return false;
  // A part is no list, although a section of its own may have a kind too.
  if (old.Find("kind") != nullptr) return true;
  return !ListsParts(entry.children.empty() ? old : entry);
}

void Merge(Setting& base, Setting& layer) {
  for (Setting& entry : layer.children) {
    Setting& old = base.FindOrAdd(entry.key);
    if (MergesInto(entry, old)) {
      Merge(old, entry);
    } else {
      old = std::move(entry);
    }
  }
}

void Relabel(Setting& setting, const std::string& path, const std::string& where) {
  const bool joins = setting.path.empty() || setting.path.starts_with('[');
  setting.path = path + (joins ? "" : ".") + setting.path;
  setting.where = where;
  for (Setting& child : setting.children) Relabel(child, path, where);
}

void RejectUndeclared(const Setting& section) {
  for (const Setting& child : section.children) {
    if (child.declared) {
      RejectUndeclared(child);
      continue;
    }
    const std::string_view similar = section.SimilarKey(child.key, /*among_declared=*/true);
    if (!similar.empty()) {
      child.Fail(fmt::format("is not a known key; did you mean '{}'?", similar));
    }
    std::vector<std::string_view> known;
    for (const Setting& other : section.children) {
      if (other.declared) known.push_back(other.key);
    }
    child.Fail(fmt::format("is not a known key; here belong: {}", fmt::join(known, ", ")));
  }
}

}  // namespace

Settings Settings::Load(const std::filesystem::path& path) {
  return Parse(ReadTextFile(path, kMaxSettingsBytes), path.string());
}

Settings Settings::Parse(const std::string& text, const std::string& source) {
  Settings settings;
  settings.root_ = ParseYaml(text, source);
  settings.root();  // Refuses a file that is a list or plain text.
  return settings;
}

void Settings::Overlay(Settings other) { Merge(root_, other.root_); }

void Settings::Set(std::string_view assignment) {
  const std::string where = fmt::format("--set {}", assignment);
  const std::size_t equals = assignment.find('=');
  if (equals == std::string_view::npos) throw InputError(where, "must be dotted.key=value");

  Setting* parent = nullptr;
  Setting* setting = &root_;
  for (std::size_t begin = 0; begin <= equals;) {
    const std::size_t end = std::min(assignment.find('.', begin), equals);
    if (end == begin) throw InputError(where, "must be dotted.key=value");
    if (setting->shape == Setting::Shape::empty) setting->shape = Setting::Shape::section;
    if (setting->shape != Setting::Shape::section) {
      throw InputError(where, setting->path + " has no keys below it");
    }
    parent = setting;
    setting = &parent->FindOrAdd(assignment.substr(begin, end - begin));
    if (!setting->given) setting->where = where;
    setting->given = true;
    begin = end + 1;
  }

  Setting value = ParseYaml(std::string(assignment.substr(equals + 1)), where);
  Relabel(value, setting->path, where);
  value.key = setting->key;
  value.given = true;
  *setting = std::move(value);
  if (setting->key == "kind" && IsRemoval(*parent)) {
    parent->children.remove_if([](const Setting& option) { return option.key != "kind"; });
  }
}

void Settings::RejectUnknownKeys() const { RejectUndeclared(root_); }

}  // namespace kelpie
