#include "mapping/victims/code_map.hpp"

#include <algorithm>
#include <utility>

namespace kelpie {
namespace {

constexpr double kSameCodeM = 0.6;

// A code that can be read is near, and what it says matters more than just where it hangs.
Sighting PlaceCode(const View& view, const CodeCue& cue) {
  constexpr double kReadingRangeM = 1;
  const Vec2 centre_px{cue.centre_x, cue.centre_y};
  const std::vector<Sighting> sightings = PlaceOnMap(view, centre_px, cue.width);
  if (!sightings.empty()) return sightings.back();
  const Vec3 ray = view.camera.RayThrough(centre_px);
  const double reach = kReadingRangeM / Length(ray.xy());
  const Vec2 place = view.camera.eye() + reach * ray.xy();
  return {.position = {place.x, place.y, view.camera.height_m() + reach * ray.z},
          .uncertainty_m = kReadingRangeM,
          .at_corner = true};
}

}  // namespace

void CodeMap::Restore(const MappedCodes& codes) {
  for (const MappedCode& code : codes.codes) {
    entries_.push_back({code, {corrections_, code.first_seen_s, code.position.xy()}});
    last_id_ = std::max(last_id_, code.id);
  }
}

bool CodeMap::Add(const View& view, const CodeCues& cues, bool autonomous) {
  constexpr double kWorthMoving = 0.9;  // Of the uncertainty so far.
  bool changed = false;
  for (const CodeCue& cue : cues.codes) {
    const Sighting sighting = PlaceCode(view, cue);
    Entry* entry = Find(cue, sighting);
    if (entry == nullptr) {
      entry = &entries_.emplace_back(Entry{.code = {.id = ++last_id_,
                                                    .kind = cue.kind,
                                                    .text = cue.text,
                                                    .first_seen_s = view.stamp_s,
                                                    .found_autonomously = autonomous}});
    } else if (std::pair(sighting.at_corner, sighting.uncertainty_m) >=
               std::pair(entry->is_guess, kWorthMoving * entry->code.uncertainty_m)) {
      continue;
    }
    entry->code.position = sighting.position;
    entry->code.uncertainty_m = sighting.uncertainty_m;
    entry->anchor = {corrections_, view.stamp_s, sighting.position.xy()};
    entry->is_guess = sighting.at_corner;
    changed = true;
  }
  return changed;
}

CodeMap::Entry* CodeMap::Find(const CodeCue& cue, const Sighting& sighting) {
  constexpr double kGuessedWrongM = 3;
  const auto entry = std::ranges::find_if(entries_, [&](const Entry& known) {
    return known.code.kind == cue.kind && known.code.text == cue.text &&
           Distance(known.code.position.xy(), sighting.position.xy()) <
               (known.is_guess || sighting.at_corner ? kGuessedWrongM : kSameCodeM);
  });
  return entry == entries_.end() ? nullptr : &*entry;
}

// A code that was read before and after a long loop comes together when the loop closes.
void CodeMap::Correct(const Corrections& corrections) {
  corrections_ = corrections;
  for (Entry& entry : std::exchange(entries_, {})) {
    MappedCode& code = entry.code;
    const Vec2 place = entry.anchor.InMap(corrections);
    code.position = {place.x, place.y, code.position.z};
    if (Find({.kind = code.kind, .text = code.text}, {.position = code.position}) == nullptr) {
      entries_.push_back(std::move(entry));
    }
  }
}

MappedCodes CodeMap::Report() const {
  MappedCodes report;
  for (const Entry& entry : entries_) report.codes.push_back(entry.code);
  return report;
}

}  // namespace kelpie
