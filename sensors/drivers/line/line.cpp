#include "sensors/drivers/line/line.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace kelpie {
namespace {

constexpr double kReopenS = 0.2;
constexpr double kConnectS = 1;

void PutFirst(int baud, std::vector<int>& bauds) {
  std::erase(bauds, baud);
  bauds.insert(bauds.begin(), baud);
}

}  // namespace

void LineOptions::Declare(Options options, const LineHabits& habits) {
  options.Require({"address"});
  options.Text("address", address, "A serial port's path, or HOST:PORT");
  try {
    ParseNetworkAddress(address, habits.tcp_port);
  } catch (const std::invalid_argument& error) {
    options.Fail("address", error.what());
  }
  options.Integer("baud", baud, {0, 4e6},
                  "Tried before the device's usual rates; 0 for those alone");
}

Line::Line(LineOptions options, LineHabits habits, Opener open)
    : options_(std::move(options)), habits_(std::move(habits)), open_(std::move(open)) {
  if (options_.baud != 0) PutFirst(options_.baud, habits_.bauds);
}

void Line::SetBaud(int baud) {
  port_->SetBaud(baud);
  baud_ = baud;
}

void Line::NoteAnswer() {
  if (std::exchange(has_answered_, true)) return;
  deadline_s_ = now_s_ + habits_.start_s;
  ClearNotes();
}

void Line::NoteWorking() {
  NoteAnswer();
  deadline_s_ = now_s_ + habits_.silence_s;
  if (!status_.report().up && baud_ != 0 && options_.baud != 0 && baud_ != options_.baud) {
    Note(fmt::format("it runs at {0} baud and not at {1}: set `baud: {0}`", baud_, options_.baud));
  }
  status_.NoteUp();
  status_.report().fault = complaint_;
}

void Line::Identify(const std::string& model, double nominal_rate_hz) {
  status_.report().identity = fmt::format("{} on {}{}", model, options_.address,
                                          baud_ != 0 ? fmt::format(" at {} baud", baud_) : "");
  status_.report().nominal_rate_hz = nominal_rate_hz;
}

void Line::Note(std::string note) {
  std::vector<std::string>& notes = status_.report().notes;
  if (std::ranges::find(notes, note) == notes.end()) notes.push_back(std::move(note));
}

Line::Turn Line::Tend(double now_s) {
  now_s_ = now_s;
  // What arrives at a wrong baud rate is no fault of the cable.
  const std::uint64_t skipped = inbox_.skipped() - std::exchange(skipped_seen_, inbox_.skipped());
  if (status_.report().up) status_.report().skipped_bytes += skipped;

  if (!port_ && now_s < deadline_s_) return Turn::wait;
  if (!port_) Open();
  if (!is_attempting_) {
    if (!port_->IsReady()) return Turn::wait;
    BeginAttempt();
    return Turn::start;
  }
  const std::string bytes = port_->Read();
  heard_bytes_ = heard_bytes_ || !bytes.empty();
  inbox_.Append(bytes);
  return Turn::go_on;
}

void Line::Open() {
  if (open_) {
    port_ = open_();
  } else if (const auto network = ParseNetworkAddress(options_.address, habits_.tcp_port)) {
    port_ = OpenTcpPort(*network);
  } else {
    port_ = OpenSerialPort(options_.address, habits_.stop_bits);
  }
  deadline_s_ = now_s_ + kConnectS;
  attempts_ = 0;
  heard_bytes_ = false;
}

void Line::BeginAttempt() {
  if (port_->IsSerial()) SetBaud(habits_.bauds[attempts_]);
  ++attempts_;
  is_attempting_ = true;
  inbox_.Flush();
  complaint_.clear();
  deadline_s_ = now_s_ + (port_->IsSerial() ? habits_.answer_s : kConnectS);
}

void Line::CheckPatience() {
  if (!port_ || now_s_ <= deadline_s_) return;
  if (status_.report().up) {
    throw DeviceFault(fmt::format("the {} on {} has fallen silent: check the cable and the power",
                                  habits_.device, options_.address));
  }
  if (has_answered_) {
    throw DeviceFault(fmt::format("the {} on {} answers but gives no readings: check its power",
                                  habits_.device, options_.address));
  }
  if (!port_->IsSerial() || attempts_ == habits_.bauds.size()) throw DeviceFault(ExplainNoAnswer());
  is_attempting_ = false;
}

std::string Line::ExplainNoAnswer() const {
  std::vector<int> bauds = habits_.bauds;
  std::ranges::sort(bauds);
  const std::string where =
      options_.address +
      (port_->IsSerial() ? fmt::format(" at {} baud", fmt::join(bauds, ", ")) : "");
  if (!heard_bytes_) {
    return fmt::format("no {} answers on {}: check the address, the cable and the power",
                       habits_.device, where);
  }
  return fmt::format("bytes arrive on {}, but none from a {}: check the address{}", where,
                     habits_.device, port_->IsSerial() ? ", or set its `baud`" : "");
}

void Line::Drop(const std::string& fault) {
  if (has_answered_ && baud_ != 0) PutFirst(baud_, habits_.bauds);
  port_.reset();
  is_attempting_ = has_answered_ = false;
  deadline_s_ = now_s_ + kReopenS;
  status_.NoteDown(fault);
}

}  // namespace kelpie
