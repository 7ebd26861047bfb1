// kelpie-camera on files, and on a stream from loopback.

#ifdef KELPIE_HAS_CAMERA

#include <csignal>
#include <fstream>

#include <catch2/catch.hpp>
#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "test/drivers/rig/pseudo_terminal.hpp"
#include "test/drivers/rig/running_robot.hpp"
#include "test/support/locations.hpp"

namespace kelpie {
namespace {

using Catch::Contains;
using test::Eventually;

// 16 × 8 pixels of 16 bits, all of `count` but for the first, which is 100 more.
std::string GreyPicture(int count) {
  std::string bytes = "P5 16 8 65535\n";
  for (int i = 0; i < 16 * 8; ++i) {
    const int value = count + (i == 0 ? 100 : 0);
    bytes += {static_cast<char>(value >> 8), static_cast<char>(value)};
  }
  return bytes;
}

std::string ColorPicture() { return "P6 64 48 255\n" + std::string(64 * 48 * 3, 'x'); }

// The kelpie-camera that was started on this address; zero while there is none.
pid_t CameraProcessOf(const std::string& address) {
  for (const auto& entry : std::filesystem::directory_iterator("/proc")) {
    std::string words;
    std::getline(std::ifstream(entry.path() / "cmdline"), words);
    if (words.find("/kelpie-camera") < words.find('\0') &&
        words.find(address) != std::string::npos) {
      return std::stoi(entry.path().filename());
    }
  }
  return 0;
}

// Sends one JPEG again and again, as a network camera does.
class MjpegModel : public test::Model {
 public:
  void Tick(double now_s) override {
    if (input.find("\r\n\r\n") != std::string::npos) {
      output = "HTTP/1.0 200 OK\r\nContent-Type: multipart/x-mixed-replace; boundary=next\r\n\r\n";
      input.clear();
      is_sending_ = true;
    }
    if (!is_sending_ || !IsDue(now_s, 0.04)) return;
    output += fmt::format("--next\r\nContent-Type: image/jpeg\r\nContent-Length: {}\r\n\r\n{}\r\n",
                          jpeg.size(), jpeg);
  }

  std::string jpeg;

 private:
  bool is_sending_ = false;
};

TEST_CASE(
    "A camera is down while absent, restarted when it dies or hangs, and ends with the robot") {
  const test::ScratchDir folder;
  const std::string address = folder / "heat.pgm";
  test::RunningRobot robot(fmt::format(
      "devices: {{heat: {{kind: thermal_camera, address: {}, count_k: 0.1, upside_down: true}}}}",
      address));
  CHECK(Eventually([&] { return robot.Says("heat.pgm does not exist"); }, 60));
  std::filesystem::rename(folder.Write("new", GreyPicture(2931)), address);
  REQUIRE(Eventually([&] { return robot.Latest(topics::kThermalImage).width == 16; }));
  const ThermalImage image = robot.Latest(topics::kThermalImage);
  CHECK(image.centikelvin.front() == 29310);
  CHECK(image.centikelvin.back() == 30310);
  CHECK(Eventually([&] {  // It is stamped on the robot's clock.
    return std::abs(robot.Latest(topics::kThermalImage).stamp_s -
                    robot.Latest(topics::kHead).stamp_s) < 0.3;
  }));

  for (const int signal : {SIGKILL, SIGSTOP}) {
    REQUIRE(Eventually([&] { return robot.Report("heat").up; }, 60));
    const std::uint64_t outages = robot.Report("heat").outages;
    const pid_t camera = CameraProcessOf(address);
    REQUIRE(camera != 0);
    kill(camera, signal);
    CHECK(Eventually(
        [&] { return robot.Report("heat").outages > outages && robot.Report("heat").up; }, 60));
    CHECK(CameraProcessOf(address) != camera);
  }
  robot.process().Signal(SIGKILL);
  CHECK(Eventually([&] { return CameraProcessOf(address) == 0; }));
}

TEST_CASE("A thermal camera that gives no temperatures is refused with the remedy") {
  const test::ScratchDir folder;
  const std::string address = folder / "heat.pnm";
  std::filesystem::rename(folder.Write("new", ColorPicture()), address);
  test::RunningRobot robot(
      fmt::format("devices: {{heat: {{kind: thermal_camera, address: {}}}}}", address));
  CHECK(Eventually([&] { return robot.Says("radiometric mode"); }, 60));
  std::filesystem::rename(folder.Write("new", GreyPicture(2931)), address);
  CHECK(Eventually([&] { return robot.Says("correct `count_k`"); }));
  CHECK(robot.Latest(topics::kThermalImage).width == 0);
}

TEST_CASE("probe reads a picture from a video file") {
  const test::ScratchDir folder;
  const std::string frame = "FRAME\n" + std::string(64 * 48 * 3 / 2, 'x');
  const std::string video =
      folder.Write("clip.y4m", "YUV4MPEG2 W64 H48 F25:1 C420\n" + frame + frame);
  const test::Outcome outcome = test::RunKelpie({"probe", "color_camera", video, "--wait", "60"});
  CHECK_THAT(outcome.out, Contains(R"("width":64,"height":48)") && Contains(R"("jpeg":"/9j/)"));
}

TEST_CASE("kelpie-camera started by hand writes a series of files, and a stream is read too") {
  const test::ScratchDir folder;
  folder.Write("0.ppm", ColorPicture());
  folder.Write("1.ppm", ColorPicture());
  test::RunningRobot robot("devices: {}\nlink: {writable: [color_image]}");
  const test::Process camera({test::ProgramPath().replace_filename("kelpie-camera"), "color",
                              folder / "%d.ppm", "--set", "width=32", "--connect",
                              robot.endpoint()});
  REQUIRE(Eventually([&] { return robot.Latest(topics::kColorImage).width == 32; }, 60));
  const ColorImage first = robot.Latest(topics::kColorImage);
  CHECK(first.height == 24);
  CHECK(Eventually([&] { return robot.Latest(topics::kColorImage).stamp_s > first.stamp_s + 1; }));

  MjpegModel model;
  model.jpeg.assign(first.jpeg.begin(), first.jpeg.end());
  test::DeviceRack rack;
  const std::string host = rack.Listen(model);
  const test::Outcome outcome = test::RunKelpie(
      {"probe", "color_camera", "http://user:secret@" + host + "/video", "--wait", "60"});
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  CHECK(nlohmann::json::parse(outcome.out)["device"] ==
        "32 × 24 pixels from http://" + host + "/video");
}

}  // namespace
}  // namespace kelpie

#endif
