#pragma once

#include <list>
#include <string>
#include <string_view>

namespace kelpie {

// One node of a settings tree, with where it came from and what the program made of it.
struct Setting {
  enum class Shape { empty, value, section, list };

  std::string key;
  std::string path;   // Dotted, from the root.
  std::string where;  // "file:line", or a flag.
  Shape shape = Shape::empty;
  std::string text;
  std::list<Setting> children;  // A list, so that views of a child outlive the adding of another.
  bool given = false;           // By the user, rather than filled in with its default.
  bool declared = false;
  std::string meaning;

  Setting* Find(std::string_view child_key);
  Setting& FindOrAdd(std::string_view child_key);

  // The key of the declared, or else the undeclared, child that is most like `word`, if any is.
  std::string_view SimilarKey(std::string_view word, bool among_declared) const;

  [[noreturn]] void Fail(std::string_view cause) const;
};

// Throws InputError with the line and the cause. `source` names the text in messages.
Setting ParseYaml(const std::string& text, const std::string& source);

std::string EmitYaml(const Setting& root, bool with_meanings);

}  // namespace kelpie
