#include "buffers/link/access_control.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "schemas/messages/findings.hpp"
#include "schemas/messages/terrain.hpp"

namespace kelpie {
namespace {

// Longer than the drive level's time-out, so that a new driver must begin with a centred stick.
constexpr double kDriverChangeS = 0.5;
constexpr double kForgetClientS = 60;
constexpr std::string_view kWatcherRefusal = "a watcher's key may only stop the robot";

}  // namespace

bool IsCommandBuffer(std::string_view buffer) {
  return buffer == topics::kOperatorCommand.name || buffer == topics::kJoystick.name ||
         buffer == topics::kAnnotationCommand.name || buffer == topics::kSweepCommand.name;
}

const AccessControl::Heard* AccessControl::InReach(std::uint64_t id, double now_s) const {
  const auto client = clients_.find(id);
  if (client == clients_.end() || now_s - client->second.time_s > kLinkLostS) return nullptr;
  return &client->second;
}

void AccessControl::Hear(const ClientIdentity& client, bool attended, double now_s) {
  clients_[client.id] = {client.name, now_s, attended};
}

void AccessControl::Leave(const ClientIdentity& client, double now_s) {
  Ask(client, ControlRequest::release, now_s);
  clients_.erase(client.id);
}

void AccessControl::Ask(const ClientIdentity& client, ControlRequest request, double now_s) {
  if (!client.is_operator || !accept_commands_) return;
  const bool holds = holder_ == client.id;
  if (request == ControlRequest::seize ||
      (request == ControlRequest::take && InReach(holder_, now_s) == nullptr)) {
    holder_ = client.id;
    requester_ = 0;
  } else if (request == ControlRequest::take && !holds) {
    requester_ = client.id;
  } else if (request == ControlRequest::release && holds) {
    holder_ = InReach(requester_, now_s) != nullptr ? requester_ : 0;
    requester_ = 0;
  } else if ((request == ControlRequest::keep && holds) ||
             (request == ControlRequest::release && requester_ == client.id)) {
    requester_ = 0;
  }
}

std::string AccessControl::JudgeAccess(const ClientIdentity& client,
                                       std::string_view buffer) const {
  if (IsCommandBuffer(buffer)) {
    if (!accept_commands_) return "this server takes no commands";
    if (buffer == topics::kOperatorCommand.name) return {};
  } else if (std::ranges::find(options_.writable, buffer) == options_.writable.end()) {
    return "the buffer is not listed in link.writable";
  }
  return std::string(client.is_operator ? "" : kWatcherRefusal);
}

std::string AccessControl::JudgeValue(const ClientIdentity& client, const ValueHeader& header,
                                      const void* message, double now_s) {
  if (!IsCommandBuffer(header.buffer)) return {};
  // A stop is right whoever gives it and however late it comes.
  if (header.buffer == topics::kOperatorCommand.name &&
      static_cast<const OperatorCommand*>(message)->order == Order::stop) {
    return {};
  }
  if (!client.is_operator) return std::string(kWatcherRefusal);
  if (const Heard* holder = InReach(holder_, now_s); holder != nullptr && holder_ != client.id) {
    return fmt::format("{} holds control", holder->name);
  }

  const bool is_joystick = header.buffer == topics::kJoystick.name;
  const double age_s = now_s - header.echo_s;
  const double expiry_s = is_joystick ? options_.joystick_expiry_s : options_.command_expiry_s;
  if (!(age_s >= 0 && age_s <= expiry_s)) return std::string(kExpiredReason);
  if (is_joystick) {
    if (driver_ != client.id && now_s < driven_s_ + kDriverChangeS) {
      return "another joystick is driving";
    }
    driver_ = client.id;
    driven_s_ = now_s;
  }
  return {};
}

Standing AccessControl::StandingOf(const ClientIdentity& client, double now_s) const {
  const Heard* holder = InReach(holder_, now_s);
  const Heard* requester = holder != nullptr ? InReach(requester_, now_s) : nullptr;
  return {.may_command = client.is_operator && accept_commands_,
          .has_control = holder_ == client.id,
          .holder = holder != nullptr ? holder->name : "",
          .requester = requester != nullptr ? requester->name : "",
          .is_requester = requester != nullptr && requester_ == client.id,
          .read_only = !accept_commands_};
}

Presence AccessControl::CountPresent(double now_s) {
  std::erase_if(clients_,
                [&](auto& entry) { return now_s > entry.second.time_s + kForgetClientS; });
  Presence presence;
  for (const auto& [id, client] : clients_) {
    if (InReach(id, now_s) == nullptr) continue;
    ++(id == holder_ && client.attended ? presence.operators : presence.watchers);
  }
  return presence;
}

}  // namespace kelpie
