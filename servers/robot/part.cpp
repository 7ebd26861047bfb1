#include "servers/robot/part.hpp"

#include <algorithm>

namespace kelpie {

std::vector<Part> ConfigureParts(Options section, const std::vector<PartKind>& kinds) {
  std::vector<std::string> names{"none"};
  for (const PartKind& kind : kinds) names.push_back(kind.kind);

  std::vector<Part> parts;
  for (const std::string& name : section.Keys()) {
    Options options = section.Section(name);
    options.Require({"kind"});
    std::string chosen;
    options.Choice("kind", chosen, names, "What this part is");
    const auto kind = std::ranges::find(kinds, chosen, &PartKind::kind);
    if (kind != kinds.end()) parts.push_back(kind->configure(name, options));
  }
  return parts;
}

}  // namespace kelpie
