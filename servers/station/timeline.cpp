#include "servers/station/timeline.hpp"

#include <fmt/core.h>

#include "buffers/json/message_json.hpp"

namespace kelpie {

bool Timeline::Add(const Status& status, double stamp_s) {
  constexpr std::size_t kKeptSwitches = 400;
  // Time runs backwards when a replay seeks or the robot restarts.
  const bool rewound =
      std::erase_if(switches_, [&](auto& each) { return each.stamp_s > stamp_s; }) > 0;
  if (!switches_.empty() && switches_.back().mode == status.mode &&
      switches_.back().behavior == status.behavior) {
    return rewound;
  }
  if (switches_.size() >= kKeptSwitches) switches_.pop_front();
  switches_.push_back({stamp_s, status.mode, status.behavior, status.reason});
  return true;
}

std::string Timeline::ToJson() const {
  std::string entries;
  for (const auto& [stamp_s, mode, behavior, reason] : switches_) {
    entries += fmt::format(R"({}{{"stamp_s":{:.3f},"mode":"{}","behavior":{},"reason":{}}})",
                           entries.empty() ? "" : ",", stamp_s, EnumNameMode(mode),
                           JsonString(behavior), JsonString(reason));
  }
  return R"({"switches":[)" + entries + "]}";
}

}  // namespace kelpie
