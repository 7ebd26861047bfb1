#include "buffers/link/commander.hpp"

#include <algorithm>

namespace kelpie {
namespace {

constexpr double kRestateS = 0.25;
constexpr double kGiveUpS = 5;
constexpr int kSerialBits = 53;  // What JavaScript and most JSON readers hold exactly.

}  // namespace

Commander::Commander(BufferClient& client) : client_(client) {
  for (const Topic<Answers> topic : {topics::kOperatorAnswers, topics::kAnnotationAnswers}) {
    client.Subscribe({.buffer = std::string(topic.name), .weight = 8, .compress = true});
  }
}

std::uint64_t Commander::Send(OperatorCommand command) {
  // An earlier order, restated, must not undo this one.
  pending_.remove_if([&](const Pending& earlier) {
    const bool kept = earlier.buffer != topics::kOperatorCommand.name ||
                      (earlier.is_stop && command.order != Order::stop);
    if (!kept) withdrawn_.push_back({{}, earlier.serial, Progress::error, "a later order came"});
    return !kept;
  });
  return Begin(topics::kOperatorCommand, command, command.order == Order::stop);
}

std::uint64_t Commander::Send(AnnotationCommand command) {
  return Begin(topics::kAnnotationCommand, std::move(command), false);
}

template <class Message>
std::uint64_t Commander::Begin(Topic<Message> topic, Message command, bool is_stop) {
  command.serial = UnguessableNumber() >> (64 - kSerialBits) | 1;
  const MessageType& type = MessageTypeOf<Message>();
  if (!is_stop && !client_.IsUp()) {
    withdrawn_.push_back({{}, command.serial, Progress::error, "not sent: the link is down"});
    return command.serial;
  }
  pending_.push_back({command.serial, topic.name, type.name,
                      SharedBytes::Own(type.serialize(&command)), is_stop, LinkNowS()});
  Restate(pending_.back());
  return command.serial;
}

void Commander::Restate(Pending& pending) {
  pending.written_s = LinkNowS();
  pending.write = client_.Write(pending.buffer, pending.type, pending.bytes,
                                pending.is_stop ? Delivery::at_once : Delivery::queued);
}

std::optional<Answer> Commander::Outcome(const Pending& pending, const LinkEvents& events) const {
  const auto failure = [&](std::string reason) {
    return Answer{{}, pending.serial, Progress::error, std::move(reason)};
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
