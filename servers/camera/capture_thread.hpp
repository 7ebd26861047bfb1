#pragma once

#include <functional>
#include <mutex>
#include <thread>
#include <variant>

#include "schemas/messages/devices.hpp"
#include "schemas/messages/equipment.hpp"
#include "sensors/drivers/camera/camera_options.hpp"

namespace kelpie {

// Captures on a thread of its own, since OpenCV blocks, and reopens the source whenever it fails.
class CaptureThread {
 public:
  using Picture = std::variant<std::monostate, ColorImage, ThermalImage>;

  struct News {
    Picture picture;  // The newest, once; stamped by LinkNowS().
    DeviceReport report;
    bool is_stuck = false;  // Only a new process will help.
  };

  // `on_picture` is called on that thread.
  CaptureThread(CameraOptions options, std::function<void()> on_picture);

  News Take();

 private:
  void Run(const std::stop_token& stop);
  void CaptureUntilFault(const std::stop_token& stop);
  void ExpectProgress(double within_s);

  const CameraOptions options_;
  const std::function<void()> on_picture_;
  std::mutex mutex_;
  News news_;
  double deadline_s_ = INFINITY;
  std::jthread thread_;
};

}  // namespace kelpie
