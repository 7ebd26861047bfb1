#pragma once

#include <list>
#include <vector>

#include "buffers/link/buffer_client.hpp"
#include "schemas/messages/findings.hpp"
#include "schemas/messages/operator.hpp"

namespace kelpie {

// Numbers an operator's commands, and restates each until the robot answers it. A command is given
// up when the link is lost, so that it cannot run after a gap. Only a stop is restated for ever.
class Commander {
 public:
  explicit Commander(BufferClient& client);

  // For commands other than the operator's orders and annotations: where their answers come.
  void Follow(Topic<Answers> answers);

  // `Message` has a field `serial`, which is filled in here and returned.
  template <class Message>
  std::uint64_t Send(Topic<Message> topic, std::type_identity_t<Message> command) {
    command.serial = NewSerial();
    bool is_stop = false;
    if constexpr (std::is_same_v<Message, OperatorCommand>) is_stop = command.order == Order::stop;
    const MessageType& type = MessageTypeOf<Message>();
    Begin({command.serial, topic.name, type.name, SharedBytes::Own(type.serialize(&command)),
           is_stop});
    return command.serial;
  }

  // Call it with the result of every Poll(). It returns the commands that have newly been answered,
  // refused or given up.
  std::vector<Answer> Update(const LinkEvents& events);

  bool IsStopPending() const;

 private:
  struct Pending {
    std::uint64_t serial;
    std::string_view buffer;
    std::string_view type;
    SharedBytes bytes;
    bool is_stop;
    double given_s = LinkNowS();
    double written_s = 0;
    std::uint64_t write = 0;
  };

  static std::uint64_t NewSerial();
  void Begin(Pending command);
  void Restate(Pending& pending);
  std::optional<Answer> Outcome(const Pending& pending, const LinkEvents& events) const;

  BufferClient& client_;
  std::list<Pending> pending_;
  std::vector<Answer> withdrawn_;
};

}  // namespace kelpie
