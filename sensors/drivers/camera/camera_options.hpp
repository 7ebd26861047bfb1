#pragma once

#include <string>
#include <vector>

#include "schemas/options/options.hpp"

namespace kelpie {

enum class CameraKind { color, thermal };

// What `kelpie-camera` captures, and how.
struct CameraOptions {
  CameraKind kind = CameraKind::color;
  std::string address;
  int width = 640;
  int height = 480;
  double fov_deg = 60;
  double rate_hz = 5;
  double delay_s = 0.05;
  bool upside_down = false;
  double count_k = 0.01;
  double offset_k = 0;

  // The defaults of a thermal camera are those of a FLIR Lepton 3.5.
  static CameraOptions For(CameraKind kind);

  void Declare(Options options);

  // The arguments that make `kelpie-camera` use these options.
  std::vector<std::string> ToArguments() const;

  bool IsStream() const { return address.find("://") != std::string::npos; }
};

}  // namespace kelpie
