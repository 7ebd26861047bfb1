// Between YAML text and a settings tree.

#include <algorithm>

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include "schemas/options/setting.hpp"
#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

// Aliases let a small file unfold without end.
constexpr int kMaxYamlDepth = 32;
constexpr int kMaxYamlNodes = 100'000;

std::string Place(const std::string& source, const YAML::Mark& mark) {
  return fmt::format("{}:{}", source, std::max(mark.line, 0) + 1);
}

// yaml-cpp reads some tab-indented files as another structure, without complaint.
void RejectTabIndents(std::string_view text, const std::string& source) {
  for (int line = 1; !text.empty(); ++line) {
    const std::string_view row = text.substr(0, text.find('\n'));
    const std::size_t content = row.find_first_not_of(" \t");
    if (content != std::string_view::npos && row[content] != '#' && row.find('\t') < content) {
      throw InputError(fmt::format("{}:{}", source, line),
                       "is indented by a tab; YAML needs spaces");
    }
    text.remove_prefix(std::min(text.size(), row.size() + 1));
  }
}

class TreeBuilder {
 public:
  explicit TreeBuilder(const std::string& source) : source_(source) {}

  void Fill(Setting& setting, const YAML::Node& node, int depth) {
    if (depth > kMaxYamlDepth) setting.Fail(fmt::format("is nested over {} deep", kMaxYamlDepth));
    if (++nodes_ > kMaxYamlNodes) setting.Fail(fmt::format("is beyond {} values", kMaxYamlNodes));
    setting.given = true;
    if (node.IsScalar()) {
      setting.shape = Setting::Shape::value;
      setting.text = node.Scalar();
    } else if (node.IsSequence()) {
      setting.shape = Setting::Shape::list;
      for (const YAML::Node& item : node) {
        Setting child{.path = fmt::format("{}[{}]", setting.path, setting.children.size()),
                      .where = Place(source_, item.Mark())};
        Fill(setting.children.emplace_back(std::move(child)), item, depth + 1);
      }
    } else if (node.IsMap()) {
      setting.shape = Setting::Shape::section;
      for (const auto& entry : node) {
        if (!entry.first.IsScalar()) setting.Fail("has a key that is not a word");
        Setting& child = setting.FindOrAdd(entry.first.Scalar());
        child.where = Place(source_, entry.first.Mark());
        if (child.given) child.Fail("is given twice");
        Fill(child, entry.second, depth + 1);
      }
    }
  }

 private:
  const std::string& source_;
  int nodes_ = 0;
};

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

Setting ParseYaml(const std::string& text, const std::string& source) {
  RejectTabIndents(text, source);
  Setting root{.where = source + ":1"};
  try {
    const std::vector<YAML::Node> documents = YAML::LoadAll(text);
    if (documents.size() > 1 && !documents[1].IsNull()) {
      throw InputError(Place(source, documents[1].Mark()), "begins a second YAML document");
    }
    if (!documents.empty()) TreeBuilder(source).Fill(root, documents[0], 0);
  } catch (const YAML::Exception& error) {
    throw InputError(Place(source, error.mark), "is not valid YAML: " + error.msg);
  }
  return root;
}

std::string EmitYaml(const Setting& root, bool with_meanings) {
  YAML::Emitter out;
  Emit(out, root, with_meanings);
  return std::string(out.c_str()) + '\n';
}

}  // namespace kelpie
