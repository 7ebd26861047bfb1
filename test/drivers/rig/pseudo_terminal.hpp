#pragma once

#include <atomic>
#include <filesystem>
#include <list>
#include <mutex>
#include <thread>

#include "test/drivers/rig/models.hpp"
#include "test/support/scratch_dir.hpp"

namespace kelpie::test {

// Runs models in real time, each behind a pseudo-terminal or a TCP port on loopback.
class DeviceRack {
 public:
  // `each_tick` runs on the rack's thread, before the models.
  explicit DeviceRack(std::function<void(double now_s)> each_tick = {});
  ~DeviceRack();
  DeviceRack(const DeviceRack&) = delete;
  DeviceRack& operator=(const DeviceRack&) = delete;

  // Returns the port's path, which stays the same when it is plugged in again.
  std::string Plug(Model& model, const std::string& name);
  void Unplug(const std::string& name);

  // Returns HOST:PORT.
  std::string Listen(Model& model);

  // For a look at the models, or a change to them.
  template <class Action>
  auto With(Action action) {
    const std::scoped_lock lock(mutex_);
    return action();
  }

  double NowS() const;

 private:
  struct Socket {
    Model* model;
    std::string name;
    int descriptor = -1;
    int other = -1;  // A terminal's slave, or the listener.
  };

  static void Serve(Socket& socket, double now_s);

  ScratchDir folder_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::mutex mutex_;
  std::list<Socket> sockets_;
  std::jthread thread_;
};

}  // namespace kelpie::test
