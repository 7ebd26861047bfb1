#pragma once

// The devices' side of each protocol. They share no code with the drivers.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "schemas/messages/devices.hpp"

namespace kelpie::test {

// "FA FF 30" as bytes.
std::string Hex(std::string_view text);

template <class Reading>
using Source = std::function<std::optional<Reading>(double now_s)>;

class Model {
 public:
  virtual ~Model() = default;

  // Reacts to `input`, and appends to `output`.
  virtual void Tick(double now_s) = 0;

  std::string input;
  std::string output;
  int baud = 0;  // Zero where any will do, as on USB.
  double clock_ahead_s = 0;

 protected:
  bool IsDue(double now_s, double period_s);

 private:
  double due_s_ = 0;
};

// A URG-04LX. Without a source, step s reads 1000 + s mm.
class HokuyoModel : public Model {
 public:
  void Tick(double now_s) override;

  Source<LaserScan> source;
  bool speaks_scip_1 = false;
  bool in_clock_mode = false;
  std::string stream;  // The MD that it obeys.
  std::string stream_status = "99";
  bool clock_is_stuck = false;

 private:
  void Obey(const std::string& request);
};

// 360 samples a turn at 8 Hz; at d degrees it reads 1000 + d mm.
class RplidarModel : public Model {
 public:
  RplidarModel() { baud = 115200; }
  void Tick(double now_s) override;

  int model = 0x18;
  bool has_motor_board = false;
  int health = 0;
  bool dtr = true;
  int motor_speed = 0;
  bool is_scanning = false;

 private:
  bool TakeRequest();

  int angle_deg_ = 100;
  double samples_ = 0;
  double last_s_ = 0;
};

// Without a source it rolls 0.1 rad, and turns left at 0.5 rad/s.
class XsensModel : public Model {
 public:
  XsensModel() { baud = 115200; }
  void Tick(double now_s) override;

  Source<Attitude> source;
  bool is_old = false;
  bool is_measuring = true;
  std::string items = Hex("10 60 FF FF 20 10 00 64 80 20 00 64");
  int mode = 4;
  unsigned settings = 1;
  int flash_writes = 0;

 private:
  void Obey(int id, const std::string& data);
  void Send(int id, const std::string& data);
  void Measure(const Attitude& attitude);

  Attitude last_;
};

// Without a source, it moves exactly as it is told.
class PioneerModel : public Model {
 public:
  PioneerModel() { baud = 9600; }
  void Tick(double now_s) override;

  // What the wheels are doing.
  Twist Motion() const { return motors_on && !is_starved ? ordered : Twist{}; }

  Source<Odometry> source;
  std::string subclass = "p3at";
  double watchdog_s = 2;
  int synchronised = 0;  // Steps of the handshake.
  bool is_open = false;
  bool motors_on = false;
  bool stop_pressed = false;
  bool reports_press = true;     // Some firmware shows the button by E_STALL alone.
  bool emergency_stall = false;  // Outlasts the press, until the motors are enabled.
  bool is_starved = false;       // The watchdog has bitten.
  Twist ordered;
  Odometry odometry;
  std::vector<int> orders;  // All that came while it was connected.

 private:
  void Obey(const std::string& payload);
  void Send(const std::string& payload);
  void SendSip();

  double fed_s_ = 0;
  double last_s_ = 0;
};

class Mhz19Model : public Model {
 public:
  Mhz19Model() { baud = 9600; }
  void Tick(double now_s) override;

  int ppm = 800;
};

}  // namespace kelpie::test
