#include "test/drivers/rig/models.hpp"

#include <bit>
#include <numeric>
#include <sstream>

#include <fmt/core.h>

namespace kelpie::test {
namespace {

int At(const std::string& bytes, std::size_t index) { return bytes.at(index) & 0xFF; }

int SumOf(const std::string& bytes) {
  return std::accumulate(bytes.begin(), bytes.end(), 0,
                         [](int sum, char byte) { return sum + (byte & 0xFF); });
}

std::string High(std::int64_t value, int size) {
  std::string bytes;
  while (size-- > 0) bytes += static_cast<char>(value >> (8 * size));
  return bytes;
}

std::string Low(std::int64_t value) { return High(value, 1) + High(value >> 8, 1); }

std::string Floats(std::initializer_list<double> values) {
  std::string bytes;
  for (const double value : values) bytes += High(std::bit_cast<int>(static_cast<float>(value)), 4);
  return bytes;
}

std::string ScipLine(const std::string& text, const std::string& unsummed = "") {
  return text + unsummed + static_cast<char>(SumOf(text) % 64 + '0') + '\n';
}

std::string ScipNumber(std::int64_t value, int letters) {
  std::string text;
  while (letters-- > 0) text += static_cast<char>((value >> (6 * letters) & 63) + '0');
  return text;
}

int PioneerSum(const std::string& payload) {
  int sum = 0;
  for (std::size_t i = 0; i + 1 < payload.size(); i += 2) {
    sum += 256 * At(payload, i) + At(payload, i + 1);
  }
  return (sum & 0xFFFF) ^ (payload.size() % 2 != 0 ? payload.back() & 0xFF : 0);
}

}  // namespace

std::string Hex(std::string_view text) {
  std::istringstream words{std::string(text)};
  std::string bytes;
  for (int value = 0; words >> std::hex >> value;) bytes += static_cast<char>(value);
  return bytes;
}

bool Model::IsDue(double now_s, double period_s) {
  if (now_s < due_s_ - 1e-6) return false;
  due_s_ = period_s * (std::floor(now_s / period_s + 1e-3) + 1);
  return true;
}

void HokuyoModel::Tick(double now_s) {
  for (std::size_t end = 0; (end = input.find('\n')) != std::string::npos;
       input.erase(0, end + 1)) {
    if (end > 0) Obey(input.substr(0, end));
  }
  std::optional<LaserScan> scan;
  if (source) {
    scan = source(now_s);
  } else if (IsDue(now_s, 0.1)) {
    scan = {.stamp_s = now_s - 0.0665};
    for (int step = 44; step <= 725; ++step) scan->ranges_m.push_back(1 + step / 1000.0F);
  }
  if (!scan || stream.empty()) return;

  output += stream + '\n' + ScipLine(stream_status);
  if (stream_status == "99") {
    const double step_0_s = scan->stamp_s - 44 * 0.1 / 1024 + clock_ahead_s;
    output += ScipLine(ScipNumber(clock_is_stuck ? 77 : std::llround(1000 * step_0_s), 4));
    std::string data;
    for (const float range_m : scan->ranges_m) {
      data += ScipNumber(std::isnan(range_m)   ? 7
                         : std::isinf(range_m) ? 0
                                               : std::lround(1000 * range_m),
                         3);
    }
    for (std::size_t at = 0; at < data.size(); at += 64) output += ScipLine(data.substr(at, 64));
  }
  output += '\n';
}

void HokuyoModel::Obey(const std::string& request) {
  output += request + '\n';
  if (speaks_scip_1) {
    speaks_scip_1 = request != "SCIP2.0";
    output += speaks_scip_1 ? "E\n" : "0\n";
  } else if (in_clock_mode) {
    in_clock_mode = request != "TM2";
    output += ScipLine(in_clock_mode ? "0E" : "00");
  } else if (request == "QT" || request == "MD0044072501000") {
    stream = request == "QT" ? "" : request;
    output += ScipLine("00");
  } else if (request == "PP") {
    output += ScipLine("00");
    for (const char* field : {"MODL:URG-04LX(Hokuyo Automatic Co.,Ltd.)", "DMIN:20", "DMAX:5600",
                              "ARES:1024", "AMIN:44", "AMAX:725", "AFRT:384", "SCAN:600"}) {
      output += ScipLine(field, ";");
    }
  } else if (request.starts_with("SS") && baud != 0) {
    baud = std::stoi(request.substr(2));
    output += ScipLine("00");
  } else {
    output += ScipLine("0E");
  }
  output += '\n';
}

bool RplidarModel::TakeRequest() {
  input.erase(0, input.find('\xA5'));
  if (input.size() < 2) return false;
  const int order = At(input, 1);
  if (order >= 0x80 && (input.size() < 3 || std::ssize(input) < 4 + At(input, 2))) return false;
  if (order == 0x25) is_scanning = false;
  if (order == 0x50)
    output += Hex("A5 5A 14 00 00 00 04") + High(model, 1) + Hex("1D 01 07") + std::string(16, 'S');
  if (order == 0x52) output += Hex("A5 5A 03 00 00 00 06") + High(health, 1) + Low(0x8001);
  if (order == 0xFF && has_motor_board) output += Hex("A5 5A 04 00 00 00 FF 01 00 00 00");
  if (order == (model >= 0x60 ? 0xA8 : 0xF0)) motor_speed = At(input, 3) + 256 * At(input, 4);
  if (order == 0x20) {
    output += Hex("A5 5A 05 00 00 40 81");
    is_scanning = true;
  }
  input.erase(0, order >= 0x80 ? 4 + At(input, 2) : 2);
  return true;
}

void RplidarModel::Tick(double now_s) {
  while (TakeRequest()) {
  }
  const double step_s = now_s - std::exchange(last_s_, now_s);
  const bool spins = has_motor_board || model >= 0x60 ? motor_speed > 0 : !dtr;
  if (!is_scanning || !spins) return;
  for (samples_ += 8 * 360 * std::min(step_s, 0.5); samples_ >= 1; --samples_) {
    output += High(15 << 2 | (angle_deg_ == 0 ? 1 : 2), 1) + Low(angle_deg_ * 128 + 1) +
              Low(4 * (1000 + angle_deg_));
    angle_deg_ = (angle_deg_ + 1) % 360;
  }
}

void XsensModel::Send(int id, const std::string& data) {
  const std::string body = '\xFF' + High(id, 1) + High(std::ssize(data), 1) + data;
  output += '\xFA' + body + High(-SumOf(body), 1);
}

void XsensModel::Tick(double now_s) {
  while (input.erase(0, input.find('\xFA')).size() >= 5 && std::ssize(input) >= 5 + At(input, 3)) {
    const bool is_sound = SumOf(input.substr(1, 4 + At(input, 3))) % 256 == 0;
    if (is_sound) Obey(At(input, 2), input.substr(4, At(input, 3)));
    input.erase(0, is_sound ? 5 + At(input, 3) : 1);
  }
  std::optional<Attitude> attitude;
  if (source) {
    attitude = source(now_s);
  } else if (IsDue(now_s, 0.01)) {
    attitude = {.stamp_s = now_s, .roll_rad = 0.1, .yaw_rad = WrapAngle(2 + 0.5 * now_s)};
  }
  if (attitude && is_measuring) Measure(*attitude);
  if (attitude) last_ = *attitude;
}

void XsensModel::Obey(int id, const std::string& data) {
  if (is_measuring && id != 0x30) return;
  if (id == 0xC0 && is_old) return Send(0x42, Hex("04"));
  is_measuring = id == 0x10;
  flash_writes += data.empty() ? 0 : 1;
  if (id == 0xC0 && !data.empty()) items = data;
  if (id == 0xD0) mode = 256 * At(data, 0) + At(data, 1);
  if (id == 0xD2) settings = At(data, 3) + 256 * At(data, 2);
  const std::string configuration = std::string(4, '\0') + High(1152, 2) + std::string(98, '\0') +
                                    High(mode, 2) + High(settings, 4) + std::string(8, '\0');
  Send(id + 1, id == 0xC0 ? items : id == 0x0C ? configuration : "");
}

// It takes no notice of pitch, which the flat rooms of these tests do not have.
void XsensModel::Measure(const Attitude& attitude) {
  const Vec2 roll = Direction(attitude.roll_rad / 2);
  const Vec2 yaw = Direction(attitude.yaw_rad / 2);
  const std::string quaternion =
      Floats({yaw.x * roll.x, yaw.x * roll.y, yaw.y * roll.y, yaw.y * roll.x});
  const double turn_radps = WrapAngle(attitude.yaw_rad - last_.yaw_rad) /
                            std::max(0.01, attitude.stamp_s - last_.stamp_s);
  const Vec2 turn = turn_radps * Direction(attitude.roll_rad);
  const std::string rates = Floats({0, turn.y, turn.x});
  const double clock_s = attitude.stamp_s + clock_ahead_s;

  std::string data;
  if (is_old) {
    if ((mode & 2) != 0) {
      data += ((settings & 0x10) == 0 ? Floats({0, 0, 9.8}) : "") +
              ((settings & 0x20) == 0 ? rates : "") +
              ((settings & 0x40) == 0 ? Floats({1, 0, 0}) : "");
    }
    if ((mode & 4) != 0) data += quaternion;
    return Send(0x32, data + High(std::llround(100 * clock_s), 2));
  }
  for (std::size_t i = 0; i < items.size(); i += 4) {
    const std::string item = items.substr(i, 2);
    const std::string content = item == Hex("20 10")   ? quaternion
                                : item == Hex("80 20") ? rates
                                : item == Hex("10 60") ? High(std::llround(1e4 * clock_s), 4)
                                                       : High(0, 2);
    data += item;
    data += High(std::ssize(content), 1) + content;
  }
  Send(0x36, data);
}

void PioneerModel::Send(const std::string& payload) {
  output +=
      Hex("FA FB") + High(std::ssize(payload) + 2, 1) + payload + High(PioneerSum(payload), 2);
}

void PioneerModel::Tick(double now_s) {
  while (input.erase(0, input.find('\xFA')).size() >= 3 && std::ssize(input) >= 3 + At(input, 2)) {
    const int count = At(input, 2);
    const std::string payload = input.substr(3, std::max(0, count - 2));
    const bool is_sound = count > 2 && input.substr(1 + count, 2) == High(PioneerSum(payload), 2);
    if (is_sound) {
      fed_s_ = now_s;
      Obey(payload);
    }
    input.erase(0, is_sound ? 3 + count : 1);
  }
  if (stop_pressed) motors_on = false, emergency_stall = true;
  is_starved = now_s - fed_s_ > watchdog_s;
  if (source) {
    odometry = source(now_s).value_or(odometry);
  } else {
    odometry.twist = Motion();
    odometry.pose = Advance(odometry.pose, Motion(), now_s - std::exchange(last_s_, now_s));
  }
  if (IsDue(now_s, 0.1) && is_open) SendSip();
}

void PioneerModel::Obey(const std::string& payload) {
  const int order = At(payload, 0);
  if (synchronised < 3) {
    synchronised = order == synchronised ? synchronised + 1 : order == 0 ? 1 : 0;
    const std::string names = "Robbie" + Hex("00") + "Pioneer" + Hex("00") + subclass + Hex("00");
    if (synchronised > 0) Send(payload + (order == 2 ? names : ""));
    return;
  }
  orders.push_back(order);
  const int argument = payload.size() < 4 ? 0
                                          : (At(payload, 2) + 256 * At(payload, 3)) *
                                                (At(payload, 1) == 0x1B ? -1 : 1);
  if (order == 1) is_open = true;
  if (order == 4) motors_on = argument != 0, emergency_stall = false;
  if (order == 11) ordered.speed_mps = argument / 1000.0;
  if (order == 21) ordered.turn_radps = Radians(argument);
  if (order == 29) ordered = {};
  if (order == 2) synchronised = 0, is_open = motors_on = false;
}

void PioneerModel::SendSip() {
  const double count_m = subclass == "p3at" ? 0.000465 : 0.001;
  const auto counts = [&](double metres) { return Low(std::llround(metres / count_m) & 0x7FFF); };
  const auto wheel = [&](int side) {
    return Low(
        std::lround(1000 * odometry.twist.speed_mps + side * odometry.twist.turn_radps / 0.0034));
  };
  const std::string stalled = High(odometry.stalled ? 1 : 0, 1);
  Send(Hex("32") + counts(odometry.pose.x) + counts(odometry.pose.y) +
       Low(std::lround(odometry.pose.yaw * 2048 / kPi)) + wheel(-1) + wheel(1) + High(125, 1) +
       stalled + stalled + Low(0) +
       Low((motors_on ? 1 : 0) | (stop_pressed && reports_press ? 32 : 0) |
           (emergency_stall ? 64 : 0)) +
       std::string(7, '\0'));
}

void Mhz19Model::Tick(double /*now_s*/) {
  const std::string request = Hex("FF 01 86 00 00 00 00 00 79");
  if (input.find(request) == std::string::npos) return;
  input.clear();
  const std::string body = '\x86' + High(ppm, 2) + Hex("40 00 00 00");
  output += '\xFF' + body + High(-SumOf(body), 1);
}

}  // namespace kelpie::test
