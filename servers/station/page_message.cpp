#include "servers/station/page_message.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "schemas/messages/soundness.hpp"
#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

using Json = nlohmann::json;

// The library would turn -1, 1.5 or 2^32 + 1 into some other victim's or robot's number.
std::uint32_t WholeNumberAt(const Json& json, const char* key) {
  const Json& number = json.at(key);
  if (!number.is_number_unsigned() || number.get<std::uint64_t>() > UINT32_MAX) {
    throw InputError(fmt::format("'{}' must be a whole number from 0 to {}", key, UINT32_MAX));
  }
  return number;
}

// `names` is one of FlatBuffers' lists, which end in null.
template <class Enum>
Enum EnumAt(const Json& json, const char* key, const char* const* names) {
  const std::string name = json.at(key);
  for (int i = 0; names[i] != nullptr; ++i) {
    if (name == names[i]) return static_cast<Enum>(i);
  }
  throw InputError(fmt::format("the {} '{}' is unknown", key, name));
}

Vec2 PointOf(const Json& point) { return {point.at("x"), point.at("y")}; }

StickInput StickOf(const Json& json) {
  const auto axis = [&](const char* name) { return std::clamp<double>(json.at(name), -1, 1); };
  return {.dead_man = json.at("dead_man"),
          .speed = axis("speed"),
          .turn = axis("turn"),
          .pan = axis("pan"),
          .tilt = axis("tilt"),
          .flippers = axis("flippers")};
}

PageMessage::Subscribe SubscriptionsOf(const Json& json) {
  PageMessage::Subscribe wanted;
  for (const Json& need : json.at("needs")) {
    const Subscription subscription{.buffer = need.at("buffer"),
                                    .min_period_s = need.value("period_s", 0.0),
                                    .weight = need.value("weight", 1.0)};
    if (!IsSound(subscription)) throw InputError("a subscription is out of range");
    wanted.by_buffer[subscription.buffer] = subscription;
  }
  if (wanted.by_buffer.size() > kMaxPageSubscriptions) {
    throw InputError(fmt::format("a page may have {} subscriptions", kMaxPageSubscriptions));
  }
  return wanted;
}

OperatorCommand OrderOf(const Json& json) {
  OperatorCommand command{.order = EnumAt<Order>(json, "order", msg::EnumNamesOrder())};
  if (command.order == Order::go_to) command.goal = PointOf(json.at("goal"));
  if (!IsSound(command)) throw InputError("the goal is too far away");
  return command;
}

PageMessage::Annotate AnnotationOf(const Json& json) {
  AnnotationCommand command{
      .kind = EnumAt<AnnotationKind>(json, "kind", msg::EnumNamesAnnotationKind()),
      .id = json.contains("id") ? WholeNumberAt(json, "id") : 0,
      .text = json.value("text", "")};
  // By reference: copying a deeply nested value would overflow the stack.
  if (const auto points = json.find("points"); points != json.end()) {
    for (const Json& point : *points) command.points.push_back(PointOf(point));
  }
  if (!IsSound(command)) {
    throw InputError("the mark is too far away, or has too much text or too many corners");
  }
  return {std::move(command), json.at("label")};
}

PageMessage::Content ContentOf(const Json& json) {
  const std::string type = json.at("type");
  if (type == "next") return PageMessage::NextFrame{};
  if (type == "select") return PageMessage::Select{};
  if (type == "download") return PageMessage::Download{};
  if (type == "subscribe") return SubscriptionsOf(json);
  if (type == "stick") return StickOf(json);
  if (type == "order") return OrderOf(json);
  if (type == "annotate") return AnnotationOf(json);
  if (type == "control") {
    return EnumAt<ControlRequest>(json, "request", wire::EnumNamesControlRequest());
  }
  if (type == "replay") {
    return ReplayCommand{.order = EnumAt<ReplayOrder>(json, "order", msg::EnumNamesReplayOrder()),
                         .value = json.at("value")};
  }
  throw InputError(fmt::format("the type '{}' is unknown", type));
}

}  // namespace

PageMessage ParsePageMessage(std::string_view text) {
  try {
    const Json json = Json::parse(text);
    return {WholeNumberAt(json, "robot"), json.at("echo_s"), ContentOf(json)};
  } catch (const Json::exception& error) {
    throw InputError("the message is malformed", error.what());
  }
}

}  // namespace kelpie
