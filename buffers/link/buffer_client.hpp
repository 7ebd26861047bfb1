#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "buffers/link/keys.hpp"
#include "buffers/link/link_gauge.hpp"
#include "buffers/link/packet.hpp"

namespace kelpie {

inline constexpr const char* kLinkDownError = "the link to the robot is down";

struct ClientOptions {
  std::string endpoint{kDefaultEndpoint};
  std::string name = "a client";  // Shown to other operators.
  // Both or neither.
  std::optional<KeyPair> keys;
  std::optional<Key> robot_key;
  // Connects to another machine without keys.
  bool insecure = false;
};

// The message in a value. Null where the buffer is empty, or the bytes are no sound `Message`.
template <class Message>
std::shared_ptr<const Message> MessageIn(const WireValue& value) {
  const MessageType& type = MessageTypeOf<Message>();
  if (value.header.type != type.name) return nullptr;
  return std::static_pointer_cast<const Message>(type.parse(value.bytes.view));
}

struct LinkEvents {
  std::vector<WireValue> values;  // Decoded to plain messages, oldest first.
  std::vector<WireValue> replies;
  std::vector<Refusal> refusals;

  bool empty() const { return values.empty() && replies.empty() && refusals.empty(); }
};

// How a write travels.
enum class Delivery {
  latest,  // It replaces an earlier one that still waits for the link.
  queued,
  at_once,  // Without credit, so that it gets out even where nothing comes back. For a stop.
};

// A connection to a BufferServer that mends itself. It has no thread: one thread uses it, and calls
// Poll() at least ten times a second.
class BufferClient {
 public:
  // Throws InputError where the options are unsound.
  explicit BufferClient(ClientOptions options);
  ~BufferClient();
  BufferClient(const BufferClient&) = delete;
  BufferClient& operator=(const BufferClient&) = delete;

  // Returns as soon as something has happened, or else after the time-out.
  LinkEvents Poll(double timeout_s);

  // Ends a Poll() early. The only method that another thread may call.
  void Wake();

  // Polls until the link is up. Throws std::runtime_error with the cause where it does not come up.
  void AwaitConnection(double timeout_s);

  // The current value comes at once, now and after each reconnection.
  void Subscribe(const Subscription& subscription);

  // Returns the write's number, which a Refusal repeats. What cannot be sent on the present
  // connection is dropped: nothing is kept for a later one.
  std::uint64_t Write(std::string_view buffer, std::string_view type, SharedBytes bytes,
                      Delivery delivery = Delivery::latest);

  template <class Message>
  std::uint64_t Write(Topic<Message> topic, const std::type_identity_t<Message>& message,
                      Delivery delivery = Delivery::latest) {
    const MessageType& type = MessageTypeOf<Message>();
    return Write(topic.name, type.name, SharedBytes::Own(type.serialize(&message)), delivery);
  }

  // Returns the reply's request_id. A reply always comes, with kLinkDownError where the link fails.
  std::uint32_t Request(const std::string& service, const std::string& argument = {});

  void AskControl(ControlRequest request);
  void SetAttended(bool attended);

  bool IsUp() const { return gauge().IsUp(LinkNowS()); }
  double RobotNowS() const { return gauge().RobotNowS(LinkNowS()); }
  const LinkGauge& gauge() const;
  const Standing& standing() const;
  const ClientOptions& options() const;

  // How many have been made so far.
  std::uint64_t connections() const;

  // Why the server turned us away, where that is known.
  const std::string& trouble() const;

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace kelpie
