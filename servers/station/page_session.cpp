#include "servers/station/page_session.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "buffers/json/message_json.hpp"

namespace kelpie {
namespace {

double FiniteOrZero(double number) { return std::isfinite(number) ? number : 0; }

std::string LinkJson(const BufferClient& client, double now_s) {
  const LinkGauge& gauge = client.gauge();
  const char* state = client.IsUp() ? "up" : client.connections() == 0 ? "connecting" : "lost";
  return fmt::format(
      R"({{"state":"{}","silence_s":{:.2f},"round_trip_s":{:.4f},"bytes_per_s":{:.0f},)"
      R"("encrypted":{},"trouble":{}}})",
      state, FiniteOrZero(gauge.SilenceS(now_s)), FiniteOrZero(gauge.round_trip_s()),
      gauge.BytesPerSecond(now_s), client.options().keys.has_value(), JsonString(client.trouble()));
}

std::string StandingJson(const Standing& standing) {
  return fmt::format(R"({{"may_command":{},"has_control":{},"holder":{},"requester":{},)"
                     R"("is_requester":{},"read_only":{}}})",
                     standing.may_command, standing.has_control, JsonString(standing.holder),
                     JsonString(standing.requester), standing.is_requester, standing.read_only);
}

std::string RobotJson(RemoteRobot& robot, std::uint64_t& version_sent, double now_s) {
  const BufferClient& client = robot.client();
  std::string json = fmt::format(
      R"({{"endpoint":{},"robot_s":{:.4f},"link":{},"standing":{},"stop_pending":{},)"
      R"("stick_refusal":{},"values":{{)",
      JsonString(client.options().endpoint),
      client.connections() == 0 ? 0 : FiniteOrZero(client.RobotNowS()), LinkJson(client, now_s),
      StandingJson(client.standing()), robot.IsStopPending(), JsonString(robot.StickRefusal()));
  const std::uint64_t known = version_sent;
  for (auto& [name, value] : robot.values()) {
    if (value.version() <= known) continue;
    if (json.back() != '{') json += ',';
    json += JsonString(name) + ':';
    json += value.Json();
    version_sent = std::max(version_sent, value.version());
  }
  json += "}}";
  return json;
}

}  // namespace

std::string NextFrame(PageSession& page, const StationView& view, std::deque<RemoteRobot>& robots) {
  const double now_s = LinkNowS();
  page.versions_sent.resize(robots.size());
  std::vector<std::string> robot_parts;
  robot_parts.reserve(robots.size());
  for (std::size_t i = 0; i < robots.size(); ++i) {
    robot_parts.push_back(RobotJson(robots[i], page.versions_sent[i], now_s));
  }
  std::vector<std::string> notices;
  for (const auto& [robot, notice] : std::exchange(page.notices, {})) {
    notices.push_back(fmt::format(R"({{"robot":{},"text":{},"is_failure":{}}})", robot,
                                  JsonString(notice.text), notice.is_failure));
  }
  const StickInput stick = view.stick.value_or(StickInput{});
  return fmt::format(
      R"({{"now_s":{},"selected":{},"hand":{{"pad":{},"held":{},"blocked":{},"speed":{},)"
      R"("turn":{}}},"notices":[{}],"robots":[{}]}})",
      now_s, view.selected, JsonString(view.pad_name), view.stick.has_value(),
      view.is_stick_blocked, stick.speed, stick.turn, fmt::join(notices, ","),
      fmt::join(robot_parts, ","));
}

}  // namespace kelpie
