#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "schemas/options/options.hpp"
#include "schemas/options/setting.hpp"

namespace kelpie {

// A YAML file of settings: a configuration, an arena or a map's description. Layer it, declare
// its options through root(), then call RejectUnknownKeys(). Errors are InputError.
class Settings {
 public:
  Settings() = default;
  static Settings Load(const std::filesystem::path& path);
  static Settings Parse(const std::string& text, const std::string& source);

  // Sections merge key by key. One whose entries name a `kind` is a list of parts, and replaces
  // the old list whole: a real robot must never inherit a simulated device.
  void Overlay(Settings other);

  // Takes "dotted.key=value", with the value in YAML.
  void Set(std::string_view assignment);

  Options root() { return Options(root_); }

  // A key that nobody declared is a mistake, and must not be ignored in silence.
  void RejectUnknownKeys() const;

  // Everything declared so far, defaults included.
  std::string ToYaml() const { return EmitYaml(root_, /*with_meanings=*/false); }
  std::string ToYamlWithMeanings() const { return EmitYaml(root_, /*with_meanings=*/true); }

 private:
  Setting root_;
};

}  // namespace kelpie
