// How old values are when they arrive, where a robot offers 3.7 Mbit/s, and how commands fare
// meanwhile. Without arguments the link is a relay of 1 Mbit/s. `serve ENDPOINT` and
// `view ENDPOINT` are the two ends alone, for a link of the caller's making on this machine.

#include <map>
#include <mutex>
#include <thread>

#include <fmt/core.h>

#include "buffers/link/buffer_server.hpp"
#include "buffers/link/commander.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/support/random.hpp"
#include "test/support/quantile.hpp"
#include "test/support/relay.hpp"

namespace kelpie {
namespace {

using test::Quantile;

constexpr double kSettleS = 3;
constexpr double kMeasureS = 40;

// Both ends read the machine's steady clock, so that ages are exact.
class MachineClock : public Clock {
 public:
  std::int64_t NowNs() const override { return ToNanoseconds(LinkNowS()); }
};

void PrintAges(const std::string& name, const std::vector<double>& ages_s) {
  fmt::print("  {:<12}{:5} came; age median {:4.0f} ms, p99 {:4.0f} ms\n", name, ages_s.size(),
             1e3 * Quantile(ages_s, 0.5), 1e3 * Quantile(ages_s, 0.99));
}

// Poses at 50 Hz, scans of 2.9 KB at 20 Hz, and images of 40 KB at 10 Hz.
class Source {
 public:
  explicit Source(const std::string& endpoint)
      : server_(store_, {.endpoint = endpoint, .insecure = true}) {}

  const std::string& endpoint() const { return server_.endpoint(); }

  void PrintCommands() {
    const std::scoped_lock lock(mutex_);
    PrintAges("stop", stop_delays_s_);
    fmt::print("  the joystick's stream had {} gaps that would halt the robot\n", stick_gaps_);
  }

 private:
  void Offer(const std::stop_token& stop) {
    Random random(1);
    ColorImage image{.jpeg = Bytes(40'000)};
    for (std::uint8_t& byte : image.jpeg) byte = random.Index(256);
    auto due = std::chrono::steady_clock::now();
    for (int tick = 0; !stop.stop_requested(); ++tick) {
      if (tick % 2 == 0)
        store_.Write(topics::kPose, {.stamp_s = LinkNowS(), .x = 1, .y = 2, .yaw = 3});
      if (tick % 5 == 0) store_.Write(topics::kScan, {.ranges_m = std::vector<float>(700)});
      if (tick % 10 == 0) store_.Write(topics::kColorImage, image);
      std::this_thread::sleep_until(due += std::chrono::milliseconds(10));
    }
  }

  void NoteCommand(const Buffer& buffer, const AnySample& sample) {
    constexpr double kJoystickLifeS = 0.3;
    const std::scoped_lock lock(mutex_);
    if (buffer.name() == topics::kOperatorCommand.name) {
      stop_delays_s_.push_back(sample.stamp_s - 1e-6 * SampleCast<OperatorCommand>(sample)->serial);
    } else if (buffer.name() == topics::kJoystick.name) {
      if (stick_s_ > 0 && sample.stamp_s > stick_s_ + kJoystickLifeS) ++stick_gaps_;
      stick_s_ = sample.stamp_s;
    }
  }

  std::mutex mutex_;
  std::vector<double> stop_delays_s_;
  double stick_s_ = 0;
  int stick_gaps_ = 0;
  MachineClock clock_;
  BufferStore store_{clock_};
  BufferStore::Observation observation_ =
      store_.Observe(std::bind_front(&Source::NoteCommand, this));
  BufferServer server_;
  std::jthread thread_{std::bind_front(&Source::Offer, this)};
};

// Returns whether the targets for 1 Mbit/s are met. Nothing is compressed, to keep the load whole.
bool View(const std::string& endpoint) {
  BufferClient client({.endpoint = endpoint, .insecure = true});
  client.AwaitConnection(20);
  client.Subscribe({.buffer = "pose"});
  client.Subscribe({.buffer = "scan", .weight = 4});  // As the station's page does.
  client.Subscribe({.buffer = "color_image"});

  std::map<std::string, std::vector<double>> ages_s;
  std::vector<double> held_ages_s;  // Of the newest pose in hand, every 10 ms.
  double pose_s = 0;
  const double start_s = LinkNowS() + kSettleS;
  double next_stick_s = start_s;
  double next_stop_s = start_s;
  double next_look_s = start_s;
  int losses = 0;
  for (bool was_up = true; LinkNowS() < start_s + kMeasureS;) {
    const LinkEvents events = client.Poll(0.005);
    while (next_look_s < LinkNowS()) {
      held_ages_s.push_back(next_look_s - pose_s);
      next_look_s += 0.01;
    }
    for (const WireValue& value : events.values) {
      if (value.header.buffer == "pose") pose_s = value.header.stamp_s;
      if (LinkNowS() > start_s)
        ages_s[value.header.buffer].push_back(LinkNowS() - value.header.stamp_s);
    }
    const double now_s = LinkNowS();
    if (std::exchange(was_up, client.IsUp()) && !was_up) ++losses;
    if (now_s >= next_stick_s && client.gauge().IsFitToDrive(now_s)) {
      client.Write(topics::kJoystick, {.dead_man = true, .twist = {0.5, 0}});
      next_stick_s = now_s + 0.04;
    }
    if (now_s >= next_stop_s) {
      const auto given_us = static_cast<std::uint64_t>(1e6 * now_s);
      client.Write(topics::kOperatorCommand, {.serial = given_us, .order = Order::stop},
                   Delivery::at_once);
      next_stop_s += 0.5;
    }
  }
  fmt::print("  in {} s the link counted as lost {} times\n", kMeasureS, losses);
  for (const char* name : {"pose", "scan", "color_image"}) PrintAges(name, ages_s[name]);
  fmt::print("  at any moment the newest pose's age is: median {:.0f} ms, p99 {:.0f} ms\n",
             1e3 * Quantile(held_ages_s, 0.5), 1e3 * Quantile(held_ages_s, 0.99));
  return Quantile(ages_s["pose"], 0.99) <= 0.1 && Quantile(ages_s["scan"], 0.99) <= 0.2 &&
         ages_s["color_image"].size() >= kMeasureS / 2;
}

int Run(const std::vector<std::string>& arguments) {
  if (arguments.size() == 2 && arguments[0] == "view") {
    View(arguments[1]);
  } else if (arguments.size() == 2 && arguments[0] == "serve") {
    Source source(arguments[1]);
    std::this_thread::sleep_for(std::chrono::duration<double>(2 * kSettleS + kMeasureS));
    source.PrintCommands();
  } else {
    Source source("tcp://127.0.0.1:*");
    test::Relay relay(source.endpoint());
    relay.Throttle(1e6);
    fmt::print("3.7 Mbit/s offered to a link of 1 Mbit/s\n");
    const bool met = View(relay.endpoint());
    source.PrintCommands();
    fmt::print("  pose p99 within 100 ms, scan p99 within 200 ms, images arriving: {}\n",
               met ? "met" : "MISSED");
    return met ? 0 : 1;
  }
  return 0;
}

}  // namespace
}  // namespace kelpie

int main(int count, char** words) { return kelpie::Run({words + 1, words + count}); }
