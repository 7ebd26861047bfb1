#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "servers/station/remote_robot.hpp"
#include "servers/station/stick_gate.hpp"

namespace kelpie {

// What the station keeps for one open page. Times are those of LinkNowS().
struct PageSession {
  void Tell(std::size_t robot, Notice notice) {
    constexpr std::size_t kKeptNotices = 16;
    if (notices.size() >= kKeptNotices) notices.pop_front();
    notices.emplace_back(robot, std::move(notice));
  }

  // A page asks for each frame, so a slow one skips values and nothing piles up.
  bool wants_frame = true;
  double frame_sent_s = 0;
  std::vector<std::uint64_t> versions_sent;            // The newest, for each robot.
  std::deque<std::pair<std::size_t, Notice>> notices;  // With the robot's number.

  RemoteRobot::Subscriptions subscriptions;  // To the robot in view.
  StickGate gate;
  double stick_s = 0;
  std::optional<std::pair<std::size_t, std::uint32_t>> download;  // Robot and request.
};

// What the station shows of itself.
struct StationView {
  std::size_t selected = 0;
  std::string pad_name;
  std::optional<StickInput> stick;
  bool is_stick_blocked = false;
};

// The JSON that page/core/messages.ts calls Frame, with the values and notices that are new to the
// page.
std::string NextFrame(PageSession& page, const StationView& view, std::deque<RemoteRobot>& robots);

}  // namespace kelpie
