#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace kelpie {

struct Setting;

// Both ends are allowed.
struct Range {
  double low;
  double high;
};

// One section of a settings file. A struct of options declares each of them once, in a method
//
//   void Declare(Options options) { options.Number("margin_m", margin_m, {0, 1}, "Room to spare");
//   }
//
// which reads the user's value where there is one, checks it, and records the default and the
// meaning. A bad value throws InputError with file, line and cause.
class Options {
 public:
  explicit Options(Setting& section);

  void Number(std::string_view key, double& value, Range range, std::string_view meaning);
  void Integer(std::string_view key, int& value, Range range, std::string_view meaning);
  void Flag(std::string_view key, bool& value, std::string_view meaning);
  void Text(std::string_view key, std::string& value, std::string_view meaning);
  void Numbers(std::string_view key, std::vector<double>& values, Range range,
               std::string_view meaning);
  void Texts(std::string_view key, std::vector<std::string>& values, std::string_view meaning);
  void Choice(std::string_view key, std::string& value, const std::vector<std::string>& allowed,
              std::string_view meaning);

  // `names` are those of the enumerators, in order from zero.
  template <class Enum>
  void Choice(std::string_view key, Enum& value, const std::vector<std::string>& names,
              std::string_view meaning) {
    std::string name = names.at(static_cast<std::size_t>(value));
    Choice(key, name, names, meaning);
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (names[i] == name) value = static_cast<Enum>(i);
    }
  }

  Options Section(std::string_view key);

  // The sections in the list under `key`; none where it is absent.
  std::vector<Options> List(std::string_view key);

  // For a section whose entries the user names.
  std::vector<std::string> Keys() const;

  bool Has(std::string_view key) const;
  void Require(std::initializer_list<std::string_view> keys) const;

  // For a rule that no range expresses. `cause` continues a sentence that the key begins.
  [[noreturn]] void Fail(std::string_view key, std::string_view cause) const;

 private:
  Setting* section_;
};

}  // namespace kelpie
