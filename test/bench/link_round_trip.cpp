// A value's way from a client into a robot's buffer and back, against the same bytes echoed by a
// plain ZeroMQ ROUTER. The two take turns, so that both meet the same load. Their threads are
// tied to cores, since the scheduler's choice would otherwise change either time by half.

#include <thread>

#include <fmt/core.h>
#include <sched.h>
#include <zmq.hpp>

#include "buffers/link/buffer_client.hpp"
#include "buffers/link/buffer_server.hpp"
#include "schemas/messages/devices.hpp"
#include "test/support/quantile.hpp"

namespace kelpie {
namespace {

constexpr const char* kAnyPort = "tcp://127.0.0.1:*";

// Threads inherit the core of the thread that starts them.
void MoveToCore(int core) {
  cpu_set_t cores;
  CPU_ZERO(&cores);
  CPU_SET(core, &cores);
  if (sched_setaffinity(0, sizeof cores, &cores) != 0)
    throw std::runtime_error("it needs two cores");
}

class PlainEcho {
 public:
  explicit PlainEcho(int client_core) {
    router_.bind(kAnyPort);
    const std::string endpoint = router_.get(zmq::sockopt::last_endpoint);
    thread_ = std::jthread([this] {
      for (bool over = false; !over;) {
        zmq::message_t peer;
        zmq::message_t value;
        over = !router_.recv(peer) || !router_.recv(value) || value.empty();
        router_.send(peer, zmq::send_flags::sndmore);
        router_.send(value, zmq::send_flags::none);
      }
    });
    MoveToCore(client_core);
    dealer_ = {client_context_, zmq::socket_type::dealer};
    dealer_.connect(endpoint);
  }
  ~PlainEcho() { Trip({}); }

  void Trip(const SharedBytes& bytes) {
    dealer_.send(zmq::buffer(bytes.text()));
    zmq::message_t reply;
    std::ignore = dealer_.recv(reply);
  }

 private:
  zmq::context_t server_context_;
  zmq::context_t client_context_;
  zmq::socket_t router_{server_context_, zmq::socket_type::router};
  zmq::socket_t dealer_;
  std::jthread thread_;
};

class BufferEcho {
 public:
  explicit BufferEcho(int client_core) {
    MoveToCore(client_core);
    client_.emplace(ClientOptions{.endpoint = server_.endpoint()});
    store_.Write(topics::kColorImage, {});
    client_->AwaitConnection(10);
    client_->Subscribe({.buffer = "color_image"});
    AwaitValue();
  }

  void Trip(const SharedBytes& bytes) {
    client_->Write(topics::kColorImage.name, MessageTypeOf<ColorImage>().name, bytes);
    AwaitValue();
  }

 private:
  void AwaitValue() {
    if (client_->Poll(10).values.empty()) throw std::runtime_error("no value came back");
  }

  SteadyClock clock_;
  BufferStore store_{clock_};
  BufferServer server_{store_, {.endpoint = kAnyPort, .link = {.writable = {"color_image"}}}};
  std::optional<BufferClient> client_;
};

template <class Echo>
void Time(Echo& echo, const SharedBytes& bytes, std::vector<double>& trips_us) {
  constexpr int kTripsInATurn = 25;
  for (int trip = 0; trip < kTripsInATurn; ++trip) {
    const double start_s = LinkNowS();
    echo.Trip(bytes);
    trips_us.push_back(1e6 * (LinkNowS() - start_s));
  }
}

bool Compare(int client_core) {
  constexpr double kTarget = 1.3;
  constexpr std::size_t kMessageOverhead = 32;
  MoveToCore(0);
  PlainEcho plain(client_core);
  MoveToCore(0);
  BufferEcho ours(client_core);
  bool met = true;
  fmt::print("Median round trip on loopback, with the two ends on {}\n",
             client_core == 0 ? "one core" : "a core each");
  for (const std::size_t size : {64, 3'000, 640'000}) {
    const ColorImage image{.jpeg = Bytes(size - kMessageOverhead, 7)};
    const SharedBytes bytes = SharedBytes::Own(MessageTypeOf<ColorImage>().serialize(&image));
    std::vector<double> plain_us;
    std::vector<double> ours_us;
    for (const double end_s = LinkNowS() + 1.5; LinkNowS() < end_s;) {
      Time(plain, bytes, plain_us);
      Time(ours, bytes, ours_us);
    }
    const double ours_median_us = test::Quantile(ours_us, 0.5);
    const double plain_median_us = test::Quantile(plain_us, 0.5);
    met = met && ours_median_us <= kTarget * plain_median_us;
    fmt::print("  {:6} B: Kelpie {:4.0f} µs, plain ZeroMQ {:4.0f} µs, ratio {:.2f}\n", size,
               ours_median_us, plain_median_us, ours_median_us / plain_median_us);
  }
  fmt::print("  at most {} times plain ZeroMQ: {}\n", kTarget, met ? "met" : "MISSED");
  return met;
}

}  // namespace
}  // namespace kelpie

int main() {
  const bool apart = kelpie::Compare(1);
  const bool together = kelpie::Compare(0);
  return apart && together ? 0 : 1;
}
