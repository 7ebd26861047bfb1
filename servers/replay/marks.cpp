#include "servers/replay/marks.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "schemas/messages/findings.hpp"
#include "schemas/messages/hierarchy.hpp"

namespace kelpie {
namespace {

// No scrub bar can show more, and they cross the link as one value.
constexpr std::size_t kMaxSwitches = 4000;

// Keeps every switch that begins a stretch of at least `least_s`.
void DropBrief(std::vector<ReplayMark>& switches, double least_s) {
  std::vector<ReplayMark> kept;
  for (std::size_t i = 0; i < switches.size(); ++i) {
    const bool brief =
        i + 1 < switches.size() && switches[i + 1].time_s - switches[i].time_s < least_s;
    if (!brief && (kept.empty() || kept.back().text != switches[i].text)) {
      kept.push_back(switches[i]);
    }
  }
  switches = std::move(kept);
}

}  // namespace

ReplayMarks FindMarks(Dump& dump) {
  ReplayMarks found;
  std::vector<ReplayMark> switches;
  std::map<std::uint32_t, VictimState> states;
  Dump::Stream writes = dump.Read({topics::kDecision.name, topics::kVictims.name});
  while (const std::optional<RecordedWrite> write = writes.Next()) {
    if (const Sample<Decision> decision = write->As<Decision>()) {
      if (decision->behavior == (switches.empty() ? "" : switches.back().text)) continue;
      switches.push_back({{}, write->time_s, MarkKind::behavior, decision->behavior});
    } else if (const Sample<Victims> victims = write->As<Victims>()) {
      for (const Victim& victim : victims->victims) {
        const auto [known, is_new] = states.try_emplace(victim.id, victim.state);
        if (std::exchange(known->second, victim.state) == victim.state && !is_new) continue;
        found.marks.push_back({.time_s = write->time_s,
                               .kind = MarkKind::victim,
                               .text = fmt::format("victim {} {}", victim.id,
                                                   msg::EnumNameVictimState(victim.state))});
      }
    }
  }
  for (double least_s = 0.1; switches.size() > kMaxSwitches; least_s *= 2) {
    DropBrief(switches, least_s);
  }
  found.marks.insert(found.marks.end(), switches.begin(), switches.end());
  std::ranges::stable_sort(found.marks, {}, &ReplayMark::time_s);
  return found;
}

}  // namespace kelpie
