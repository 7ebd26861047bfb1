#pragma once

#include <functional>
#include <string>
#include <vector>

#include "schemas/options/options.hpp"
#include "sensors/drivers/common/device_status.hpp"
#include "sensors/drivers/line/inbox.hpp"
#include "sensors/drivers/line/port.hpp"

namespace kelpie {

// How a kind of device behaves on a line.
struct LineHabits {
  std::string device;      // As in "no Hokuyo answers".
  std::vector<int> bauds;  // The likeliest first. A round of them must take well under 3 s.
  int stop_bits = 1;
  int tcp_port = 0;        // Where the address may leave it out.
  double answer_s = 0.3;   // From Start() to the first sign that the right device is there.
  double start_s = 2;      // From then to the first reading.
  double silence_s = 0.5;  // The longest gap between readings.
};

struct LineOptions {
  std::string address;
  int baud = 0;

  void Declare(Options options, const LineHabits& habits);
};

// What a protocol sees of its device. The line opens the port, searches for the baud rate, notices
// silence and tries again without end.
class Line {
 public:
  using Opener = std::function<std::unique_ptr<Port>()>;

  // `open` stands in for the address, as in a test. Nothing is opened before the first Tend().
  Line(LineOptions options, LineHabits habits, Opener open = {});

  // For the protocol. What throws DeviceFault ends the conversation.

  Inbox& inbox() { return inbox_; }
  void Send(std::string_view bytes) { port_->Write(bytes); }
  void SetDtr(bool raised) { port_->SetDtr(raised); }
  void SetBaud(int baud);
  int baud() const { return baud_; }  // Zero on a network.
  int configured_baud() const { return options_.baud; }

  void NoteAnswer();
  void NoteWorking();  // Implied by each reading.
  void Identify(const std::string& model, double nominal_rate_hz);
  void Note(std::string note);
  void ClearNotes() { status_.report().notes.clear(); }
  // A fault that leaves the readings sound. Empty once it is over.
  void Complain(std::string complaint) { complaint_ = std::move(complaint); }

  // For LineDevice.

  enum class Turn { wait, start, go_on };

  // Opens the port where it is time to, and fetches what has arrived.
  Turn Tend(double now_s);

  // Throws DeviceFault where the device should have been heard by now.
  void CheckPatience();

  // Closes the port until the next try.
  void Drop(const std::string& fault);

  bool has_answered() const { return has_answered_; }
  const DeviceStatus& status() const { return status_; }

 private:
  void Open();
  void BeginAttempt();
  std::string ExplainNoAnswer() const;

  LineOptions options_;
  LineHabits habits_;
  Opener open_;
  DeviceStatus status_;
  std::string complaint_;

  std::unique_ptr<Port> port_;
  Inbox inbox_;
  std::uint64_t skipped_seen_ = 0;
  double now_s_ = 0;
  double deadline_s_ = 0;     // For the device while the port is open, else for opening it.
  std::size_t attempts_ = 0;  // Since the port was opened; one for each rate.
  int baud_ = 0;
  bool is_attempting_ = false;
  bool heard_bytes_ = false;
  bool has_answered_ = false;
};

}  // namespace kelpie
