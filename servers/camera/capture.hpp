#pragma once

#include <memory>
#include <string>

#include "schemas/messages/devices.hpp"
#include "sensors/drivers/camera/camera_options.hpp"

namespace kelpie {

// One open camera, stream or file. All that it does may block, and throws DeviceFault.
class Capture {
 public:
  explicit Capture(const CameraOptions& options);
  ~Capture();
  Capture(const Capture&) = delete;
  Capture& operator=(const Capture&) = delete;

  // A live source must be read as fast as it sends, or old pictures pile up. A file must be paced.
  bool is_live() const { return is_live_; }

  // Waits for the next picture. A file begins again at its end.
  void Grab();

  // The picture last grabbed, without its stamp.
  ColorImage Color();
  ThermalImage Thermal();

 private:
  struct Source;

  void Open();

  CameraOptions options_;
  bool is_live_;
  std::unique_ptr<Source> source_;
};

// Without the password that a URL may hold.
std::string ShownAddress(const std::string& address);

}  // namespace kelpie
