#include "buffers/link/outbox.hpp"

#include <algorithm>

namespace kelpie {
namespace {

// Poses, status and commands are small, and are what must be freshest.
constexpr std::size_t kSmallValueBytes = 512;
constexpr double kSmallValueBoost = 16;
constexpr double kChunkCostBytes = 150;

}  // namespace

void Outbox::Offer(const std::string& stream, const Policy& policy, Encode encode) {
  Stream& target = streams_[stream];
  target.policy = policy;
  while (target.waiting.size() >= policy.max_waiting) target.waiting.pop_front();
  target.waiting.push_back(std::move(encode));
}

Parcel Outbox::WholeValue(WireValue value) {
  Parcel parcel{.chunk = std::move(value.bytes)};
  if (++last_transfer_ == 0) ++last_transfer_;
  parcel.packet.transfer = last_transfer_;
  parcel.packet.value = std::make_unique<ValueHeader>(std::move(value.header));
  parcel.packet.value->size = parcel.chunk.view.size();
  return parcel;
}

std::optional<Parcel> Outbox::NextChunk(std::size_t max_bytes, double now_s) {
  Stream* next = nullptr;
  for (auto& [name, stream] : streams_) {
    // Some slack, or a buffer written at just this period would lose every other value.
    const bool rested = now_s >= stream.begun_s + 0.9 * stream.policy.min_period_s;
    const bool due = !stream.unsent.view.empty() || (!stream.waiting.empty() && rested);
    if (due && (next == nullptr || stream.served < next->served)) next = &stream;
  }
  if (next == nullptr) return std::nullopt;

  Parcel parcel;
  if (next->unsent.view.empty()) {
    parcel = WholeValue(next->waiting.front()());
    next->waiting.pop_front();
    next->unsent = parcel.chunk;
    next->transfer = parcel.packet.transfer;
    next->small = parcel.chunk.view.size() <= kSmallValueBytes;
    next->begun_s = now_s;
  }
  const std::size_t size = std::min(max_bytes, next->unsent.view.size());
  parcel.packet.transfer = next->transfer;
  parcel.chunk = {next->unsent.owner, next->unsent.view.first(size)};
  next->unsent.view = next->unsent.view.subspan(size);
  if (next->unsent.view.empty()) next->unsent = {};

  served_ = std::max(served_, next->served);
  const double weight = next->policy.weight * (next->small ? kSmallValueBoost : 1);
  next->served = served_ + (size + kChunkCostBytes) / weight;
  return parcel;
}

}  // namespace kelpie
