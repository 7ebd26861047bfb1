#pragma once

#include <deque>
#include <optional>
#include <utility>

#include "schemas/options/options.hpp"
#include "schemas/support/random.hpp"

namespace kelpie {

// How late the link to a simulated device is.
struct Timing {
  enum class Stamp { taken, arrival };

  double latency_s = 0;
  double command_latency_s = 0;
  double jitter_s = 0;
  double bursts_per_minute = 0;
  double burst_s = 0.1;
  Stamp stamp = Stamp::taken;

  void Declare(Options options);
};

// When the messages that go one way over such a link arrive. They keep their order.
class Arrivals {
 public:
  Arrivals(const Timing& timing, double latency_s, Random random);

  bool IsPrompt() const { return latency_s_ == 0 && jitter_s_ == 0 && bursts_per_s_ == 0; }

  // For each message in turn.
  double Next(double sent_s);

 private:
  double DrawGapS();

  double latency_s_;
  double jitter_s_;
  double bursts_per_s_;
  double burst_s_;
  Random random_;
  double next_burst_s_;
  double last_s_ = 0;
};

// The messages that are on their way.
template <class Message>
class DelayLine {
 public:
  explicit DelayLine(const Arrivals& arrivals) : arrivals_(arrivals) {}

  bool IsPrompt() const { return arrivals_.IsPrompt(); }

  void Send(Message message, double sent_s) {
    queue_.emplace_back(arrivals_.Next(sent_s), std::move(message));
  }

  std::optional<Message> Receive(double now_s) {
    if (queue_.empty() || queue_.front().first > now_s + 1e-9) return std::nullopt;
    std::optional<Message> message(std::move(queue_.front().second));
    queue_.pop_front();
    return message;
  }

 private:
  Arrivals arrivals_;
  std::deque<std::pair<double, Message>> queue_;
};

}  // namespace kelpie
