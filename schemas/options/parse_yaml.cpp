// From YAML text to a settings tree. It follows the parser's events, because yaml-cpp's own tree
// takes 500 bytes a value before any limit of ours could act.

#include <algorithm>
#include <map>
#include <sstream>
#include <utility>
#include <vector>

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include "schemas/options/setting.hpp"
#include "schemas/support/input_error.hpp"
#include "schemas/support/text_decoder.hpp"

namespace kelpie {
namespace {

// Aliases let a small file unfold without end, so these count what they stand for.
constexpr std::size_t kMaxYamlDepth = 32;
constexpr std::size_t kMaxYamlValues = 100'000;
constexpr std::size_t kMaxUnfoldedBytes = 16 << 20;
constexpr std::size_t kMaxSectionKeys = 1000;
constexpr std::size_t kMaxKeyBytes = 200;

std::string Place(const std::string& source, int line_from_zero) {
  return fmt::format("{}:{}", source, std::max(line_from_zero, 0) + 1);
}

// What editors and web pages slip in. yaml-cpp misreads some of these, and names none.
void RejectPastedMarks(std::string_view text, const std::string& source) {
  constexpr std::string_view kNoBreakSpace = "\u00A0";
  for (int line = 0; !text.empty(); ++line) {
    const std::string_view row = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), row.size() + 1));
    const std::size_t start = row.find_first_not_of(" \t");
    if (start == std::string_view::npos || row[start] == '#') continue;
    if (row.find('\t') < start) {
      throw InputError(Place(source, line), "is indented by a tab; YAML needs spaces");
    }
    if (row.starts_with("```")) {
      throw InputError(Place(source, line), "is a Markdown fence (```), which is no part of YAML");
    }
    const std::size_t space = row.find(kNoBreakSpace);
    if (space < row.find_first_of("#'\"") &&
        (space == start || row[space - 1] == ':' || row[space - 1] == '-')) {
      throw InputError(Place(source, line), "has a no-break space (U+00A0) for a plain one");
    }
  }
}

class TreeBuilder final : public YAML::EventHandler {
 public:
  explicit TreeBuilder(std::string source)
      : source_(std::move(source)), root_{.where = Place(source_, 0)} {}

  Setting TakeRoot() { return std::move(root_); }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override { is_complete_ = true; }

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    if (!is_complete_) Remember(anchor, Add(mark, Setting::Shape::empty));
  }

  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& text) override {
    if (!IsUtf8(text)) {
      throw InputError(Place(source_, mark.line), "is in an old code page; save it as UTF-8");
    }
    if (AwaitsKey()) {
      AddKey(mark, text);
    } else {
      Remember(anchor, Add(mark, Setting::Shape::value, text));
    }
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto original = anchored_.find(anchor);
    if (original == anchored_.end()) {
      throw InputError(Place(source_, mark.line), "has an alias of a key, or one nested in itself");
    }
    Repeat(mark, *original->second);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open_.push_back({&Add(mark, Setting::Shape::list), anchor});
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open_.push_back({&Add(mark, Setting::Shape::section), anchor});
  }
  void OnSequenceEnd() override { Close(); }
  void OnMapEnd() override { Close(); }

 private:
  struct Collection {
    Setting* setting;
    YAML::anchor_t anchor = YAML::NullAnchor;
  };

  bool AwaitsKey() const {
    if (open_.empty()) return false;
    const Setting& parent = *open_.back().setting;
    return parent.shape == Setting::Shape::section &&
           (parent.children.empty() || parent.children.back().given);
  }

  void AddKey(const YAML::Mark& mark, const std::string& key) {
    Setting& section = *open_.back().setting;
    const std::string where = Place(source_, mark.line);
    if (key.size() > kMaxKeyBytes) {
      throw InputError(where, fmt::format("has a key of over {} bytes", kMaxKeyBytes));
    }
    if (section.children.size() == kMaxSectionKeys) {
      section.Fail(fmt::format("has over {} keys", kMaxSectionKeys));
    }
    Setting& entry = section.FindOrAdd(key);
    entry.where = where;
    if (entry.given) entry.Fail("is given twice");
  }

  // The root, a new item of the open list, or the value of the last key.
  Setting& NextSlot(const YAML::Mark& mark) {
    if (is_complete_) throw InputError(Place(source_, mark.line), "begins a second YAML document");
    if (open_.empty()) return root_;
    if (AwaitsKey()) {
      throw InputError(Place(source_, mark.line),
                       "has a bracket that is never closed, or a key that is not a word");
    }
    Setting& parent = *open_.back().setting;
    if (parent.shape == Setting::Shape::list) {
      parent.children.push_back({.path = fmt::format("{}[{}]", parent.path, parent.children.size()),
                                 .where = Place(source_, mark.line)});
    }
    return parent.children.back();
  }

  Setting& Add(const YAML::Mark& mark, Setting::Shape shape, const std::string& text = {}) {
    Setting& setting = NextSlot(mark);
    const auto limit = [&](std::size_t count, std::size_t most, std::string_view what) {
      if (count <= most) return;
      throw InputError(setting.where, fmt::format("is beyond {} {}", most, what));
    };
    unfolded_bytes_ += setting.path.size() + text.size();
    limit(open_.size(), kMaxYamlDepth, "levels of nested lists and sections");
    limit(++values_, kMaxYamlValues, "values");
    limit(unfolded_bytes_, kMaxUnfoldedBytes, "bytes of keys and values");
    setting.given = true;
    setting.shape = shape;
    setting.text = text;
    return setting;
  }

  void Repeat(const YAML::Mark& mark, const Setting& original) {
    open_.push_back({&Add(mark, original.shape, original.text)});
    for (const Setting& child : original.children) {
      if (original.shape == Setting::Shape::section) AddKey(mark, child.key);
      Repeat(mark, child);
    }
    Close();
  }

  void Close() {
    Remember(open_.back().anchor, *open_.back().setting);
    open_.pop_back();
  }

  void Remember(YAML::anchor_t anchor, const Setting& setting) {
    if (anchor != YAML::NullAnchor) anchored_[anchor] = &setting;
  }

  std::string source_;
  Setting root_;
  std::vector<Collection> open_;
  std::map<YAML::anchor_t, const Setting*> anchored_;
  std::size_t values_ = 0;
  std::size_t unfolded_bytes_ = 0;
  bool is_complete_ = false;
};

}  // namespace

Setting ParseYaml(const std::string& text, const std::string& source) {
  RejectPastedMarks(text, source);
  std::istringstream stream(text);
  TreeBuilder builder(source);
  try {
    // An empty second document is harmless. Before a stray comma, yaml-cpp finds them without end.
    YAML::Parser parser(stream);
    for (int documents = 1; parser.HandleNextDocument(builder); ++documents) {
      if (documents > 2) throw InputError(source, "is not valid YAML: it has a stray ',' or '---'");
    }
  } catch (const YAML::Exception& error) {
    throw InputError(Place(source, error.mark.line), "is not valid YAML: " + error.msg);
  }
  return builder.TakeRoot();
}

}  // namespace kelpie
