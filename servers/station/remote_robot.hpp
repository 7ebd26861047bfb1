#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "buffers/link/commander.hpp"
#include "schemas/messages/dumps.hpp"
#include "servers/station/pad_mapping.hpp"
#include "servers/station/timeline.hpp"

namespace kelpie {

// A buffer's newest value, for the pages.
class ShownValue {
 public:
  // A value that is plain JSON already has no type.
  ShownValue(WireValue value, std::uint64_t version)
      : value_(std::move(value)), version_(version) {}

  // Rises with every new value, also where sequence numbers fall.
  std::uint64_t version() const { return version_; }

  // With its sequence number and stamp. It is made when it is first asked for.
  const std::string& Json();

 private:
  WireValue value_;
  std::uint64_t version_;
  std::string json_;
};

// What the operator should be told once.
struct Notice {
  std::string text;
  bool is_failure = false;
};

// One robot, as a station sees and commands it.
class RemoteRobot {
 public:
  using Subscriptions = std::map<std::string, Subscription>;

  struct News {
    std::vector<Notice> notices;
    std::vector<WireValue> replies;
  };

  // A station that `wants_control` takes it when a page opens, unless another holds it then.
  RemoteRobot(ClientOptions options, bool wants_control);

  // Exchanges what is due with the robot. `attended` is whether a page is open.
  News Update(bool attended);

  // Replaces the last call's. What the alerts need is subscribed to in any case.
  void Want(Subscriptions wanted);

  // `what` names the command in the notice of its outcome.
  template <class Message>
  void Command(Topic<Message> topic, Message command, std::string what) {
    labels_[commander_.Send(topic, std::move(command))] = std::move(what);
  }
  void Order(kelpie::Order order, Vec2 goal = {});
  void ToggleAutonomy();
  void SteerReplay(const ReplayCommand& command);
  void AskControl(ControlRequest request);

  // Call it every cycle, with nothing where no hand holds the dead-man.
  void Drive(const std::optional<StickInput>& stick);

  BufferClient& client() { return client_; }
  std::map<std::string, ShownValue>& values() { return values_; }
  bool IsStopPending() const { return commander_.IsStopPending(); }

  // Why the robot has just refused the joystick, if it has.
  std::string StickRefusal() const;

 private:
  void Take(WireValue value);
  void TendControl(bool attended);
  bool IsControlFree() const;

  BufferClient client_;
  Commander commander_{client_};
  Subscriptions subscribed_;
  std::map<std::string, ShownValue> values_;
  std::uint64_t last_version_ = 0;
  std::map<std::uint64_t, std::string> labels_;
  Status status_;
  Timeline timeline_;

  bool wants_control_;
  double asked_control_s_ = 0;
  double needed_s_ = 0;  // When a page was last open, or the dead-man held.

  bool was_held_ = false;
  bool was_centred_ = false;
  double stick_sent_s_ = 0;
  std::string stick_refusal_;
  double stick_refused_s_ = 0;
};

}  // namespace kelpie
