#pragma once

#include <deque>
#include <map>
#include <vector>

#include "servers/station/pad.hpp"
#include "servers/station/page_session.hpp"
#include "servers/station/web_server.hpp"

namespace kelpie {

struct StationOptions {
  std::vector<ClientOptions> robots;  // At least one.
  WebAddress address;
  PadMapping joystick;
  bool takes_control = true;  // When a page opens and nobody holds it.
};

// The operator's station: robots on one side, pages and a pad on the other. One thread does all,
// so whatever freezes any part of it also silences the joystick, and the robot halts.
class Station {
 public:
  // Throws InputError.
  explicit Station(const StationOptions& options);

  std::string url() const { return web_.url(); }

  // Call it in a loop. It sleeps for a few milliseconds unless a page speaks.
  void Cycle();

 private:
  void Handle(const WebServer::Event& event);
  void ReadPad();
  void ResetSticks();
  void Drive();
  void UpdateRobots();
  void DeliverDownload(std::size_t robot, const WireValue& reply);
  void SendFrames();

  std::deque<RemoteRobot> robots_;
  WebServer web_;
  Pad pad_;
  StickGate pad_gate_;
  std::optional<PadCommands> last_pad_;
  std::map<int, PageSession> pages_;
  StationView view_;
  double cycled_s_ = 0;
  double attended_until_s_ = 0;
};

}  // namespace kelpie
