#pragma once

#include <atomic>
#include <list>
#include <string>
#include <thread>

namespace kelpie::test {

// A bad radio link on loopback: it forwards TCP connections, and throttles, mutes and cuts them.
// Like a real radio's queues, it keeps what it cannot deliver yet and delivers it late.
class Relay {
 public:
  // `target` is as in "tcp://127.0.0.1:7550".
  explicit Relay(const std::string& target);
  ~Relay();
  Relay(const Relay&) = delete;
  Relay& operator=(const Relay&) = delete;

  std::string endpoint() const { return "tcp://127.0.0.1:" + std::to_string(port_); }

  // For each direction, shared by all connections.
  void Throttle(double bits_per_s) { bytes_per_s_ = bits_per_s / 8; }

  enum class Muted { nothing, to_robot, to_client, both };
  void Mute(Muted muted) { muted_ = muted; }

  // Closes every connection, and each new one, until it is called with false.
  void Cut(bool cut) { cut_ = cut; }

  // The connections that are open now never deliver again, like TCP in a long back-off.
  void StrandConnections() { stranded_before_ = accepted_.load(); }

  std::size_t bytes_to_client() const { return bytes_to_client_; }

 private:
  struct Pair;

  void Run(const std::stop_token& stop);
  void Accept(std::list<Pair>& pairs);

  int listener_;
  int port_ = 0;
  int target_port_;
  std::atomic<double> bytes_per_s_ = 1e12;
  std::atomic<Muted> muted_ = Muted::nothing;
  std::atomic<bool> cut_ = false;
  std::atomic<int> accepted_ = 0;
  std::atomic<int> stranded_before_ = 0;
  std::atomic<std::size_t> bytes_to_client_ = 0;
  std::jthread thread_;
};

}  // namespace kelpie::test
