#pragma once

#include <functional>
#include <string_view>

#include "buffers/modules/ports.hpp"

namespace kelpie {

// A buffer that an analyzer needs, and for which Situation has no member. The behaviour level reads
// it like the others, so a dump can still recompute each decision.
struct ExtraInput {
  using Read = std::function<AnySample()>;

  std::string_view buffer;
  std::function<Read(Ports&)> open;

  template <class Message>
  static ExtraInput Of(Topic<Message> topic) {
    return {topic.name, [topic](Ports& ports) -> Read {
              return [reader = ports.Read(topic)]() mutable {
                const Sample<Message> sample = reader.Latest();
                return AnySample{sample.value, sample.sequence, sample.stamp_s};
              };
            }};
  }
};

}  // namespace kelpie
