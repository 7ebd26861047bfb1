#include "buffers/link/buffer_server.hpp"

#include <algorithm>
#include <future>
#include <list>
#include <thread>

#include <fmt/core.h>
#include <pthread.h>

#include "buffers/link/doorkeeper.hpp"
#include "buffers/link/endpoint.hpp"
#include "buffers/link/session.hpp"
#include "buffers/link/write_tap.hpp"
#include "buffers/modules/threads.hpp"
#include "schemas/messages/findings.hpp"
#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

constexpr const char* kWriterName = "link";
constexpr std::size_t kMaxSessions = 128;
// A stop must get through however many are connected. So those beyond kMaxSessions are guests, who
// may give orders and hear the answers, and of whom the oldest makes room for the newest.
constexpr std::size_t kMaxGuests = 32;
constexpr double kGuestGraceS = 1;
constexpr const char* kCrowdedReason = "too many clients are connected";
constexpr std::size_t kMaxJobs = 8;
constexpr std::size_t kMaxCommandBytes = 64 << 10;
constexpr std::size_t kMaxClientNameBytes = 64;
constexpr int kMaxBatch = 64;  // So that a client who floods us cannot hold up the others' values.
constexpr double kSessionTimeoutS = 5;
constexpr double kTickS = 0.01;
constexpr double kPresencePeriodS = 0.2;

std::string Bind(zmq::socket_t& socket, std::string endpoint) {
  // ZeroMQ binds to no host names.
  if (endpoint.starts_with("tcp://localhost:")) endpoint.replace(6, 9, "127.0.0.1");
  try {
    socket.bind(endpoint);
  } catch (const zmq::error_t& error) {
    throw InputError(endpoint, fmt::format("cannot listen here: {}", error.what()));
  }
  return socket.get(zmq::sockopt::last_endpoint);
}

}  // namespace

class BufferServer::Implementation {
 public:
  Implementation(BufferStore& store, ServerOptions options)
      : store_(store),
        options_(std::move(options)),
        access_(options_.link, options_.accept_commands),
        doorkeeper_(context_, socket_, options_.link),
        tap_(store, [this] {
          if (std::this_thread::get_id() != thread_id_) waiter_.Wake();
        }) {
    if (!IsLocalEndpoint(options_.endpoint) && options_.link.key_file.empty() &&
        !options_.insecure) {
      throw InputError(options_.endpoint,
                       "other machines can reach this address, so it needs link.key_file and "
                       "link.operators (see `kelpie keygen`), or else --insecure");
    }
    options_.services.merge(StandardServices(store));
    ClaimBuffers();
    PrepareSocket(socket_, options_.endpoint);
    socket_.set(zmq::sockopt::router_mandatory, true);
    // Frees the connection of a client that vanished without a word.
    socket_.set(zmq::sockopt::tcp_maxrt, 20'000);
    endpoint_ = Bind(socket_, options_.endpoint);
    thread_ = StartThread(std::bind_front(&Implementation::Run, this));
  }

  const std::string& endpoint() const { return endpoint_; }

 private:
  struct Job {
    std::string peer;
    std::uint32_t request_id;
    std::future<std::string> reply;
  };

  void ClaimBuffers() {
    for (const std::string& name : options_.link.writable) {
      const Buffer* buffer = store_.Find(name);
      if (buffer != nullptr && !buffer->writer().empty() && buffer->writer() != kWriterName) {
        throw InputError("link.writable",
                         fmt::format("'{}' is written by {} already", name, buffer->writer()));
      }
    }
    if (!options_.accept_commands) return;
    store_.Declare(topics::kOperatorCommand).Claim(kWriterName);
    store_.Declare(topics::kJoystick).Claim(kWriterName);
    store_.Declare(topics::kAnnotationCommand).Claim(kWriterName);
    store_.Declare(topics::kPresence).Claim(kWriterName);
  }

  void Run(const std::stop_token& stop) {
    pthread_setname_np(pthread_self(), "link");
    thread_id_ = std::this_thread::get_id();
    const std::stop_callback wake(stop, [this] { waiter_.Wake(); });
    const int descriptor = socket_.get(zmq::sockopt::fd);
    while (!stop.stop_requested()) {
      Distribute();
      if (LinkNowS() >= next_tick_s_) Tick(LinkNowS());
      Flush();
      if (ReceiveBatch()) continue;
      waiter_.Wait({&descriptor, 1}, sessions_.empty() ? kPresencePeriodS : kTickS);
      ReceiveBatch();
    }
  }

  // Returns whether anything came.
  bool ReceiveBatch() {
    for (int count = 0; count < kMaxBatch; ++count) {
      std::vector<zmq::message_t> frames = ReceiveFrames(socket_);
      if (frames.size() < 2) return count > 0;
      const std::string peer = frames[0].to_string();
      try {
        Handle(peer, std::span(frames).subspan(1));
      } catch (const ProtocolError& error) {
        Dismiss(peer, error.what());
      }
    }
    return true;
  }

  void Dismiss(const std::string& peer, const char* reason) {
    Parcel farewell;
    farewell.packet.farewell = reason;
    SendParcel(socket_, farewell, peer);
    Forget(peer);
  }

  void Forget(const std::string& peer) {
    sessions_.erase(peer);
    guests_.remove(peer);
  }

  // A guest who wants more is told why not, but only after a stop that it may have had to repeat.
  void TrimForGuest(const std::string& peer, Packet& packet) {
    if (std::ranges::find(guests_, peer) == guests_.end()) return;
    const auto is_for_orders = [](const std::string& buffer) {
      return buffer == topics::kOperatorAnswers.name || buffer == topics::kAnnotationAnswers.name;
    };
    if (packet.request || (packet.subscription && !is_for_orders(packet.subscription->buffer))) {
      packet.request.reset();
      packet.subscription.reset();
      dismissals_s_.try_emplace(peer, LinkNowS() + kGuestGraceS);
    }
  }

  void TendGuests(double now_s) {
    for (auto entry = dismissals_s_.begin(); entry != dismissals_s_.end();) {
      if (now_s >= entry->second && sessions_.contains(entry->first)) {
        Dismiss(entry->first, kCrowdedReason);
      }
      entry = sessions_.contains(entry->first) ? std::next(entry) : dismissals_s_.erase(entry);
    }
    while (!guests_.empty() && sessions_.size() - guests_.size() < kMaxSessions) {
      guests_.pop_front();
    }
  }

  Session& Admit(const std::string& peer, const wire::HelloT& hello, bool is_operator) {
    if (hello.protocol != kProtocolVersion) {
      throw ProtocolError(
          fmt::format("this server speaks protocol {}, not {}", kProtocolVersion, hello.protocol));
    }
    if (sessions_.contains(peer)) throw ProtocolError("a second hello");
    if (sessions_.size() - guests_.size() >= kMaxSessions) {
      if (guests_.size() >= kMaxGuests) Dismiss(std::string(guests_.front()), kCrowdedReason);
      guests_.push_back(peer);
    }
    ClientIdentity client{
        hello.client_id != 0 ? hello.client_id : UnguessableNumber() | 1,
        hello.name.empty() ? "a client" : hello.name.substr(0, kMaxClientNameBytes), is_operator};
    const bool writes_data = is_operator && !options_.link.writable.empty();
    return sessions_
        .try_emplace(peer, std::move(client), writes_data ? kMaxValueBytes : kMaxCommandBytes,
                     LinkNowS())
        .first->second;
  }

  void Handle(const std::string& peer, std::span<zmq::message_t> frames) {
    Parcel parcel = ParseParcel(frames);
    const Packet& packet = parcel.packet;
    if (!packet.hello && !sessions_.contains(peer)) throw ProtocolError("no hello came first");
    Session& session = packet.hello
                           ? Admit(peer, *packet.hello, Doorkeeper::IsFromOperator(frames[0]))
                           : sessions_.at(peer);
    TrimForGuest(peer, parcel.packet);
    const double now_s = LinkNowS();
    const std::optional<WireValue> value = session.channel().Receive(parcel, now_s);
    access_.Hear(session.client(), packet.attended, now_s);
    access_.Ask(session.client(), packet.control, now_s);
    if (packet.hello) session.Inform(access_.StandingOf(session.client(), now_s));
    if (packet.subscription) {
      session.Subscribe(*packet.subscription);
      ServeNewSubscriptions(session);
    }
    if (packet.request) StartJob(peer, session, *packet.request);
    if (value) {
      std::string reason = Write(session.client(), *value, now_s);
      if (!reason.empty()) session.Refuse(value->header, std::move(reason));
    }
    if (!packet.farewell.empty()) {
      access_.Leave(session.client(), now_s);
      Forget(peer);
    }
  }

  // Returns why it was refused, or nothing.
  std::string Write(const ClientIdentity& client, WireValue value, double now_s) {
    const ValueHeader& header = value.header;
    std::string reason = access_.JudgeAccess(client, header.buffer);
    if (!reason.empty()) return reason;
    if (header.encoding != wire::Encoding::plain || header.compressed) return "it must be plain";

    Buffer* buffer = store_.Find(header.buffer);
    const MessageType* type = buffer != nullptr ? &buffer->type() : FindMessageType(header.type);
    if (type == nullptr) return "its type is unknown";
    if (type->name != header.type) return fmt::format("the buffer holds {}", type->name);
    std::shared_ptr<const void> message = type->parse(value.bytes.view);
    if (!message) return fmt::format("it is no sound {}", type->name);
    reason = access_.JudgeValue(client, header, message.get(), now_s);
    if (!reason.empty()) return reason;

    if (buffer == nullptr) buffer = &store_.Declare(header.buffer, *type);
    buffer->Claim(kWriterName);
    buffer->Write(message);
    last_written_ = {std::move(message), std::move(value.bytes)};
    return {};
  }

  void StartJob(const std::string& peer, Session& session, const wire::RequestT& request) {
    session.CheckRoomForReply();
    const auto service = options_.services.find(request.service);
    if (service == options_.services.end()) {
      session.Reply(request.id, {}, "this server offers no such service");
    } else if (jobs_.size() >= kMaxJobs) {
      session.Reply(request.id, {}, std::string(kBusyReason));
    } else {
      jobs_.push_back(
          {peer, request.id, StartAsync(std::bind_front(service->second, request.argument))});
    }
  }

  // Returns whether it is over.
  bool FinishJob(Job& job) {
    if (job.reply.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return false;
    const auto session = sessions_.find(job.peer);
    if (session == sessions_.end()) return true;
    try {
      session->second.Reply(job.request_id, job.reply.get(), {});
    } catch (const std::exception& error) {
      session->second.Reply(job.request_id, {}, error.what());
    }
    return true;
  }

  void ServeNewSubscriptions(Session& session) {
    for (const std::string& name : session.Unserved()) {
      const Buffer* buffer = store_.Find(name);
      if (buffer == nullptr) continue;
      tap_.Watch(*buffer);
      Distribute();  // What is older must not follow what is newer.
      session.Offer(name, std::make_shared<Publication>(*buffer, buffer->Latest()));
    }
  }

  void Distribute() {
    for (auto& [buffer, samples] : tap_.Take()) {
      for (AnySample& sample : samples) {
        SharedBytes bytes =
            sample.value == last_written_.first ? last_written_.second : SharedBytes{};
        const auto publication =
            std::make_shared<Publication>(*buffer, std::move(sample), std::move(bytes));
        for (auto& [peer, session] : sessions_) session.Offer(buffer->name(), publication);
      }
    }
  }

  void Tick(double now_s) {
    next_tick_s_ = now_s + kTickS;
    std::erase_if(sessions_, [&](auto& entry) {
      const bool is_gone = now_s > entry.second.heard_s() + kSessionTimeoutS;
      if (is_gone) guests_.remove(entry.first);
      return is_gone;
    });
    TendGuests(now_s);
    if (sessions_.empty()) tap_.WatchNone();
    jobs_.remove_if([this](Job& job) { return FinishJob(job); });
    for (auto& [peer, session] : sessions_) {
      session.Inform(access_.StandingOf(session.client(), now_s));
    }
    if (now_s < next_presence_s_) return;
    next_presence_s_ = now_s + kPresencePeriodS;
    const Presence presence = access_.CountPresent(now_s);
    if (options_.accept_commands) store_.Write(topics::kPresence, presence);
    for (auto& [peer, session] : sessions_) ServeNewSubscriptions(session);
  }

  // False where the client is gone.
  bool FlushTo(const std::string& peer, Channel& channel) {
    while (std::optional<Parcel> parcel = channel.NextToSend(LinkNowS())) {
      parcel->packet.robot_s = store_.clock().NowS();
      if (!SendParcel(socket_, *parcel, peer)) return false;
    }
    return true;
  }

  void Flush() {
    for (auto entry = sessions_.begin(); entry != sessions_.end();) {
      const bool alive = FlushTo(entry->first, entry->second.channel());
      if (!alive) guests_.remove(entry->first);
      entry = alive ? std::next(entry) : sessions_.erase(entry);
    }
  }

  BufferStore& store_;
  ServerOptions options_;
  AccessControl access_;
  zmq::context_t context_;
  zmq::socket_t socket_{context_, zmq::socket_type::router};
  Doorkeeper doorkeeper_;
  std::string endpoint_;
  Waiter waiter_;
  std::atomic<std::thread::id> thread_id_;
  WriteTap tap_;
  std::map<std::string, Session> sessions_;  // By ZeroMQ's routing id.
  std::list<std::string> guests_;            // Oldest first.
  std::map<std::string, double> dismissals_s_;
  std::list<Job> jobs_;
  // A client's value, and the bytes that it came as: passing it on needs no serialising.
  std::pair<std::shared_ptr<const void>, SharedBytes> last_written_;
  double next_tick_s_ = 0;
  double next_presence_s_ = 0;
  std::jthread thread_;
};

BufferServer::BufferServer(BufferStore& store, ServerOptions options)
    : implementation_(std::make_unique<Implementation>(store, std::move(options))) {}

BufferServer::~BufferServer() = default;

const std::string& BufferServer::endpoint() const { return implementation_->endpoint(); }

}  // namespace kelpie
