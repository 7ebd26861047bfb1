#pragma once

#include <chrono>
#include <mutex>
#include <string>
#include <thread>

#include "schemas/messages/equipment.hpp"
#include "sensors/drivers/common/last_act.hpp"
#include "sensors/sensor_thread.hpp"

namespace kelpie {

// Serves a real device as `Thread` does, and also publishes its Report() in `devices/NAME`.
template <class Thread>
class Reporting : public Thread {
 public:
  template <class... Arguments>
  Reporting(Ports& ports, const std::string& name, Arguments&&... arguments)
      : Thread(ports, std::forward<Arguments>(arguments)...),
        reports_(ports.Write(Topic<DeviceReport>{ReportBufferOf(name)})) {}

  void Cycle(double now_s) override {
    constexpr double kReportPeriodS = 0.5;
    const DeviceReport& report = this->device().Report();
    if (std::exchange(was_up_, report.up) != report.up || now_s >= due_s_) {
      reports_.Write(report);
      due_s_ = now_s + kReportPeriodS;
    }
    Thread::Cycle(now_s);
  }

 private:
  Writer<DeviceReport> reports_;
  bool was_up_ = false;
  double due_s_ = 0;
};

template <Sensor Device>
using DriverThread = Reporting<SensorThread<Device>>;

// Serves a real device that moves, and halts it for good even if the program crashes.
template <Actuator Device>
class MotorThread : public Reporting<ActuatorThread<Device>> {
  using Base = Reporting<ActuatorThread<Device>>;

 public:
  using Base::Base;

  void Cycle(double now_s) override {
    const std::scoped_lock lock(mutex_);
    if (!last_act_) last_act_.emplace([this] { HaltAtLast(); });
    if (!finished_) Base::Cycle(now_s);
  }

  void Finish(double /*now_s*/) override {
    const std::scoped_lock lock(mutex_);
    HaltForGood();
  }

 private:
  void HaltForGood() {
    if (!std::exchange(finished_, true)) this->device().Halt();
  }

  // Where the lock is never given up, it is this driver that has crashed, and trying costs nothing.
  void HaltAtLast() {
    constexpr int kPatienceMs = 200;
    std::unique_lock lock(mutex_, std::defer_lock);
    // Polled, since GCC's ThreadSanitizer does not see a lock with a time limit.
    for (int waited_ms = 0; !lock.try_lock() && waited_ms < kPatienceMs; ++waited_ms) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    HaltForGood();
  }

  std::mutex mutex_;
  bool finished_ = false;
  std::optional<LastAct> last_act_;
};

}  // namespace kelpie
