#include "sensors/drivers/camera/camera_options.hpp"

#include <fmt/core.h>

namespace kelpie {

CameraOptions CameraOptions::For(CameraKind kind) {
  if (kind == CameraKind::color) return {};
  return {.kind = kind, .width = 160, .height = 120, .fov_deg = 57, .rate_hz = 9};
}

void CameraOptions::Declare(Options options) {
  if (address.empty()) options.Require({"address"});
  options.Text("address", address, "A V4L2 device, a stream's URL, or a file, which is looped");
  if (address.empty()) options.Fail("address", "is empty");
  options.Integer("width", width, {8, 4096}, "Asked of the camera; wider pictures are shrunk");
  options.Integer("height", height, {8, 4096}, "Asked of the camera");
  options.Number("fov_deg", fov_deg, {5, 150}, "From side to side");
  options.Number("rate_hz", rate_hz, {0.5, 60}, "The most pictures a second to pass on");
  options.Number("delay_s", delay_s, {0, 2}, "How old a picture is when it arrives");
  options.Flag("upside_down", upside_down, "Turns the pictures by 180°");
  if (kind != CameraKind::thermal) return;
  options.Number("count_k", count_k, {1e-4, 1}, "Kelvin for each count of a 16-bit pixel");
  options.Number("offset_k", offset_k, {-500, 500}, "The temperature of a count of zero");
}

std::vector<std::string> CameraOptions::ToArguments() const {
  std::vector<std::string> words{kind == CameraKind::color ? "color" : "thermal", address};
  const auto set = [&](std::string_view key, auto value) {
    words.insert(words.end(), {"--set", fmt::format("{}={}", key, value)});
  };
  set("width", width);
  set("height", height);
  set("fov_deg", fov_deg);
  set("rate_hz", rate_hz);
  set("delay_s", delay_s);
  set("upside_down", upside_down);
  if (kind == CameraKind::thermal) {
    set("count_k", count_k);
    set("offset_k", offset_k);
  }
  return words;
}

}  // namespace kelpie
