#pragma once

#include <optional>
#include <string>

#include "behaviors/drive/stick.hpp"
#include "schemas/messages/hierarchy.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

struct AuthorityOptions {
  enum class OnLinkLoss { carry_on, home, wait };

  double joystick_life_s = 0.3;  // Leaves 0.2 s of the half second allowed for the link itself.
  OnLinkLoss on_link_loss = OnLinkLoss::carry_on;

  void Declare(Options options);
};

// Who commands the robot: a stop beats the joystick, which beats autonomy.
class Authority {
 public:
  explicit Authority(const AuthorityOptions& options);

  // Carries out each serial once, however often it is restated. Returns whether it was new.
  bool Obey(const OperatorCommand& command);

  void Add(const Joystick& joystick, double stamp_s) { stick_.Add(joystick, stamp_s); }

  // Each of the base's readings, before the cycle's orders. A stop made at the base latches ours.
  void Add(BaseStop stop, double stamp_s);

  // Once a cycle, after the above. `mission` may be null.
  void Update(double now_s, bool operator_present, const MissionStatus* mission);

  Mode mode() const { return mode_; }
  const std::string& reason() const { return reason_; }

  // How many stops a person has released.
  std::uint32_t releases() const { return releases_; }

  // Whether autonomy is on but must stand still until the operator is back.
  bool awaits_link() const { return suspended_.has_value(); }
  bool link_is_lost() const { return link_is_lost_; }

  // Null unless a hand is on the controls and the robot is not stopped.
  const Joystick* HeldStick(double now_s) const;

  const MissionCommand& mission_command() const { return mission_command_; }
  const Answers& answers() const { return answers_; }

  // From now on, orders that need autonomy are refused with this reason.
  void RuleOutAutonomy(std::string reason) { inability_ = std::move(reason); }

 private:
  // Returns why not, where the order is refused.
  std::string Execute(const OperatorCommand& command);
  void Enter(Mode mode, std::string reason);
  void Assign(Task task, Vec2 goal = {});
  void FollowLink(bool operator_present, const MissionStatus* mission);
  void Resume(const MissionStatus* mission);

  AuthorityOptions options_;
  std::string inability_;
  Stick stick_;
  Mode mode_ = Mode::idle;
  std::string reason_ = "waiting for orders";
  MissionCommand mission_command_;
  std::optional<MissionCommand> suspended_;  // What waits for the link.
  Answers answers_;
  bool had_operator_ = false;
  bool link_is_lost_ = false;
  BaseStop base_stop_ = BaseStop::none;
  double base_heard_s_ = 0;
  std::uint32_t releases_ = 0;
};

}  // namespace kelpie
