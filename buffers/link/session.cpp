#include "buffers/link/session.hpp"

#include <tuple>

#include "buffers/link/write_tap.hpp"

namespace kelpie {
namespace {

constexpr std::size_t kMaxSubscriptions = 256;
constexpr std::size_t kMaxWaitingReplies = 256;
constexpr std::size_t kMaxFullReplies = 8;    // Each may be all of a mission's files.
constexpr std::size_t kMaxErrorBytes = 1000;  // It may quote the request, and must fit a packet.

auto Fields(const Standing& s) {
  return std::tie(s.may_command, s.has_control, s.holder, s.requester, s.is_requester, s.read_only);
}

}  // namespace

void Session::Subscribe(const Subscription& subscription) {
  if (!IsSound(subscription)) {
    throw ProtocolError("a subscription's name, weight or period is out of range");
  }
  Feed& feed = feeds_[subscription.buffer];
  if (feeds_.size() > kMaxSubscriptions) throw ProtocolError("too many subscriptions");
  feed.subscription = subscription;
  feed.last_sequence.reset();
}

std::vector<std::string> Session::Unserved() const {
  std::vector<std::string> names;
  for (const auto& [name, feed] : feeds_) {
    if (!feed.last_sequence && !feed.subscription.cancel) names.push_back(name);
  }
  return names;
}

void Session::Offer(const std::string& buffer, const std::shared_ptr<Publication>& publication) {
  const auto entry = feeds_.find(buffer);
  if (entry == feeds_.end() || entry->second.subscription.cancel) return;
  Feed& feed = entry->second;
  // A write at the moment of subscribing is offered twice.
  const AnySample& sample = publication->sample();
  if (feed.last_sequence == sample.sequence && feed.last_value == sample.value) return;
  feed.last_sequence = sample.sequence;
  feed.last_value = sample.value;

  channel_.outbox().Offer(
      buffer,
      {.weight = feed.subscription.weight,
       .min_period_s = feed.subscription.min_period_s,
       .max_waiting = feed.subscription.every_value ? kMaxQueuedValues : 1},
      [&feed, publication] { return publication->Encode(feed.subscription, feed.last_grid); });
}

void Session::CheckRoomForReply() const {
  if (waiting_replies_ >= kMaxWaitingReplies) throw ProtocolError("too many requests at once");
}

void Session::Reply(std::uint32_t request_id, std::string bytes, const std::string& error) {
  WireValue reply{{.request_id = request_id, .error = error.substr(0, kMaxErrorBytes)}};
  if (error.empty() && waiting_replies_ >= kMaxFullReplies) {
    reply.header.error = kBusyReason;
  } else {
    reply.bytes = SharedBytes::Own(std::move(bytes));
  }
  ++waiting_replies_;
  // No reply gives way to another, since the client would wait for it for ever.
  channel_.outbox().Offer("", {.max_waiting = SIZE_MAX}, [this, reply] {
    --waiting_replies_;
    return reply;
  });
}

void Session::Refuse(const ValueHeader& write, std::string reason) {
  Parcel parcel;
  parcel.packet.refusal =
      std::make_unique<Refusal>(Refusal{.buffer = write.buffer.substr(0, kMaxNameBytes),
                                        .sequence = write.sequence,
                                        .reason = std::move(reason)});
  channel_.Post(std::move(parcel));
}

void Session::Inform(const Standing& standing) {
  if (standing_ && Fields(*standing_) == Fields(standing)) return;
  standing_ = standing;
  Parcel parcel;
  parcel.packet.standing = std::make_unique<Standing>(standing);
  channel_.Post(std::move(parcel));
}

}  // namespace kelpie
