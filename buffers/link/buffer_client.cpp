#include "buffers/link/buffer_client.hpp"

#include <list>
#include <set>

#include <fmt/core.h>

#include "buffers/link/connection.hpp"
#include "buffers/link/endpoint.hpp"
#include "buffers/link/value_codec.hpp"
#include "buffers/link/write_tap.hpp"
#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

// After a radio gap TCP may back off for longer than the gap lasted. So while the link is down new
// connections race the old one, and the first to be answered wins.
constexpr double kAttemptPeriodS = 0.5;
constexpr double kAttemptLifeS = 4;
constexpr double kLongestSleepS = 0.02;
constexpr int kMaxParcelsAtOnce = 256;

}  // namespace

class BufferClient::Implementation {
 public:
  explicit Implementation(ClientOptions client_options) : options(std::move(client_options)) {
    if (options.keys.has_value() != options.robot_key.has_value()) {
      throw InputError(options.endpoint, "--key and --robot-key are needed together");
    }
    if (!IsLocalEndpoint(options.endpoint) && !options.keys && !options.insecure) {
      throw InputError(options.endpoint,
                       "this is another machine, so it needs --key and --robot-key (see `kelpie "
                       "keygen`), or else --insecure");
    }
    Attempt(LinkNowS());
  }

  ~Implementation() {
    if (current_ && gauge.IsUp(LinkNowS())) current_->SayFarewell();
  }

  // What happens meanwhile stays in events_, for the next Poll().
  void Serve(double timeout_s) {
    const double deadline_s = LinkNowS() + timeout_s;
    for (bool over = false; !over;) {
      Flush();
      TendAttempts();
      ReceiveWaiting();
      if (!events_.empty()) break;

      std::vector<int> descriptors;
      if (current_) descriptors.push_back(current_->descriptor());
      for (const auto& attempt : attempts_) descriptors.push_back(attempt->descriptor());
      // A chunk that completed no value must still be acknowledged before we sleep.
      const double sleep_s =
          unacknowledged_ ? 0 : std::min(kLongestSleepS, deadline_s - LinkNowS());
      over = waiter.Wait(descriptors, sleep_s);
      ReceiveWaiting();
      over = over || !events_.empty() || LinkNowS() >= deadline_s;
    }
  }

  LinkEvents TakeEvents() { return std::exchange(events_, {}); }

  void Subscribe(const Subscription& subscription) {
    subscriptions_[subscription.buffer] = subscription;
    Post(&Packet::subscription, std::make_unique<Subscription>(subscription));
  }

  std::uint64_t Write(ValueHeader header, SharedBytes bytes, Delivery delivery) {
    header.sequence = ++last_write_;
    if (!current_) return last_write_;
    Channel& channel = current_->channel();
    header.echo_s = channel.peer_sent_s();
    WireValue value{std::move(header), std::move(bytes)};
    if (delivery == Delivery::at_once) {
      channel.Post(channel.outbox().WholeValue(value));
    } else {
      channel.outbox().Offer(value.header.buffer,
                             {.max_waiting = delivery == Delivery::queued ? kMaxQueuedValues : 1},
                             [value] { return value; });
    }
    Flush();
    return last_write_;
  }

  std::uint32_t Request(const std::string& service, const std::string& argument) {
    open_requests_.insert(++last_request_);
    Post(&Packet::request, std::make_unique<wire::RequestT>(wire::RequestT{
                               .id = last_request_, .service = service, .argument = argument}));
    if (!current_) Drop();
    return last_request_;
  }

  template <class Field>
  void Post(Field Packet::*field, Field value) {
    Parcel parcel;
    parcel.packet.*field = std::move(value);
    if (current_) current_->channel().Post(std::move(parcel));
  }

  const ClientOptions options;
  LinkGauge gauge;
  Standing standing;
  std::string trouble;
  std::uint64_t connections = 0;
  bool attended = false;
  Waiter waiter;

 private:
  void Flush() {
    unacknowledged_ = false;
    if (current_ && !current_->Flush(attended)) Drop();
  }

  void Drop() {
    current_.reset();
    for (const std::uint32_t id : std::exchange(open_requests_, {})) {
      events_.replies.push_back({{.request_id = id, .error = kLinkDownError}});
    }
  }

  void Attempt(double now_s) {
    attempts_.push_back(std::make_unique<Connection>(context_, options, client_id_));
    attempts_.back()->Flush(attended);
    next_attempt_s_ = now_s + kAttemptPeriodS;
  }

  void TendAttempts() {
    const double now_s = LinkNowS();
    if (current_ && gauge.IsUp(now_s)) return attempts_.clear();
    if (now_s >= next_attempt_s_) Attempt(now_s);
    attempts_.remove_if([&](auto& attempt) { return now_s > attempt->opened_s() + kAttemptLifeS; });
    for (std::unique_ptr<Connection>& attempt : attempts_) {
      if (std::string failure = attempt->HandshakeFailure(); !failure.empty()) trouble = failure;
      try {
        std::optional<Parcel> parcel = attempt->Receive();
        if (!parcel) continue;
        if (!parcel->packet.farewell.empty()) throw ProtocolError(parcel->packet.farewell);
        Adopt(std::move(attempt));
        Handle(*parcel);
      } catch (const ProtocolError& error) {
        trouble = error.what();
      }
      attempts_.clear();
      return Flush();
    }
  }

  void Adopt(std::unique_ptr<Connection> connection) {
    Drop();
    current_ = std::move(connection);
    gauge = {};  // The robot may have restarted, with other clocks.
    trouble.clear();
    ++connections;
    for (const auto& [name, subscription] : subscriptions_) {
      Post(&Packet::subscription, std::make_unique<Subscription>(subscription));
    }
  }

  void ReceiveWaiting() {
    try {
      for (int count = 0; current_ && count < kMaxParcelsAtOnce; ++count) {
        std::optional<Parcel> parcel = current_->Receive();
        if (!parcel) return;
        if (!parcel->packet.farewell.empty()) throw ProtocolError(parcel->packet.farewell);
        Handle(*parcel);
      }
    } catch (const ProtocolError& error) {
      trouble = error.what();
      Drop();
    }
  }

  void Handle(Parcel& parcel) {
    constexpr std::size_t kTypicalPacketBytes = 100;
    const double now_s = LinkNowS();
    const Packet& packet = parcel.packet;
    std::optional<WireValue> value = current_->channel().Receive(parcel, now_s);
    gauge.Note(packet, parcel.chunk.view.size() + kTypicalPacketBytes, now_s);
    unacknowledged_ = unacknowledged_ || packet.transfer != 0;
    if (packet.standing) standing = *packet.standing;
    if (packet.refusal) events_.refusals.push_back(*packet.refusal);
    if (!value) return;
    if (open_requests_.erase(value->header.request_id) != 0) {
      events_.replies.push_back(std::move(*value));
    } else if (subscriptions_.contains(value->header.buffer)) {
      Grid& last_grid = current_->LastGrid(value->header.buffer);
      events_.values.push_back(Decode(std::move(*value), last_grid));
    }
  }

  const std::uint64_t client_id_ = UnguessableNumber();
  zmq::context_t context_;
  std::unique_ptr<Connection> current_;
  std::list<std::unique_ptr<Connection>> attempts_;
  double next_attempt_s_ = 0;
  std::map<std::string, Subscription> subscriptions_;
  std::set<std::uint32_t> open_requests_;
  std::uint32_t last_request_ = 0;
  std::uint64_t last_write_ = 0;
  bool unacknowledged_ = false;
  LinkEvents events_;
};

BufferClient::BufferClient(ClientOptions options)
    : implementation_(std::make_unique<Implementation>(std::move(options))) {}

BufferClient::~BufferClient() = default;

LinkEvents BufferClient::Poll(double timeout_s) {
  implementation_->Serve(timeout_s);
  return implementation_->TakeEvents();
}

void BufferClient::Wake() { implementation_->waiter.Wake(); }

void BufferClient::AwaitConnection(double timeout_s) {
  const double deadline_s = LinkNowS() + timeout_s;
  while (!IsUp()) {
    if (!trouble().empty() || LinkNowS() > deadline_s) {
      throw std::runtime_error(fmt::format("{}: {}", options().endpoint,
                                           trouble().empty() ? "no robot answers" : trouble()));
    }
    implementation_->Serve(0.002);
  }
}

void BufferClient::Subscribe(const Subscription& subscription) {
  implementation_->Subscribe(subscription);
}

std::uint64_t BufferClient::Write(std::string_view buffer, std::string_view type, SharedBytes bytes,
                                  Delivery delivery) {
  return implementation_->Write({.buffer = std::string(buffer), .type = std::string(type)},
                                std::move(bytes), delivery);
}

std::uint32_t BufferClient::Request(const std::string& service, const std::string& argument) {
  return implementation_->Request(service, argument);
}

void BufferClient::AskControl(ControlRequest request) {
  implementation_->Post(&Packet::control, request);
}

void BufferClient::SetAttended(bool attended) { implementation_->attended = attended; }

const LinkGauge& BufferClient::gauge() const { return implementation_->gauge; }
const Standing& BufferClient::standing() const { return implementation_->standing; }
const ClientOptions& BufferClient::options() const { return implementation_->options; }
std::uint64_t BufferClient::connections() const { return implementation_->connections; }
const std::string& BufferClient::trouble() const { return implementation_->trouble; }

}  // namespace kelpie
