// kelpie-camera. It is a program of its own because video libraries start slowly, block and crash.

#include <csignal>
#include <cstdlib>

#include <fmt/core.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "schemas/options/settings.hpp"
#include "schemas/support/log.hpp"
#include "servers/camera/capture.hpp"
#include "servers/camera/capture_thread.hpp"
#include "servers/cli/link_arguments.hpp"

namespace kelpie {
namespace {

struct CameraArguments {
  CameraOptions options;
  std::vector<std::string> assignments;
  ConnectArguments connect;
  std::string report_buffer;
  int parent = 0;
};

// Unwinding would wait for the capture, which may never return.
[[noreturn]] void Abandon(const std::string& cause) {
  LogError(cause);
  std::_Exit(EXIT_FAILURE);
}

template <class Image>
void Pass(CaptureThread::Picture& picture, Topic<Image> topic, BufferClient& client) {
  Image* image = std::get_if<Image>(&picture);
  if (image == nullptr) return;
  image->stamp_s += client.RobotNowS() - LinkNowS();
  client.Write(topic, *image);
}

void RunCamera(CameraArguments arguments) {
  constexpr double kReportPeriodS = 0.25;
  Settings settings;
  for (const std::string& assignment : arguments.assignments) settings.Set(assignment);
  arguments.options.Declare(settings.root());
  settings.RejectUnknownKeys();
  if (arguments.parent != 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != arguments.parent) return;
  }

  BufferClient client(arguments.connect.LoadOne("kelpie-camera"));
  client.AwaitConnection(kConnectTimeoutS);
  CaptureThread capture(arguments.options, [&client] { client.Wake(); });
  DeviceReport told;
  for (double report_s = 0;;) {
    for (const Refusal& refusal : client.Poll(/*timeout_s=*/0.1).refusals) {
      Abandon(fmt::format("the robot refuses '{}': {}", refusal.buffer, refusal.reason));
    }
    CaptureThread::News news = capture.Take();
    if (news.is_stuck) Abandon(ShownAddress(arguments.options.address) + " has stopped answering");
    const bool is_news = news.report.fault != told.fault || news.report.identity != told.identity;
    told = news.report;
    if (arguments.report_buffer.empty()) {
      if (is_news) told.up ? LogInfo(told.identity) : LogWarning(told.fault);
    } else if (is_news || LinkNowS() >= report_s) {
      client.Write(Topic<DeviceReport>{arguments.report_buffer}, told);
      report_s = LinkNowS() + kReportPeriodS;
    }
    Pass(news.picture, topics::kColorImage, client);
    Pass(news.picture, topics::kThermalImage, client);
  }
}

void AddCameraCommand(Command command, CameraKind kind) {
  const auto arguments = std::make_shared<CameraArguments>();
  arguments->options = CameraOptions::For(kind);
  command.Required("ADDRESS", arguments->options.address, "A V4L2 device, a URL or a file");
  command.Optional("--set", arguments->assignments, "One of the camera's options, as key=value");
  arguments->connect.Declare(command);
  command.Optional("--report", arguments->report_buffer, "Tell of faults in this buffer");
  command.Optional("--parent", arguments->parent, "End when this process, which started us, does");
  command.OnRun([arguments] { RunCamera(*arguments); });
}

}  // namespace
}  // namespace kelpie

int main(int argc, char** argv) {
  using namespace kelpie;
  const CommandOutline camera{.name = "kelpie-camera",
                              .summary = "Write a camera's pictures into a Kelpie robot's buffers",
                              .example = "kelpie-camera color /dev/video0"};
  return RunCommandLine(argc, argv, camera, [](Command program) {
    AddCameraCommand(program.Subcommand("color", "Write the buffer color_image",
                                        "kelpie-camera color /dev/video0 --set fov_deg=70"),
                     CameraKind::color);
    AddCameraCommand(program.Subcommand("thermal", "Write thermal_image, from 16-bit pictures",
                                        "kelpie-camera thermal /dev/video2 --set count_k=0.01"),
                     CameraKind::thermal);
  });
}
