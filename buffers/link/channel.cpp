#include "buffers/link/channel.hpp"

#include <cmath>

#include <fmt/core.h>

namespace kelpie {
namespace {

constexpr double kHeartbeatS = 0.05;
constexpr std::size_t kMaxUnfinished = 512;

}  // namespace

std::optional<Parcel> Channel::NextToSend(double now_s) {
  std::optional<Parcel> parcel;
  if (!posted_.empty()) {
    parcel = std::move(posted_.front());
    posted_.pop_front();
  } else if (window_.MaySend(now_s)) {
    parcel = outbox_.NextChunk(window_.ChunkBytes(), now_s);
  }
  if (!parcel) {
    if (chunks_acknowledged_ == chunks_received_ && now_s < sent_s_ + kHeartbeatS) return parcel;
    parcel.emplace();
  }

  Packet& packet = parcel->packet;
  if (packet.transfer != 0) window_.NoteSent(parcel->chunk.view.size(), now_s);
  packet.sent_s = sent_s_ = now_s;
  packet.echo_s = peer_sent_s_;
  packet.held_s = now_s - heard_s_;
  packet.chunks_received = chunks_acknowledged_ = chunks_received_;
  return parcel;
}

std::optional<WireValue> Channel::Receive(Parcel& parcel, double now_s) {
  const Packet& packet = parcel.packet;
  if (!std::isfinite(packet.sent_s + packet.echo_s + packet.held_s + packet.robot_s)) {
    throw ProtocolError("a time is not finite");
  }
  heard_s_ = now_s;
  peer_sent_s_ = packet.sent_s;
  window_.NoteAcknowledged(packet.chunks_received, now_s);
  if (packet.transfer == 0) return std::nullopt;
  ++chunks_received_;
  return Assemble(parcel);
}

std::optional<WireValue> Channel::Assemble(Parcel& parcel) {
  const std::uint32_t transfer = parcel.packet.transfer;
  const std::span<const std::uint8_t> chunk = parcel.chunk.view;
  if (ValueHeader* header = parcel.packet.value.get()) {
    if (header->size > max_incoming_bytes_ - incoming_bytes_) {
      throw ProtocolError(fmt::format("a value of {} bytes is more than the {} allowed here",
                                      header->size, max_incoming_bytes_));
    }
    if (header->size == chunk.size()) return WireValue{std::move(*header), parcel.chunk};
    if (unfinished_.size() >= kMaxUnfinished || unfinished_.contains(transfer)) {
      throw ProtocolError("too many values are begun at once");
    }
    incoming_bytes_ += header->size;
    unfinished_[transfer].header = std::move(*header);
  }

  const auto entry = unfinished_.find(transfer);
  if (entry == unfinished_.end()) throw ProtocolError("a chunk belongs to no value");
  auto& [header, bytes] = entry->second;
  if (chunk.size() > header.size - bytes.size()) throw ProtocolError("a value exceeds its size");
  bytes.insert(bytes.end(), chunk.begin(), chunk.end());
  if (bytes.size() < header.size) return std::nullopt;

  incoming_bytes_ -= header.size;
  WireValue value{std::move(header), SharedBytes::Own(std::move(bytes))};
  unfinished_.erase(entry);
  return value;
}

}  // namespace kelpie
