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

  // These return the serial.
  std::uint64_t Send(OperatorCommand command);
  std::uint64_t Send(AnnotationCommand command);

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
    double given_s;
    double written_s = 0;
    std::uint64_t write = 0;
  };

  template <class Message>
  std::uint64_t Begin(Topic<Message> topic, Message command, bool is_stop);
  void Restate(Pending& pending);
  std::optional<Answer> Outcome(const Pending& pending, const LinkEvents& events) const;

  BufferClient& client_;
  std::list<Pending> pending_;
  std::vector<Answer> withdrawn_;
};

}  // namespace kelpie
