#pragma once

#include <filesystem>
#include <memory>

#include "buffers/link/buffer_server.hpp"
#include "sensors/drivers/camera/camera_options.hpp"
#include "sensors/drivers/camera/child_process.hpp"
#include "sensors/drivers/common/device_status.hpp"

namespace kelpie {

// Keeps one `kelpie-camera` running, and takes its pictures. The two talk over ZeroMQ on a socket
// file of their own, so the camera needs no key, whatever guards the robot's link.
class CameraKeeper {
 public:
  CameraKeeper(CameraOptions options, const Clock& clock, std::string_view buffer,
               const MessageType& type);
  ~CameraKeeper();
  CameraKeeper(const CameraKeeper&) = delete;
  CameraKeeper& operator=(const CameraKeeper&) = delete;

  // The newest picture, once. Throws DeviceFault while there are none to be had.
  AnySample Poll(double now_s);
  const DeviceReport& Report() const { return status_.report(); }

 private:
  void Launch(double now_s);
  void Watch(double now_s);

  CameraOptions options_;
  DeviceStatus status_;
  BufferStore store_;
  Buffer& pictures_;
  Buffer& reports_;
  std::filesystem::path folder_;
  std::optional<BufferServer> server_;
  std::optional<ChildProcess> child_;
  double deadline_s_ = 0;  // For the child to be heard, or else for starting it.
  std::uint64_t pictures_seen_ = 0;
  std::uint64_t reports_seen_ = 0;
};

// That as a device for SensorThread.
template <class Image>
class ProcessCamera {
 public:
  using Reading = Image;

  ProcessCamera(const CameraOptions& options, const Clock& clock, Topic<Image> topic)
      : keeper_(
            std::make_unique<CameraKeeper>(options, clock, topic.name, MessageTypeOf<Image>())) {}

  std::optional<Image> Poll(double now_s) {
    const Sample<Image> picture = SampleCast<Image>(keeper_->Poll(now_s));
    return picture ? std::optional(*picture) : std::nullopt;
  }

  const DeviceReport& Report() const { return keeper_->Report(); }

 private:
  std::unique_ptr<CameraKeeper> keeper_;
};

}  // namespace kelpie
