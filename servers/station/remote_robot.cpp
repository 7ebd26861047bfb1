#include "servers/station/remote_robot.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "buffers/json/message_json.hpp"
#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

constexpr double kStickPeriodS = 0.04;
constexpr double kAskAgainS = 0.5;
constexpr double kGiveUpControlS = 5;  // Long enough to load the page again.
constexpr double kAlertPeriodS = 0.5;
constexpr const char* kReplayLabel = "Replay";

std::string ValueAsJson(const WireValue& value) {
  if (value.header.type.empty()) return std::string(value.bytes.text());
  const MessageType* type = FindMessageType(value.header.type);
  if (type == nullptr || !type->parse(value.bytes.view)) return "null";
  try {
    return MessageToJson(type->binary_schema, type->name, value.bytes.view, PixelsAs::base64);
  } catch (const InputError&) {
    return "null";
  }
}

const char* OrderInWords(Order order) {
  switch (order) {
    case Order::stop:
      return "Stop";
    case Order::release:
      return "Release";
    case Order::autonomy_on:
      return "Autonomy on";
    case Order::autonomy_off:
      return "Autonomy off";
    case Order::go_to:
      return "Go to";
    case Order::home:
      return "Return home";
  }
  return "Order";
}

}  // namespace

const std::string& ShownValue::Json() {
  if (json_.empty()) {
    const ValueHeader& header = value_.header;
    json_ = fmt::format(R"({{"sequence":{},"stamp_s":{},"value":{}}})", header.sequence,
                        std::isfinite(header.stamp_s) ? header.stamp_s : 0, ValueAsJson(value_));
    value_.bytes = {};
  }
  return json_;
}

RemoteRobot::RemoteRobot(ClientOptions options, bool wants_control)
    : client_(std::move(options)), wants_control_(wants_control) {
  commander_.Follow(topics::kReplayAnswers);
  Want({});
}

void RemoteRobot::Want(Subscriptions wanted) {
  wanted["status"] = {.buffer = "status", .min_period_s = 0.05, .weight = 4};
  for (const char* name : {"decision", "victims", "odometry", "health", "mission_status"}) {
    wanted.try_emplace(name, Subscription{.buffer = name, .min_period_s = kAlertPeriodS});
  }
  for (auto& [name, subscription] : wanted) {
    subscription.compress = subscription.lossy = true;
    const auto old = subscribed_.find(name);
    if (old == subscribed_.end() || old->second.min_period_s != subscription.min_period_s ||
        old->second.weight != subscription.weight) {
      client_.Subscribe(subscription);
    }
  }
  for (const auto& [name, subscription] : subscribed_) {
    if (!wanted.contains(name)) client_.Subscribe({.buffer = name, .cancel = true});
  }
  subscribed_ = std::move(wanted);
}

RemoteRobot::News RemoteRobot::Update(bool attended) {
  client_.SetAttended(attended);
  LinkEvents events = client_.Poll(0);
  News news{.replies = std::move(events.replies)};
  for (const Answer& answer : commander_.Update(events)) {
    const std::string what = labels_.extract(answer.serial).mapped();
    if (what == kReplayLabel && answer.progress != Progress::error) continue;  // It shows.
    news.notices.push_back({what + ": " + (answer.reason.empty() ? "done" : answer.reason),
                            answer.progress == Progress::error});
  }
  for (const Refusal& refusal : events.refusals) {
    if (refusal.buffer != topics::kJoystick.name) continue;
    stick_refusal_ = refusal.reason;
    stick_refused_s_ = LinkNowS();
  }
  for (WireValue& value : events.values) Take(std::move(value));
  TendControl(attended);
  return news;
}

void RemoteRobot::Take(WireValue value) {
  const std::string name = value.header.buffer;
  const double stamp_s = value.header.stamp_s;
  if (const auto status = name == topics::kStatus.name ? MessageIn<Status>(value) : nullptr) {
    status_ = *status;
    if (std::isfinite(stamp_s) && timeline_.Add(status_, stamp_s)) {
      WireValue timeline{{.sequence = 1, .stamp_s = stamp_s}, SharedBytes::Own(timeline_.ToJson())};
      values_.insert_or_assign("timeline", ShownValue(std::move(timeline), ++last_version_));
    }
  }
  if (value.header.type.empty()) return;
  values_.insert_or_assign(name, ShownValue(std::move(value), ++last_version_));
}

bool RemoteRobot::IsControlFree() const {
  return client_.IsUp() && client_.standing().may_command && client_.standing().holder.empty();
}

void RemoteRobot::TendControl(bool attended) {
  const double now_s = LinkNowS();
  const Standing& standing = client_.standing();
  if (attended || was_held_) needed_s_ = now_s;
  if (!client_.IsUp() || now_s < asked_control_s_ + kAskAgainS) return;
  // Control that is left free later is not picked up unasked.
  if (!standing.holder.empty() && !standing.has_control && !standing.is_requester) {
    wants_control_ = false;
  }
  if (standing.has_control && now_s > needed_s_ + kGiveUpControlS) {
    AskControl(ControlRequest::release);
    wants_control_ = true;
  } else if (wants_control_ && attended && IsControlFree()) {
    AskControl(ControlRequest::take);
  }
}

void RemoteRobot::AskControl(ControlRequest request) {
  wants_control_ = request != ControlRequest::release;
  asked_control_s_ = LinkNowS();
  client_.AskControl(request);
}

void RemoteRobot::Order(kelpie::Order order, Vec2 goal) {
  Command(topics::kOperatorCommand, OperatorCommand{.order = order, .goal = goal},
          OrderInWords(order));
}

void RemoteRobot::ToggleAutonomy() {
  Order(status_.mode == Mode::autonomous ? Order::autonomy_off : Order::autonomy_on);
}

void RemoteRobot::SteerReplay(const ReplayCommand& command) {
  Command(topics::kReplayCommand, command, kReplayLabel);
}

void RemoteRobot::Drive(const std::optional<StickInput>& stick) {
  const double now_s = LinkNowS();
  const bool pressed = stick && !was_held_;
  if (pressed && IsControlFree()) AskControl(ControlRequest::take);

  const StickInput input = stick.value_or(StickInput{});
  const bool centred = input.speed == 0 && input.turn == 0;
  const bool changed = was_held_ != stick.has_value() || was_centred_ != centred;
  const bool streams = client_.standing().has_control || stick || was_held_;
  was_held_ = stick.has_value();
  was_centred_ = centred;
  if (!streams || !client_.gauge().IsFitToDrive(now_s)) return;
  if (!changed && now_s < stick_sent_s_ + kStickPeriodS) return;
  stick_sent_s_ = now_s;
  // The robot must see the centre that the gate has seen, however briefly.
  if (pressed) client_.Write(topics::kJoystick, {}, Delivery::at_once);
  client_.Write(topics::kJoystick, {.dead_man = input.dead_man,
                                    .twist = {input.speed * status_.max_twist.speed_mps,
                                              input.turn * status_.max_twist.turn_radps},
                                    .pan_rate = static_cast<float>(input.pan),
                                    .tilt_rate = static_cast<float>(input.tilt),
                                    .flipper_rate = static_cast<float>(input.flippers)});
}

std::string RemoteRobot::StickRefusal() const {
  return LinkNowS() < stick_refused_s_ + kAskAgainS ? stick_refusal_ : "";
}

}  // namespace kelpie
