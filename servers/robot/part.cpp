#include "servers/robot/part.hpp"

#include <algorithm>

namespace kelpie {

std::vector<Part> ConfigureParts(Options section, const std::vector<PartKind>& kinds,
                                 std::vector<std::string>* chosen_kinds) {
  std::vector<std::string> names{"none"};
  for (const PartKind& kind : kinds) names.push_back(kind.kind);

  std::vector<Part> parts;
  for (const std::string& name : section.Keys()) {
    Options options = section.Section(name);
    options.Require({"kind"});
    std::string chosen;
    options.Choice("kind", chosen, names, "What this part is");
    const auto kind = std::ranges::find(kinds, chosen, &PartKind::kind);
    if (kind == kinds.end()) continue;
    if (chosen_kinds != nullptr) chosen_kinds->push_back(chosen);
    std::string process;
    options.Text("process", process, "Moves it to the `kelpie process` of this name");
    parts.emplace_back([process, part = kind->configure(name, options)](Assembly& robot) {
      ModuleSet* modules = robot.modules_of ? robot.modules_of(process) : &robot.modules;
      if (modules == nullptr) return;
      Assembly placed{*modules, robot.world, robot.live};
      part(placed);
    });
  }
  return parts;
}

}  // namespace kelpie
