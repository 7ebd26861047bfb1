#include "servers/station/station.hpp"

#include <algorithm>

#include "servers/station/page_commands.hpp"

namespace kelpie {

std::span<const EmbeddedFile> PageFiles();

namespace {

constexpr double kCyclePeriodS = 0.008;
constexpr double kFramePeriodS = 0.05;
constexpr double kStickLifeS = 0.3;
constexpr double kAttentionS = 3;  // Long enough to load the page again.

}  // namespace

Station::Station(const StationOptions& options)
    : web_(options.address, PageFiles()), pad_(options.joystick) {
  for (const ClientOptions& robot : options.robots) {
    robots_.emplace_back(robot, options.takes_control);
  }
}

void Station::Cycle() {
  const std::vector<WebServer::Event> events = web_.Serve(kCyclePeriodS);
  if (LinkNowS() > cycled_s_ + kStickLifeS) ResetSticks();
  cycled_s_ = LinkNowS();
  for (auto& [number, page] : pages_) {
    if (cycled_s_ > page.stick_s + kStickLifeS) page.gate.Reset();
  }
  UpdateRobots();
  for (const WebServer::Event& event : events) Handle(event);
  ReadPad();
  Drive();
  SendFrames();
}

void Station::Handle(const WebServer::Event& event) {
  using Kind = WebServer::Event::Kind;
  if (event.kind == Kind::closed) {
    pages_.erase(event.page);
    return;
  }
  PageSession& page = pages_[event.page];
  if (event.kind == Kind::opened) return;
  const std::size_t was_selected = view_.selected;
  ObeyPage(event.text, page, robots_, view_.selected);
  attended_until_s_ = LinkNowS() + kAttentionS;
  if (view_.selected != was_selected) ResetSticks();
}

void Station::ResetSticks() {
  pad_gate_.Reset();
  for (auto& [number, page] : pages_) page.gate.Reset();
}

void Station::ReadPad() {
  const std::optional<PadCommands> now = pad_.Read();
  const std::optional<PadCommands> before = std::exchange(last_pad_, now);
  view_.pad_name = pad_.name();
  if (!now) return pad_gate_.Reset();
  pad_gate_.Add(now->stick);
  RemoteRobot& robot = robots_[view_.selected];
  // A button that is down when the pad is plugged in may stop the robot, but not start it.
  if (now->stop && !(before && before->stop)) robot.Order(Order::stop);
  if (now->autonomy && before && !before->autonomy) robot.ToggleAutonomy();
}

void Station::Drive() {
  view_.stick = pad_gate_.Held();
  view_.is_stick_blocked = pad_gate_.IsBlocking();
  for (const auto& [number, page] : pages_) {
    if (!view_.stick) view_.stick = page.gate.Held();
    view_.is_stick_blocked = view_.is_stick_blocked || page.gate.IsBlocking();
  }
  for (std::size_t i = 0; i < robots_.size(); ++i) {
    robots_[i].Drive(i == view_.selected ? view_.stick : std::nullopt);
  }
}

void Station::UpdateRobots() {
  for (std::size_t i = 0; i < robots_.size(); ++i) {
    RemoteRobot::Subscriptions wanted;
    for (const auto& [number, page] : pages_) {
      if (i == view_.selected) wanted.insert(page.subscriptions.begin(), page.subscriptions.end());
    }
    robots_[i].Want(std::move(wanted));

    const RemoteRobot::News news = robots_[i].Update(LinkNowS() < attended_until_s_);
    for (const Notice& notice : news.notices) {
      for (auto& [number, page] : pages_) page.Tell(i, notice);
    }
    for (const WireValue& reply : news.replies) DeliverDownload(i, reply);
  }
}

void Station::DeliverDownload(std::size_t robot, const WireValue& reply) {
  for (auto& [number, page] : pages_) {
    if (page.download != std::pair(robot, reply.header.request_id)) continue;
    page.download.reset();
    if (reply.header.error.empty()) {
      web_.Send(number, std::string(reply.bytes.text()), WebServer::Content::binary);
    } else {
      page.Tell(robot, {"Mission files: " + reply.header.error, true});
    }
  }
}

void Station::SendFrames() {
  for (auto& [number, page] : pages_) {
    if (!page.wants_frame || LinkNowS() < page.frame_sent_s + kFramePeriodS) continue;
    page.wants_frame = false;
    page.frame_sent_s = LinkNowS();
    web_.Send(number, NextFrame(page, view_, robots_));
  }
}

}  // namespace kelpie
