#include "sensors/drivers/pioneer/pioneer.hpp"

#include <utility>

#include <fmt/core.h>

namespace kelpie {
namespace {

using p2os::Encode;
using p2os::Order;

constexpr double kP3atTrackM = 0.588;   // Effective: the wheels skid.
constexpr double kP3atCountMm = 0.465;  // A P3-AT-SH counts whole millimetres.
constexpr double kDrivePeriodS = 0.05;  // Two orders take 19 ms at 9600 baud.
constexpr double kSipHz = 10;

}  // namespace

void PioneerProtocol::Spec::Declare(Options options) {
  options.Number("count_mm", count_mm, {0, 10}, "One count of odometry; 0 for a P3-AT's");
  options.Number("track_m", track_m, {0, 2}, "The effective track; 0 for a P3-AT's");
  options.Number("acceleration_mps2", acceleration_mps2, {0.05, 2},
                 "Set in the base. The safety gate counts on robot.acceleration_mps2 or more");
  options.Number("battery_empty_v", battery_empty_v, {0, 60}, "The voltage that counts as empty");
  options.Number("battery_full_v", battery_full_v, {battery_empty_v + 0.1, 61}, "And as full");
}

LineHabits PioneerProtocol::Habits() {
  return {.device = "Pioneer", .bauds = {9600, 38400, 19200, 115200, 57600}, .silence_s = 0.6};
}

// To a base that is still connected, the handshake's first step is a pulse, which would resume its
// last speed. So a stop goes first.
void PioneerProtocol::Start(Line& line, double now_s) {
  line.Send(Encode(Order::stop));
  Enter(Phase::sync0, line, now_s);
  is_heard_ = were_on_ = is_released_ = false;
  enabled_s_.reset();
  sent_ = {};
}

void PioneerProtocol::Apply(const BaseCommand& command) {
  wanted_ = command.twist;
  const bool is_new = command.releases > std::exchange(releases_, command.releases);
  if (stopped_s_ && is_new && !last_->stop_pressed) {
    stopped_s_.reset();
    enabled_s_.reset();
    were_on_ = by_button_ = false;
    may_enable_ = is_released_ = true;
  }
  if (!stopped_s_ && command.twist != Twist{}) may_enable_ = true;
}

void PioneerProtocol::Stop(Line& line) {
  if (phase_ == Phase::open) SendSpeeds(line, {});
  line.Send(Encode(Order::stop) + Encode(Order::close));
}

void PioneerProtocol::Halt(Line* line) {
  wanted_.reset();
  if (line != nullptr && sent_ != Twist{}) SendSpeeds(*line, {});
}

std::optional<Odometry> PioneerProtocol::Step(Line& line, double now_s) {
  constexpr double kFramingBytes = 5;
  if (phase_ == Phase::open) Drive(line, now_s);
  while (const std::optional<std::string> payload = p2os::TakePayload(line.inbox())) {
    line.NoteAnswer();
    if (phase_ != Phase::open) {
      Negotiate(line, *payload, now_s);
    } else if (const std::optional<p2os::Sip> sip = p2os::DecodeSip(*payload)) {
      // It was measured before it and what follows it crossed the line.
      const double bits = 10 * (kFramingBytes + payload->size() + line.inbox().size());
      return Measure(line, *sip, now_s - (line.baud() != 0 ? bits / line.baud() : 0));
    }
  }
  if (phase_ != Phase::open && now_s >= due_s_) Enter(Phase::sync0, line, now_s);
  return std::nullopt;
}

void PioneerProtocol::Enter(Phase phase, Line& line, double now_s) {
  constexpr double kEchoS = 0.35;
  phase_ = phase;
  due_s_ = now_s + kEchoS;
  if (phase == Phase::closing) {
    line.Send(Encode(Order::stop) + Encode(Order::close));
  } else if (phase != Phase::open) {
    line.Send(Encode(static_cast<Order>(phase)));
  } else {
    constexpr int kMostDegps2 = 300;
    const int linear = static_cast<int>(1000 * spec_.acceleration_mps2);
    const int angular =
        std::min(kMostDegps2, static_cast<int>(Degrees(2 * spec_.acceleration_mps2 / track_m_)));
    line.Send(Encode(Order::open) + Encode(Order::sonar, 0) + Encode(Order::acceleration, linear) +
              Encode(Order::acceleration, -linear) + Encode(Order::turn_acceleration, angular) +
              Encode(Order::turn_acceleration, -angular));
    SendSpeeds(line, {});
    due_s_ = now_s + kDrivePeriodS;
  }
}

void PioneerProtocol::Negotiate(Line& line, std::string_view payload, double now_s) {
  if (phase_ == Phase::closing) return;
  if (payload[0] != static_cast<char>(phase_)) {
    Enter(Phase::closing, line, now_s);  // The last connection is still open.
  } else if (phase_ == Phase::sync2) {
    Recognise(line, payload.substr(1));
    Enter(Phase::open, line, now_s);
  } else {
    Enter(phase_ == Phase::sync0 ? Phase::sync1 : Phase::sync2, line, now_s);
  }
}

void PioneerProtocol::Recognise(Line& line, std::string_view names) {
  const auto next = [&] {
    std::string name(names.substr(0, names.find('\0')));
    names.remove_prefix(std::min(names.size(), name.size() + 1));
    return name;
  };
  const std::string name = next();
  const std::string family = next();
  std::string subclass = next();
  for (char& letter : subclass) letter = static_cast<char>(std::tolower(letter));
  line.Identify(fmt::format("{} {} '{}'", family, subclass, name), kSipHz);

  if (subclass != "p3at" && subclass != "p3at-sh" && (spec_.count_mm == 0 || spec_.track_m == 0)) {
    throw DeviceFault(fmt::format(
        "the scale of a '{0}' is not known: set `count_mm` to DistConvFactor, and `track_m` to "
        "0.002 / DiffConvFactor, from the maker's file {0}.p",
        subclass));
  }
  count_m_ = (spec_.count_mm != 0  ? spec_.count_mm
              : subclass == "p3at" ? kP3atCountMm
                                   : 1.0) /
             1000;
  track_m_ = spec_.track_m != 0 ? spec_.track_m : kP3atTrackM;
}

void PioneerProtocol::Drive(Line& line, double now_s) {
  // Until the base has been heard, its button may be pressed.
  const bool is_free = is_heard_ && !stopped_s_;
  const Twist twist = is_free ? wanted_.value_or(Twist{}) : Twist{};
  if (now_s < due_s_ && (twist != Twist{} || sent_ == Twist{})) return;  // A stop does not wait.
  due_s_ = now_s + kDrivePeriodS;
  if (is_free && wanted_ && may_enable_ && !enabled_s_) {
    line.Send(Encode(Order::enable, 1));
    enabled_s_ = now_s;
  }
  SendSpeeds(line, twist);
}

void PioneerProtocol::SendSpeeds(Line& line, Twist twist) {
  constexpr double kFastestMmps = 1200;
  constexpr double kFastestDegps = 300;
  const auto whole = [](double value, double limit) {
    return std::isfinite(value) ? static_cast<int>(std::round(std::clamp(value, -limit, limit)))
                                : 0;
  };
  line.Send(Encode(Order::speed, whole(1000 * twist.speed_mps, kFastestMmps)) +
            Encode(Order::turn_rate, whole(Degrees(twist.turn_radps), kFastestDegps)));
  sent_ = twist;
}

Odometry PioneerProtocol::Measure(Line& line, const p2os::Sip& sip, double stamp_s) {
  constexpr double kBatterySettleS = 60;  // The voltage sags with every start of the motors.
  if (sip.x == 0 && sip.y == 0 && sip.heading_rad == 0 && stamp_s - last_s_ > 3 / kSipHz) {
    position_ = {};  // It may have restarted, which the wrapped counts would hide.
  } else if (last_) {
    position_ = position_ + count_m_ * Vec2{1.0 * p2os::CountStep(last_->x, sip.x),
                                            1.0 * p2os::CountStep(last_->y, sip.y)};
  }
  const double share = last_ ? std::clamp((stamp_s - last_s_) / kBatterySettleS, 0.0, 1.0) : 1;
  battery_v_ = std::lerp(battery_v_, sip.battery_v, share);
  last_ = sip;
  last_s_ = stamp_s;
  is_heard_ = true;
  const BaseStop stop = WatchMotors(line, sip, stamp_s);

  const double charge =
      (battery_v_ - spec_.battery_empty_v) / (spec_.battery_full_v - spec_.battery_empty_v);
  return {.stamp_s = stamp_s,
          .pose = odometry_.Add({position_.x, position_.y, sip.heading_rad}, stamp_s),
          .twist = {(sip.left_mmps + sip.right_mmps) / 2000.0,
                    sip.turn_radps.value_or((sip.right_mmps - sip.left_mmps) / 1000.0 / track_m_)},
          .stalled = stop == BaseStop::none && (sip.left_stalled || sip.right_stalled),
          .battery_charge = static_cast<float>(std::clamp(charge, 0.0, 1.0)),
          .stop = stop};
}

// Both flags mean the STOP button. E_STALL may stay up after the button is let go, until the motors
// are enabled, so it shows a press only when it comes, or when enabling fails to clear it.
BaseStop PioneerProtocol::WatchMotors(Line& line, const p2os::Sip& sip, double stamp_s) {
  constexpr double kEnableS = 1;
  constexpr double kShortestPressS = 0.5;  // So that no reader misses it.
  const bool is_running = sip.motors_on && !sip.emergency_stall;
  const bool is_starting = is_released_ && (!enabled_s_ || stamp_s - *enabled_s_ <= kEnableS);
  const bool should_run = were_on_ || (enabled_s_ && stamp_s - *enabled_s_ > kEnableS);
  const bool is_pressed = sip.stop_pressed || (sip.emergency_stall && !is_starting);
  were_on_ = were_on_ || is_running;
  is_released_ = is_starting && !is_running;
  if ((is_pressed && !by_button_) || (should_run && !is_running && !stopped_s_)) {
    stopped_s_ = stamp_s;
    by_button_ = is_pressed;
  }

  if (!stopped_s_) {
    line.Complain("");
    return BaseStop::none;
  }
  if (sip.stop_pressed || (by_button_ && stamp_s - *stopped_s_ < kShortestPressS)) {
    line.Complain("the Pioneer's STOP button is pressed");
    return BaseStop::button;
  }
  line.Complain("the Pioneer was stopped at its panel: release the stop in Kelpie to drive again");
  return BaseStop::motors_off;
}

}  // namespace kelpie
