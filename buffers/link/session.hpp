#pragma once

#include <map>
#include <memory>
#include <string>

#include "buffers/link/access_control.hpp"
#include "buffers/link/channel.hpp"
#include "buffers/link/value_codec.hpp"

namespace kelpie {

inline constexpr std::string_view kBusyReason = "the server is busy; ask again";

// What a server keeps for one connection: who it is and what it has subscribed to.
class Session {
 public:
  Session(ClientIdentity client, std::size_t max_incoming_bytes, double now_s)
      : client_(std::move(client)), channel_(max_incoming_bytes, now_s) {}
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  const ClientIdentity& client() const { return client_; }
  Channel& channel() { return channel_; }
  double heard_s() const { return channel_.heard_s(); }

  // Throws ProtocolError.
  void Subscribe(const Subscription& subscription);

  // The subscribed buffers of which nothing has been offered yet; they may not exist so far.
  std::vector<std::string> Unserved() const;

  // Does nothing where the buffer is not subscribed to.
  void Offer(const std::string& buffer, const std::shared_ptr<Publication>& publication);

  // Throws ProtocolError where the client asks far faster than it reads.
  void CheckRoomForReply() const;
  void Reply(std::uint32_t request_id, std::string bytes, const std::string& error);
  void Refuse(const ValueHeader& write, std::string reason);

  // Tells the client where it is news.
  void Inform(const Standing& standing);

 private:
  struct Feed {
    Subscription subscription;
    std::shared_ptr<const Grid> last_grid;
    std::shared_ptr<const void> last_value;
    std::optional<std::uint64_t> last_sequence;
  };

  ClientIdentity client_;
  std::map<std::string, Feed> feeds_;
  Channel channel_;
  std::size_t waiting_replies_ = 0;
  std::optional<Standing> standing_;
};

}  // namespace kelpie
