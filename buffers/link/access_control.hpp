#pragma once

#include <map>
#include <string>

#include "buffers/link/link_options.hpp"
#include "buffers/link/packet.hpp"
#include "schemas/messages/operator.hpp"

namespace kelpie {

struct ClientIdentity {
  std::uint64_t id = 0;  // Never zero.
  std::string name;
  bool is_operator = false;
};

// Whether it is one of the buffers through which an operator commands the robot.
bool IsCommandBuffer(std::string_view buffer);

// Decides who holds control and which writes are accepted. While nobody who is in reach holds
// control, any operator may command. Times are those of LinkNowS().
class AccessControl {
 public:
  AccessControl(LinkOptions options, bool accept_commands)
      : options_(std::move(options)), accept_commands_(accept_commands) {}

  void Hear(const ClientIdentity& client, bool attended, double now_s);
  void Leave(const ClientIdentity& client, double now_s);
  void Ask(const ClientIdentity& client, ControlRequest request, double now_s);

  // These return why a write is refused, or nothing. The first needs only the buffer's name, so
  // that nothing is parsed for a client who may not write it.
  std::string JudgeAccess(const ClientIdentity& client, std::string_view buffer) const;
  std::string JudgeValue(const ClientIdentity& client, const ValueHeader& header,
                         const void* message, double now_s);

  Standing StandingOf(const ClientIdentity& client, double now_s) const;

  // It also forgets clients that are long gone.
  Presence CountPresent(double now_s);

 private:
  struct Heard {
    std::string name;
    double time_s = 0;
    bool attended = false;
  };

  // Null where the client is out of reach.
  const Heard* InReach(std::uint64_t id, double now_s) const;

  const LinkOptions options_;
  const bool accept_commands_;
  std::map<std::uint64_t, Heard> clients_;
  std::uint64_t holder_ = 0;
  std::uint64_t requester_ = 0;
  std::uint64_t driver_ = 0;  // Whose joystick was last accepted, and when.
  double driven_s_ = -1;
};

}  // namespace kelpie
