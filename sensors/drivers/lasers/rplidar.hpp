#pragma once

#include "sensors/drivers/lasers/laser_options.hpp"
#include "sensors/drivers/lasers/rplidar_codec.hpp"
#include "sensors/drivers/line/line_device.hpp"

namespace kelpie {

// Spins up an RPLidar, and gathers its samples into turns.
class RplidarProtocol {
 public:
  using Reading = LaserScan;
  using Spec = LaserOptions;

  static LineHabits Habits();

  explicit RplidarProtocol(Spec spec) : spec_(std::move(spec)) {}

  void Start(Line& line, double now_s);
  std::optional<LaserScan> Step(Line& line, double now_s);
  void Stop(Line& line);

 private:
  enum class Phase { stopping, asking, scanning };
  enum class Motor { dtr, pwm, rpm };

  void Ask(Line& line, rplidar::Order order, double now_s);
  void Negotiate(Line& line, std::string_view answer, double now_s);
  void SetMotor(Line& line, bool running) const;
  std::optional<LaserScan> Gather(Inbox& inbox, double now_s);
  bool BeginsTurn(const rplidar::Sample& sample) const;
  LaserScan CloseTurn(double now_s);

  Spec spec_;
  Phase phase_ = Phase::stopping;
  rplidar::Order asked_ = rplidar::Order::info;
  double due_s_ = 0;
  int family_ = 0;
  Motor motor_ = Motor::dtr;
  rplidar::SampleDecoder decoder_;
  std::vector<rplidar::Sample> turn_;
  std::optional<double> turn_began_s_;  // Nothing during the first turn, which is partial.
  std::optional<double> period_s_;
};

using Rplidar = LineSensor<RplidarProtocol>;

}  // namespace kelpie
