#include "servers/station/page_commands.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "servers/robot/mission_download.hpp"

namespace kelpie {
namespace {

using Json = nlohmann::json;

// A message echoes the time of the last frame that its page saw. So what waited in a socket while
// the station or the browser was frozen does not run afterwards.
constexpr double kStickExpiryS = 0.3;
constexpr double kCommandExpiryS = 2;
constexpr std::size_t kMaxPageSubscriptions = 100;

struct PageMessage {
  const Json& json;
  double age_s;
  PageSession& page;
  std::size_t robot_number;  // The one that the page was showing.
  RemoteRobot& robot;
  std::size_t& selected;
};

// `names` is one of FlatBuffers' lists, which end in null.
template <class Enum>
Enum EnumNamed(const char* const* names, const std::string& name) {
  for (int i = 0; names[i] != nullptr; ++i) {
    if (name == names[i]) return static_cast<Enum>(i);
  }
  throw std::invalid_argument("'" + name + "' is unknown");
}

Vec2 PointOf(const Json& point) { return {point.at("x"), point.at("y")}; }

void RequireFresh(const PageMessage& message) {
  if (message.age_s > kCommandExpiryS) throw std::invalid_argument("the page was out of date");
}

void OnNext(const PageMessage& message) { message.page.wants_frame = true; }

void OnStick(const PageMessage& message) {
  if (message.age_s > kStickExpiryS || message.robot_number != message.selected) return;
  const auto axis = [&](const char* name) {
    return std::clamp<double>(message.json.at(name), -1, 1);
  };
  message.page.gate.Add({message.json.at("dead_man"), axis("speed"), axis("turn"), axis("pan"),
                         axis("tilt"), axis("flippers")});
  message.page.stick_s = LinkNowS();
}

void OnSelect(const PageMessage& message) { message.selected = message.robot_number; }

void OnSubscribe(const PageMessage& message) {
  RemoteRobot::Subscriptions wanted;
  for (const Json& need : message.json.at("needs")) {
    const std::string name = need.at("buffer");
    wanted[name] = {.buffer = name,
                    .min_period_s = need.value("period_s", 0.0),
                    .weight = need.value("weight", 1.0)};
    if (!IsSound(wanted[name]) || wanted.size() > kMaxPageSubscriptions) {
      throw std::invalid_argument("a subscription is out of range");
    }
  }
  message.page.subscriptions = std::move(wanted);
}

void OnOrder(const PageMessage& message) {
  const auto order = EnumNamed<Order>(msg::EnumNamesOrder(), message.json.at("order"));
  if (order != Order::stop) RequireFresh(message);
  message.robot.Order(order, order == Order::go_to ? PointOf(message.json.at("goal")) : Vec2{});
}

void OnAnnotate(const PageMessage& message) {
  RequireFresh(message);
  const Json& json = message.json;
  AnnotationCommand command{
      .kind = EnumNamed<AnnotationKind>(msg::EnumNamesAnnotationKind(), json.at("kind")),
      .id = json.value("id", 0U),
      .text = json.value("text", "")};
  for (const Json& point : json.value("points", Json::array()))
    command.points.push_back(PointOf(point));
  message.robot.Command(topics::kAnnotationCommand, std::move(command), json.at("label"));
}

void OnControl(const PageMessage& message) {
  RequireFresh(message);
  message.robot.AskControl(
      EnumNamed<ControlRequest>(wire::EnumNamesControlRequest(), message.json.at("request")));
}

void OnReplay(const PageMessage& message) {
  RequireFresh(message);
  const auto order = EnumNamed<ReplayOrder>(msg::EnumNamesReplayOrder(), message.json.at("order"));
  message.robot.SteerReplay({.order = order, .value = message.json.at("value")});
}

void OnDownload(const PageMessage& message) {
  if (message.page.download) throw std::invalid_argument("a download is under way");
  message.page.download = {message.robot_number,
                           message.robot.client().Request(kMissionFilesService)};
}

const std::map<std::string, void (*)(const PageMessage&)> kHandlers{
    {"next", OnNext},           {"stick", OnStick},       {"select", OnSelect},
    {"subscribe", OnSubscribe}, {"order", OnOrder},       {"annotate", OnAnnotate},
    {"control", OnControl},     {"download", OnDownload}, {"replay", OnReplay},
};

}  // namespace

void ObeyPage(const std::string& message, PageSession& page, std::deque<RemoteRobot>& robots,
              std::size_t& selected) {
  try {
    const Json json = Json::parse(message);
    const std::size_t number = json.at("robot");
    const double age_s = LinkNowS() - json.at("echo_s").get<double>();
    kHandlers.at(json.at("type"))({json, age_s, page, number, robots.at(number), selected});
  } catch (const std::exception& error) {
    page.Tell(selected, {std::string("Not sent: ") + error.what(), true});
  }
}

}  // namespace kelpie
