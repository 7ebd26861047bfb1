#include "mapping/victims/notebook.hpp"

namespace kelpie {

void Notebook::Restore(const Annotations& annotations) {
  annotations_ = annotations;
  for (const Note& note : annotations.notes) Tie(note.id, note.stamp_s, {note.position});
  for (const KeepOutZone& zone : annotations.keep_out_zones)
    Tie(zone.id, zone.stamp_s, zone.corners);
}

std::uint32_t Notebook::AddNote(Vec2 place, std::string text, double now_s) {
  const std::uint32_t id = NextId();
  Tie(id, now_s, {place});
  annotations_.notes.push_back(
      {.id = id, .stamp_s = now_s, .position = place, .text = std::move(text)});
  return id;
}

std::uint32_t Notebook::AddKeepOut(std::vector<Vec2> corners, double now_s) {
  const std::uint32_t id = NextId();
  Tie(id, now_s, corners);
  annotations_.keep_out_zones.push_back(
      {.id = id, .stamp_s = now_s, .corners = std::move(corners)});
  return id;
}

bool Notebook::RemoveNote(std::uint32_t id) {
  return std::erase_if(annotations_.notes, [&](const Note& note) { return note.id == id; }) > 0;
}

bool Notebook::RemoveKeepOut(std::uint32_t id) {
  return std::erase_if(annotations_.keep_out_zones,
                       [&](const KeepOutZone& zone) { return zone.id == id; }) > 0;
}

void Notebook::Correct(const Corrections& corrections) {
  corrections_ = corrections;
  for (Note& note : annotations_.notes)
    note.position = anchors_.at(note.id).at(0).InMap(corrections);
  for (KeepOutZone& zone : annotations_.keep_out_zones) {
    for (std::size_t i = 0; i < zone.corners.size(); ++i) {
      zone.corners[i] = anchors_.at(zone.id).at(i).InMap(corrections);
    }
  }
}

std::uint32_t Notebook::NextId() const {
  return anchors_.empty() ? 1 : anchors_.rbegin()->first + 1;
}

void Notebook::Tie(std::uint32_t id, double stamp_s, const std::vector<Vec2>& places) {
  for (const Vec2 place : places) anchors_[id].emplace_back(corrections_, stamp_s, place);
}

}  // namespace kelpie
