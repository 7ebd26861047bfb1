#include "behaviors/mission/attempts.hpp"

#include <algorithm>

namespace kelpie {
namespace {

bool IsRecordOf(const Attempts::Record& record, const Target& target) {
  constexpr double kSamePlaceM = 0.35;
  const Vec2 offset = record.position - target.position;
  return record.kind == target.kind && Dot(offset, offset) < kSamePlaceM * kSamePlaceM &&
         Dot(record.normal, target.normal) >= 0;
}

bool IsExhausted(const Attempts::Record& record) {
  const int looks = record.kind == Target::Kind::victim ? 4 : 2;
  constexpr int kRoutes = 3;
  // A target that flickers in and out of the map must not hold the robot.
  constexpr int kStarts = 10;
  return record.looked_in_vain >= looks || record.found_no_route >= kRoutes ||
         record.started >= kStarts;
}

}  // namespace

void Attempts::NoteVainLook(const Target& target, Vec2 from) {
  Record& record = RecordOf(target);
  ++record.looked_in_vain;
  record.looked_from.push_back(from);
}

void Attempts::NoteNoRoute(const Target& target, double now_s) {
  constexpr double kRetryS = 15;
  Record& record = RecordOf(target);
  ++record.found_no_route;
  record.not_before_s = now_s + kRetryS;
}

double Attempts::NoticedS(const Target& target, double now_s) {
  Record& record = RecordOf(target);
  if (!record.noticed_s) record.noticed_s = now_s;
  return *record.noticed_s;
}

const Attempts::Record* Attempts::Find(const Target& target) const {
  const auto found =
      std::ranges::find_if(records_, [&](const Record& r) { return IsRecordOf(r, target); });
  return found == records_.end() ? nullptr : &*found;
}

bool Attempts::IsGivenUp(const Target& target) const {
  const Record* record = Find(target);
  return record != nullptr && IsExhausted(*record);
}

bool Attempts::IsDue(const Target& target, double now_s) const {
  const Record* record = Find(target);
  return record == nullptr || (!IsExhausted(*record) && now_s >= record->not_before_s);
}

bool Attempts::HasPostponed(double now_s) const {
  return std::ranges::any_of(records_, [&](const Record& record) {
    return !IsExhausted(record) && now_s < record.not_before_s;
  });
}

Attempts::Record& Attempts::RecordOf(const Target& target) {
  if (const Record* known = Find(target)) return records_[known - records_.data()];
  return records_.emplace_back(Record{target.kind, target.position, target.normal});
}

}  // namespace kelpie
