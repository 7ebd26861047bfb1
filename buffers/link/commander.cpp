#include "buffers/link/commander.hpp"

#include <algorithm>

namespace kelpie {
namespace {

constexpr double kRestateS = 0.25;
constexpr double kGiveUpS = 5;
constexpr int kSerialBits = 53;  // What JavaScript and most JSON readers hold exactly.

}  // namespace

Commander::Commander(BufferClient& client) : client_(client) {
  Follow(topics::kOperatorAnswers);
  Follow(topics::kAnnotationAnswers);
}

void Commander::Follow(Topic<Answers> answers) {
  client_.Subscribe({.buffer = std::string(answers.name), .weight = 8, .compress = true});
}

std::uint64_t Commander::NewSerial() { return UnguessableNumber() >> (64 - kSerialBits) | 1; }

void Commander::Begin(Pending command) {
  const auto withdraw = [this](const Pending& pending, const char* reason) {
    withdrawn_.push_back({.serial = pending.serial, .progress = Progress::error, .reason = reason});
  };
  if (!command.is_stop && !client_.IsUp()) return withdraw(command, "not sent: the link is down");
  // An earlier order, restated, must not undo this one. Nothing but a stop displaces a stop.
  if (command.buffer == topics::kOperatorCommand.name) {
    pending_.remove_if([&](const Pending& earlier) {
      const bool outdated =
          earlier.buffer == command.buffer && (command.is_stop || !earlier.is_stop);
      if (outdated) withdraw(earlier, "a later order took its place");
      return outdated;
    });
  }
  Restate(pending_.emplace_back(std::move(command)));
}

void Commander::Restate(Pending& pending) {
  pending.written_s = LinkNowS();
  pending.write = client_.Write(pending.buffer, pending.type, pending.bytes,
                                pending.is_stop ? Delivery::at_once : Delivery::queued);
}

std::optional<Answer> Commander::Outcome(const Pending& pending, const LinkEvents& events) const {
  const auto failure = [&](std::string reason) {
    return Answer{
        .serial = pending.serial, .progress = Progress::error, .reason = std::move(reason)};
  };
  for (const WireValue& value : events.values) {
    const std::shared_ptr<const Answers> answers = MessageIn<Answers>(value);
    if (!answers) continue;
    if (const Answer* answer = FindAnswer(*answers, pending.serial)) return *answer;
  }
  for (const Refusal& refusal : events.refusals) {
    if (refusal.sequence == pending.write) return failure("refused: " + refusal.reason);
  }
  if (pending.is_stop) return std::nullopt;
  if (!client_.IsUp()) return failure("the link was lost before the robot answered");
  if (LinkNowS() > pending.given_s + kGiveUpS) return failure("the robot did not answer");
  return std::nullopt;
}

std::vector<Answer> Commander::Update(const LinkEvents& events) {
  std::vector<Answer> outcomes = std::exchange(withdrawn_, {});
  // Long enough for a refusal to come back before the next statement.
  const double period_s = kRestateS + std::min(2 * client_.gauge().round_trip_s(), 1.0);
  pending_.remove_if([&](Pending& pending) {
    std::optional<Answer> outcome = Outcome(pending, events);
    if (outcome) outcomes.push_back(std::move(*outcome));
    if (!outcome && LinkNowS() >= pending.written_s + period_s) Restate(pending);
    return outcome.has_value();
  });
  return outcomes;
}

bool Commander::IsStopPending() const { return std::ranges::any_of(pending_, &Pending::is_stop); }

}  // namespace kelpie
