#include "sensors/drivers/lasers/hokuyo.hpp"

#include <fmt/core.h>

namespace kelpie {
namespace {

constexpr int kUsualHokuyoBaud = 115200;
constexpr std::size_t kEchoedLetters = 13;  // The rest of an MD's echo counts the scans to come.

}  // namespace

LineHabits HokuyoProtocol::Habits() {
  return {.device = "Hokuyo",
          .bauds = {kUsualHokuyoBaud, 19200, 57600, 250000, 500000, 750000},
          .tcp_port = 10940,
          .start_s = 3,
          .silence_s = 1};
}

// The line feed ends whatever the laser has made of bytes at other rates.
void HokuyoProtocol::Start(Line& line, double now_s) {
  line.Send("\n");
  AskAfterPause("QT", now_s + 0.03);
  wanted_baud_ = line.configured_baud() != 0 ? line.configured_baud()
                                             : std::max(line.baud(), kUsualHokuyoBaud);
}

void HokuyoProtocol::Ask(Line& line, std::string request, double now_s) {
  constexpr double kRepeatS = 0.5;
  request_ = std::move(request);
  is_pausing_ = false;
  ask_s_ = now_s + kRepeatS;
  line.Send(request_ + '\n');
}

void HokuyoProtocol::AskAfterPause(std::string request, double until_s) {
  request_ = std::move(request);
  is_pausing_ = true;
  ask_s_ = until_s;
}

std::optional<LaserScan> HokuyoProtocol::Step(Line& line, double now_s) {
  Inbox& inbox = line.inbox();
  while (!is_pausing_) {
    const auto reply = scip::TakeReply(inbox, std::string_view(request_).substr(0, kEchoedLetters));
    const double began_s = reply_began_s_.value_or(now_s);
    if (reply || inbox.size() == 0) reply_began_s_.reset();
    if (!reply_began_s_ && inbox.size() > 0) reply_began_s_ = now_s;
    if (!reply) break;

    line.NoteAnswer();
    if (!request_.starts_with("MD")) {
      Negotiate(line, *reply, now_s);
    } else if (std::optional<LaserScan> scan = Follow(line, *reply, began_s)) {
      return scan;
    }
  }
  if (now_s >= ask_s_) {
    inbox.Flush();
    Ask(line, request_, now_s);
  }
  return std::nullopt;
}

void HokuyoProtocol::Negotiate(Line& line, const scip::Reply& reply, double now_s) {
  constexpr double kSwitchS = 0.15;
  if (request_ == "QT") {
    const char* next = reply.status.size() < 2 ? "SCIP2.0" : reply.status == "0E" ? "TM2" : "PP";
    Ask(line, next, now_s);
  } else if (request_ == "PP") {
    const std::optional<scip::Geometry> geometry = scip::DecodeGeometry(reply);
    if (!geometry) {
      throw DeviceFault(fmt::format(
          "the Hokuyo does not tell its geometry (status {}): switch it off and on", reply.status));
    }
    geometry_ = *geometry;
    if (line.baud() != 0 && line.baud() != wanted_baud_) {
      Ask(line, fmt::format("SS{:06}", wanted_baud_), now_s);
    } else {
      AskForStream(line, now_s);
    }
  } else if (request_.starts_with("SS") && reply.status == "00") {
    line.SetBaud(wanted_baud_);
    AskAfterPause("QT", now_s + kSwitchS);
  } else if (request_.starts_with("SS")) {
    AskForStream(line, now_s);  // This model has no such rate.
  } else {
    Ask(line, "QT", now_s);  // It has left SCIP 1.1, or clock mode.
  }
}

void HokuyoProtocol::AskForStream(Line& line, double now_s) {
  line.Identify("Hokuyo " + geometry_.model, geometry_.turns_per_minute / 60.0);
  Ask(line, fmt::format("MD{:04}{:04}01000", geometry_.first_step, geometry_.last_step), now_s);
}

std::optional<LaserScan> HokuyoProtocol::Follow(Line& line, const scip::Reply& reply,
                                                double began_s) {
  constexpr std::string_view kAccepted = "00";
  constexpr std::string_view kResumed = "98";
  constexpr std::string_view kScanFollows = "99";
  ask_s_ = INFINITY;
  const std::string& status = reply.status;
  if (status == kAccepted || status == kResumed) return std::nullopt;
  if (status >= "21" && status <= "49") {
    line.Complain("the Hokuyo has paused to check itself");
    line.NoteWorking();
    return std::nullopt;
  }
  if (status != kScanFollows) {
    throw DeviceFault(fmt::format("the Hokuyo {} (status {}): check its power supply",
                                  status >= "50" ? "has a hardware fault" : "refuses to scan",
                                  status));
  }

  // A stamp that repeats means that the laser is frozen, and so is its picture.
  const std::optional<scip::Sweep> sweep = scip::DecodeSweep(reply);
  if (!sweep || std::exchange(time_ms_, sweep->time_ms) == sweep->time_ms) return std::nullopt;
  line.Complain("");
  LaserScan scan = scip::ToScan(*sweep, geometry_);
  scan.stamp_s = clock_.Stamp(sweep->time_ms / 1000.0, began_s - scan.sweep_s);
  scan.mount = spec_.mount;
  spec_.Blank(scan);
  return scan;
}

}  // namespace kelpie
