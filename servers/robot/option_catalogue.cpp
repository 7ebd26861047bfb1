#include "servers/robot/option_catalogue.hpp"

#include <sstream>

#include <fmt/core.h>

#include "schemas/options/setting.hpp"
#include "schemas/support/input_error.hpp"
#include "servers/robot/configuration.hpp"

namespace kelpie {
namespace {

std::string OptionsOf(const PartKind& kind) {
  // A real device has no default address.
  Setting section = ParseYaml("address: /dev/FILL-IN", kind.kind);
  std::string lack;
  try {
    kind.configure(kind.kind, Options(section));
  } catch (const InputError& error) {
    lack = fmt::format("# More may follow: {}\n", error.what());
  }
  section.children.remove_if([](const Setting& option) { return !option.declared; });
  return EmitYaml(section, /*with_meanings=*/true) + lack;
}

std::string CatalogueOf(std::string_view section, const std::vector<PartKind>& kinds) {
  std::string text;
  for (const PartKind& kind : kinds) {
    text += fmt::format("#\n# Under `{}`:\n#   kind: {}\n", section, kind.kind);
    std::istringstream lines(OptionsOf(kind));
    for (std::string line; std::getline(lines, line);) {
      if (line != "{}") text += fmt::format("#   {}\n", line);
    }
  }
  return text;
}

void CollectKeys(const Setting& section, std::vector<std::string>& keys) {
  for (const Setting& option : section.children) {
    if (option.shape == Setting::Shape::section) {
      CollectKeys(option, keys);
    } else {
      keys.push_back(option.path + "=");
    }
  }
}

}  // namespace

std::string CatalogueOfKinds() {
  return "# Every kind of part, with its defaults.\n" + CatalogueOf("devices", DeviceKinds()) +
         CatalogueOf("detectors", DetectorKinds()) + CatalogueOf("mappers", MapperKinds());
}

std::vector<std::string> DefaultOptionKeys() {
  std::vector<std::string> keys;
  CollectKeys(ParseYaml(LoadConfiguration().yaml, "the default robot"), keys);
  return keys;
}

}  // namespace kelpie
