// From a settings tree to YAML text.

#include <algorithm>

#include <yaml-cpp/yaml.h>

#include "schemas/options/setting.hpp"

namespace kelpie {
namespace {

void Emit(YAML::Emitter& out, const Setting& setting, bool with_meanings) {
  if (setting.shape == Setting::Shape::value) {
    out << setting.text;
  } else if (setting.shape == Setting::Shape::list) {
    const bool of_values = std::ranges::all_of(
        setting.children, [](const Setting& item) { return item.shape == Setting::Shape::value; });
    out << (of_values ? YAML::Flow : YAML::Block) << YAML::BeginSeq;
    for (const Setting& item : setting.children) Emit(out, item, with_meanings);
    out << YAML::EndSeq;
  } else {
    out << (setting.children.empty() ? YAML::Flow : YAML::Block) << YAML::BeginMap;
    for (const Setting& child : setting.children) {
      out << YAML::Key << child.key << YAML::Value;
      Emit(out, child, with_meanings);
    }
    out << YAML::EndMap;
  }
  if (with_meanings && !setting.meaning.empty()) out << YAML::Comment(setting.meaning);
}

}  // namespace

std::string EmitYaml(const Setting& root, bool with_meanings) {
  YAML::Emitter out;
  Emit(out, root, with_meanings);
  return std::string(out.c_str()) + '\n';
}

}  // namespace kelpie
