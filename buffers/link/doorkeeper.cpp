#include "buffers/link/doorkeeper.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "buffers/modules/threads.hpp"
#include "schemas/support/log.hpp"

namespace kelpie {
namespace {

constexpr std::string_view kOperatorRole = "operator";

// The frames of a request, as ZeroMQ's RFC 27 has them.
constexpr std::size_t kRequestIdFrame = 1;
constexpr std::size_t kAddressFrame = 3;
constexpr std::size_t kKeyFrame = 6;

}  // namespace

Doorkeeper::Doorkeeper(zmq::context_t& context, zmq::socket_t& guarded, const LinkOptions& options)
    : options_(options), handler_(context, zmq::socket_type::rep) {
  guarded.set(zmq::sockopt::zap_domain, "kelpie");
  if (!options.key_file.empty()) {
    guarded.set(zmq::sockopt::curve_server, true);
    const KeyPair keys = KeyPair::Load(options.key_file);
    guarded.set(zmq::sockopt::curve_secretkey, zmq::buffer(keys.secret_key));
  }
  handler_.set(zmq::sockopt::linger, 0);
  handler_.bind("inproc://zeromq.zap.01");
  thread_ = StartThread([this](const std::stop_token& stop) {
    const std::stop_callback wake(stop, [this] { waiter_.Wake(); });
    const int descriptor = handler_.get(zmq::sockopt::fd);
    while (!stop.stop_requested()) {
      std::vector<zmq::message_t> request = ReceiveFrames(handler_);
      if (request.empty()) {
        waiter_.Wait({&descriptor, 1}, 1);
      } else {
        Answer(request);
      }
    }
  });
}

void Doorkeeper::Answer(std::span<zmq::message_t> request) {
  Key key{};
  const bool has_key = request.size() > kKeyFrame && request[kKeyFrame].size() == key.size();
  if (has_key) std::copy_n(request[kKeyFrame].data<std::uint8_t>(), key.size(), key.begin());
  const auto is_among = [&](const std::vector<Key>& keys) {
    return has_key && std::ranges::find(keys, key) != keys.end();
  };
  const bool is_operator = options_.key_file.empty() || is_among(options_.operators);
  const bool admitted = is_operator || is_among(options_.watchers);
  if (!admitted && std::exchange(last_refused_, KeyToText(key)) != KeyToText(key)) {
    LogWarning(fmt::format("refused the unlisted key {} from {}", last_refused_,
                           request[kAddressFrame].to_string_view()));
  }
  for (const std::string_view frame : std::initializer_list<std::string_view>{
           "1.0", request[kRequestIdFrame].to_string_view(), admitted ? "200" : "400", "",
           is_operator ? kOperatorRole : "watcher"}) {
    handler_.send(zmq::buffer(frame), zmq::send_flags::sndmore);
  }
  handler_.send(zmq::message_t(), zmq::send_flags::none);
}

bool Doorkeeper::IsFromOperator(zmq::message_t& frame) {
  const char* role = zmq_msg_gets(frame.handle(), "User-Id");
  return role != nullptr && role == kOperatorRole;
}

}  // namespace kelpie
