#include "sensors/drivers/camera/camera_keeper.hpp"

#include <cstdlib>
#include <sstream>

#include <fmt/core.h>
#include <unistd.h>

namespace kelpie {
namespace {

constexpr Topic<DeviceReport> kCameraReport{"camera_report"};

// Beside this program, or else on PATH, since a program that extends Kelpie may lie anywhere.
std::filesystem::path CameraProgram() {
  const char* path = std::getenv("PATH");
  std::istringstream further(path != nullptr ? path : "");
  std::string folder = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  do {
    const std::filesystem::path program = std::filesystem::path(folder) / "kelpie-camera";
    if (program.is_absolute() && access(program.c_str(), X_OK) == 0) return program;
  } while (std::getline(further, folder, ':'));
  throw DeviceFault(
      "kelpie-camera is missing: install its package, or build it with `./run build --hardware`");
}

// Only our user can enter it.
std::filesystem::path MakePrivateFolder() {
  std::string name = std::filesystem::temp_directory_path() / "kelpie-camera-XXXXXX";
  if (mkdtemp(name.data()) == nullptr)
    throw std::system_error(errno, std::generic_category(), name);
  return name;
}

}  // namespace

CameraKeeper::CameraKeeper(CameraOptions options, const Clock& clock, std::string_view buffer,
                           const MessageType& type)
    : options_(std::move(options)),
      store_(clock),
      pictures_(store_.Declare(buffer, type)),
      reports_(store_.Declare(kCameraReport)) {}

CameraKeeper::~CameraKeeper() {
  child_.reset();
  server_.reset();
  std::error_code ignored;
  if (!folder_.empty()) std::filesystem::remove_all(folder_, ignored);
}

AnySample CameraKeeper::Poll(double now_s) {
  constexpr double kRestartS = 0.5;
  try {
    if (!child_ && now_s >= deadline_s_) Launch(now_s);
    if (child_) Watch(now_s);
  } catch (const std::exception& fault) {
    child_.reset();
    deadline_s_ = now_s + kRestartS;
    status_.NoteDown(fault.what());
  }
  AnySample picture = pictures_.Latest();
  if (std::exchange(pictures_seen_, picture.sequence) != picture.sequence) {
    if (child_) status_.NoteUp();
    return picture;
  }
  status_.ThrowIfFaulty();
  return {};
}

void CameraKeeper::Launch(double now_s) {
  constexpr double kStartS = 15;  // OpenCV loads some hundred libraries.
  std::vector<std::string> words = options_.ToArguments();
  words.insert(words.begin(), CameraProgram());
  if (folder_.empty()) folder_ = MakePrivateFolder();
  if (!server_) {
    server_.emplace(store_,
                    ServerOptions{.endpoint = "ipc://" + (folder_ / "link").string(),
                                  .accept_commands = true,
                                  .link = {.writable = {pictures_.name(), reports_.name()}}});
  }
  words.insert(words.end(), {"--connect", server_->endpoint(), "--report", reports_.name(),
                             "--parent", std::to_string(getpid())});
  child_.emplace(std::move(words));
  deadline_s_ = now_s + kStartS;
}

void CameraKeeper::Watch(double now_s) {
  constexpr double kSilenceS = 2;
  if (const std::optional<std::string> ending = child_->Ending()) {
    throw DeviceFault(fmt::format("kelpie-camera ended {}; it is being restarted", *ending));
  }
  const Sample<DeviceReport> report = SampleCast<DeviceReport>(reports_.Latest());
  if (std::exchange(reports_seen_, report.sequence) != report.sequence) {
    deadline_s_ = now_s + kSilenceS;
    status_.report().identity = report->identity;
    status_.report().notes = report->notes;
    if (!report->fault.empty()) status_.NoteDown(report->fault);
  }
  if (now_s > deadline_s_) throw DeviceFault("kelpie-camera hangs; it is being restarted");
}

}  // namespace kelpie
