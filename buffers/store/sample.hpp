#pragma once

#include <cstdint>
#include <limits>
#include <memory>

namespace kelpie {

// One value of a buffer. It never changes, so threads share it without a copy.
template <class Message>
struct Sample {
  std::shared_ptr<const Message> value;  // Null where nothing has been written yet.
  std::uint64_t sequence = 0;            // Counts writes from 1.
  double stamp_s = 0;                    // When it was written.

  explicit operator bool() const { return value != nullptr; }
  const Message* operator->() const { return value.get(); }
  const auto& operator*() const { return *value; }

  // What was never written is infinitely old, so one comparison covers absent and stale.
  double AgeS(double now_s) const {
    return value ? now_s - stamp_s : std::numeric_limits<double>::infinity();
  }

  // The value, or null where it is absent or older than `max_age_s`.
  const Message* IfFresh(double now_s, double max_age_s) const {
    return AgeS(now_s) <= max_age_s ? value.get() : nullptr;
  }
};

using AnySample = Sample<void>;

template <class Message>
Sample<Message> SampleCast(AnySample sample) {
  return {std::static_pointer_cast<const Message>(std::move(sample.value)), sample.sequence,
          sample.stamp_s};
}

}  // namespace kelpie
