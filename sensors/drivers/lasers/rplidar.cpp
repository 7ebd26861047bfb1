#include "sensors/drivers/lasers/rplidar.hpp"

#include <fmt/core.h>

#include "sensors/drivers/line/wire_numbers.hpp"

namespace kelpie {

LineHabits RplidarProtocol::Habits() {
  return {.device = "RPLidar",
          .bauds = {115200, 256000, 460800, 1000000},
          .start_s = 5,  // The motor has to reach a steady speed.
          .silence_s = 1};
}

void RplidarProtocol::Start(Line& line, double now_s) {
  constexpr double kStopS = 0.1;
  line.Send(rplidar::Request(rplidar::Order::stop));
  *this = RplidarProtocol(spec_);
  due_s_ = now_s + kStopS;
}

void RplidarProtocol::Stop(Line& line) {
  line.Send(rplidar::Request(rplidar::Order::stop));
  SetMotor(line, /*running=*/false);
}

std::optional<LaserScan> RplidarProtocol::Step(Line& line, double now_s) {
  if (phase_ == Phase::asking) {
    if (const std::optional<std::string> answer = rplidar::TakeAnswer(line.inbox(), asked_)) {
      line.NoteAnswer();
      Negotiate(line, *answer, now_s);
    }
  }
  if (phase_ == Phase::scanning) return Gather(line.inbox(), now_s);
  if (now_s >= due_s_) {
    line.inbox().Flush();
    // An adapter without a motor board does not answer that question.
    const bool has_no_board = phase_ == Phase::asking && asked_ == rplidar::Order::motor_board;
    Ask(line, has_no_board ? rplidar::Order::scan : asked_, now_s);
  }
  return std::nullopt;
}

void RplidarProtocol::Ask(Line& line, rplidar::Order order, double now_s) {
  constexpr double kRepeatS = 0.5;
  if (order == rplidar::Order::scan) SetMotor(line, /*running=*/true);
  line.Send(rplidar::Request(order, BytesOf({0, 0, 0, 0})));
  phase_ = Phase::asking;
  asked_ = order;
  due_s_ = order == rplidar::Order::scan ? INFINITY : now_s + kRepeatS;
}

void RplidarProtocol::Negotiate(Line& line, std::string_view answer, double now_s) {
  using rplidar::Order;
  constexpr int kFirstWithBoard = 2;
  constexpr int kFirstWithRpm = 6;
  constexpr char kHealthWarning = 1;
  constexpr char kHealthError = 2;
  if (asked_ == Order::info) {
    family_ = ByteAt(answer, 0) >> 4;
    if (family_ >= kFirstWithRpm) motor_ = Motor::rpm;
    line.Identify(fmt::format("RPLidar model {:#04x}, firmware {}.{:02},", ByteAt(answer, 0),
                              ByteAt(answer, 2), ByteAt(answer, 1)),
                  /*nominal_rate_hz=*/0);
    Ask(line, Order::health, now_s);
  } else if (asked_ == Order::health) {
    const auto code = LittleEndian<std::uint16_t>(answer, 1);
    if (answer[0] == kHealthWarning) line.Note(fmt::format("it gives the warning {:#06x}", code));
    if (answer[0] == kHealthError) {
      line.Send(rplidar::Request(Order::reset));
      throw DeviceFault(fmt::format("the RPLidar has error {:#06x}: check its power supply", code));
    }
    const bool may_have_board = family_ >= kFirstWithBoard && family_ < kFirstWithRpm;
    Ask(line, may_have_board ? Order::motor_board : Order::scan, now_s);
  } else if (asked_ == Order::motor_board) {
    if ((answer[0] & 1) != 0) motor_ = Motor::pwm;
    Ask(line, Order::scan, now_s);
  } else {
    phase_ = Phase::scanning;
  }
}

void RplidarProtocol::SetMotor(Line& line, bool running) const {
  constexpr int kUsualPwm = 660;
  constexpr int kUsualRpm = 600;
  line.SetDtr(!running);
  if (motor_ == Motor::dtr) return;
  const int speed = !running ? 0 : motor_ == Motor::pwm ? kUsualPwm : kUsualRpm;
  line.Send(
      rplidar::Request(motor_ == Motor::pwm ? rplidar::Order::motor_pwm : rplidar::Order::motor_rpm,
                       BytesOf({speed, speed >> 8})));
}

std::optional<LaserScan> RplidarProtocol::Gather(Inbox& inbox, double now_s) {
  constexpr std::size_t kSuspectSamples = 3;  // Garbage may have passed for these.
  for (std::uint64_t skipped = inbox.skipped();;) {
    const std::optional<rplidar::Sample> sample = decoder_.Take(inbox);
    if (std::exchange(skipped, inbox.skipped()) != inbox.skipped() && !turn_.empty()) {
      const std::size_t suspects = std::min(turn_.size(), kSuspectSamples);
      for (std::size_t i = turn_.size() - suspects; i < turn_.size(); ++i) turn_[i].range_mm = NAN;
    }
    if (!sample) return std::nullopt;

    std::optional<LaserScan> scan;
    if (BeginsTurn(*sample)) {
      if (turn_began_s_) scan = CloseTurn(now_s);
      turn_began_s_ = now_s;
      turn_.clear();
    }
    if (turn_.size() < kMaxBeams) turn_.push_back(*sample);
    if (scan) return scan;
  }
}

// The angles decide, since garbage may forge the flag for a new turn, or swallow it.
bool RplidarProtocol::BeginsTurn(const rplidar::Sample& sample) const {
  constexpr double kNearDeg = 30;
  const auto is_behind = [](const rplidar::Sample& earlier) {
    return std::abs(earlier.angle_deg - 180) < 2 * kNearDeg && !std::isnan(earlier.range_mm);
  };
  const bool wraps =
      sample.angle_deg < kNearDeg || (sample.starts_turn && sample.angle_deg > 360 - kNearDeg);
  return wraps && !turn_.empty() && turn_.back().angle_deg > 360 - kNearDeg &&
         (!turn_began_s_ || std::ranges::any_of(turn_, is_behind));
}

// The device has no clock, and arrivals jitter more than its motor does.
LaserScan RplidarProtocol::CloseTurn(double now_s) {
  constexpr double kFollowing = 0.2;
  const double measured_s = std::clamp(now_s - *turn_began_s_, 1 / 20.0, 1 / 3.0);
  period_s_ = std::lerp(period_s_.value_or(measured_s), measured_s, kFollowing);
  LaserScan scan = rplidar::ToScan(turn_);
  scan.stamp_s = now_s - *period_s_;
  scan.sweep_s = *period_s_ * (1 - 1.0 / static_cast<double>(turn_.size()));
  scan.mount = spec_.mount;
  spec_.Blank(scan);
  return scan;
}

}  // namespace kelpie
