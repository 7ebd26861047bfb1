#include "behaviors/drive/authority.hpp"

#include <utility>

namespace kelpie {

void AuthorityOptions::Declare(Options options) {
  options.Number("joystick_life_s", joystick_life_s, {0.05, 2}, "A longer silence stops the robot");
  options.Choice("on_link_loss", on_link_loss, {"continue", "home", "wait"},
                 "What autonomy does when the operator's station is lost");
}

Authority::Authority(const AuthorityOptions& options)
    : options_(options), stick_(options.joystick_life_s) {}

bool Authority::Obey(const OperatorCommand& command) {
  if (FindAnswer(answers_, command.serial) != nullptr) return false;
  const std::string refusal = Execute(command);
  AddAnswer(answers_, {.serial = command.serial,
                       .progress = refusal.empty() ? Progress::done : Progress::error,
                       .reason = refusal.empty() ? reason_ : refusal});
  return true;
}

std::string Authority::Execute(const OperatorCommand& command) {
  const bool stopped = mode_ == Mode::stopped;
  const auto start = [&](Task task, const char* reason) -> std::string {
    if (stopped) return "the robot is stopped; release it first";
    if (!inability_.empty()) return inability_;
    const bool is_under_way = task != Task::go_to && mission_command_.task == task;
    Enter(Mode::autonomous, reason);
    if (!is_under_way) Assign(task, command.goal);
    return "";
  };
  switch (command.order) {
    case Order::stop:
      Enter(Mode::stopped, "stopped by the operator");
      return "";
    case Order::release:
      if (base_stop_ == BaseStop::button) return "the base's STOP button is still pressed";
      if (stopped) {
        ++releases_;
        stick_.Disarm();
        Enter(Mode::idle, "released");
      }
      return "";
    case Order::autonomy_off:
      if (mode_ == Mode::autonomous) Enter(Mode::idle, "autonomy was switched off");
      return "";
    case Order::autonomy_on:
      return start(Task::search, "searching");
    case Order::go_to:
      return start(Task::go_to, "going to the operator's goal");
    case Order::home:
      return start(Task::home, "returning home");
  }
  return "the order is unknown";
}

// Motors stay off for a moment after their release, so it is their going off that counts.
void Authority::Add(BaseStop stop, double stamp_s) {
  base_heard_s_ = stamp_s;
  const BaseStop before = std::exchange(base_stop_, stop);
  if (stop == BaseStop::button) {
    Enter(Mode::stopped, "stopped by the base's STOP button");
  } else if (stop != BaseStop::none && before == BaseStop::none) {
    Enter(Mode::stopped, "stopped, since the motors were switched off at the base");
  }
}

void Authority::Update(double now_s, bool operator_present, const MissionStatus* mission) {
  // A base that is out of touch must not bar a release. When it is back, it says so again.
  constexpr double kBaseLifeS = 1;
  if (now_s - base_heard_s_ > kBaseLifeS) base_stop_ = BaseStop::none;
  if (const Joystick* stick = HeldStick(now_s)) {
    if (mode_ == Mode::idle || stick->twist != Twist{}) Enter(Mode::teleop, "the operator drives");
  } else if (mode_ == Mode::teleop) {
    Enter(Mode::idle, "the joystick is released or silent");
  }
  FollowLink(operator_present, mission);
  if (mode_ == Mode::autonomous && !awaits_link() && mission != nullptr &&
      ProgressOf(mission_command_.serial, mission->echo) != Progress::executing) {
    Enter(Mode::idle, mission->reason);
  }
}

const Joystick* Authority::HeldStick(double now_s) const {
  return mode_ == Mode::stopped ? nullptr : stick_.Held(now_s);
}

void Authority::Enter(Mode mode, std::string reason) {
  mode_ = mode;
  reason_ = std::move(reason);
  suspended_.reset();
  if (mode != Mode::autonomous && mission_command_.task != Task::pause) Assign(Task::pause);
}

void Authority::Assign(Task task, Vec2 goal) {
  mission_command_ = {.serial = mission_command_.serial + 1, .task = task, .goal = goal};
}

// A robot that never had an operator has lost no link.
void Authority::FollowLink(bool operator_present, const MissionStatus* mission) {
  using OnLinkLoss = AuthorityOptions::OnLinkLoss;
  const bool lost = std::exchange(had_operator_, operator_present) && !operator_present;
  if (operator_present && suspended_) Resume(mission);
  link_is_lost_ = lost || (link_is_lost_ && !operator_present);
  if (!lost || mode_ != Mode::autonomous) return;
  if (options_.on_link_loss == OnLinkLoss::home) Assign(Task::home);
  if (options_.on_link_loss == OnLinkLoss::wait) {
    // Levels that went on trying would take the standstill for a blocked way.
    suspended_ = mission_command_;
    Assign(Task::pause);
  }
}

// A search that has ended is on its way home. To order it again would start a new one.
void Authority::Resume(const MissionStatus* mission) {
  const bool has_ended =
      suspended_->task == Task::search && mission != nullptr && !mission->end_reason.empty();
  Assign(has_ended ? Task::home : suspended_->task, suspended_->goal);
  suspended_.reset();
}

}  // namespace kelpie
