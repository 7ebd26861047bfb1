#include "buffers/link/buffer_mirror.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace kelpie {

std::int64_t FollowingClock::NowNs() const {
  const std::int64_t now_ns = steady_.NowNs() + correction_ns_;
  std::int64_t latest_ns = latest_ns_;
  while (now_ns > latest_ns && !latest_ns_.compare_exchange_weak(latest_ns, now_ns)) {
  }
  return std::max(now_ns, latest_ns);
}

void FollowingClock::Follow(double robot_now_s) {
  constexpr double kJumpS = 1;
  constexpr double kGain = 0.01;
  const double error_s = robot_now_s - NowS();
  if (std::abs(error_s) > kJumpS) throw std::runtime_error("the robot has restarted");
  correction_ns_ += ToNanoseconds(kGain * error_s);
}

BufferMirror::BufferMirror(ModuleSet& modules, BufferClient& client)
    : store_(modules.store()),
      client_(client),
      tap_(store_, [&client] { client.Wake(); }),
      connections_seen_(client.connections()) {
  for (const Buffer* buffer : store_.All()) {
    if (buffer->writer().empty()) {
      client.Subscribe({.buffer = buffer->name(), .every_value = true, .compress = true});
    } else {
      outputs_.push_back(buffer);
      tap_.Watch(*buffer);
    }
  }
}

void BufferMirror::Send(const Buffer& buffer, const AnySample& sample) {
  if (!sample) return;
  const MessageType& type = buffer.type();
  client_.Write(buffer.name(), type.name, SharedBytes::Own(type.serialize(sample.value.get())),
                &type == &MessageTypeOf<Grid>() ? Delivery::latest : Delivery::queued);
}

void BufferMirror::Exchange(double timeout_s) {
  for (const auto& [buffer, samples] : tap_.Take()) {
    for (const AnySample& sample : samples) Send(*buffer, sample);
  }
  // What is written only when it changes may have changed during the gap.
  if (std::exchange(connections_seen_, client_.connections()) != connections_seen_) {
    for (const Buffer* buffer : outputs_) Send(*buffer, buffer->Latest());
  }

  const LinkEvents events = client_.Poll(timeout_s);
  for (const WireValue& value : events.values) {
    Buffer& buffer = *store_.Find(value.header.buffer);
    if (value.header.type != buffer.type().name) continue;
    if (value.header.sequence <= buffer.Latest().sequence) continue;
    if (std::shared_ptr<const void> message = buffer.type().parse(value.bytes.view)) {
      buffer.Restore({std::move(message), value.header.sequence, value.header.stamp_s});
    }
  }
  if (!events.refusals.empty()) {
    const Refusal& refusal = events.refusals.front();
    throw std::runtime_error(
        fmt::format("the robot refuses '{}': {}", refusal.buffer, refusal.reason));
  }
}

}  // namespace kelpie
