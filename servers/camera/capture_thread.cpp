#include "servers/camera/capture_thread.hpp"

#include <fmt/core.h>

#include "buffers/link/packet.hpp"
#include "servers/camera/capture.hpp"

namespace kelpie {
namespace {

void SleepS(double duration_s) {
  std::this_thread::sleep_for(std::chrono::duration<double>(duration_s));
}

}  // namespace

CaptureThread::CaptureThread(CameraOptions options, std::function<void()> on_picture)
    : options_(std::move(options)),
      on_picture_(std::move(on_picture)),
      thread_(std::bind_front(&CaptureThread::Run, this)) {}

CaptureThread::News CaptureThread::Take() {
  const std::scoped_lock lock(mutex_);
  return {std::exchange(news_.picture, {}), news_.report, LinkNowS() > deadline_s_};
}

void CaptureThread::ExpectProgress(double within_s) {
  const std::scoped_lock lock(mutex_);
  deadline_s_ = LinkNowS() + within_s;
}

void CaptureThread::Run(const std::stop_token& stop) {
  constexpr double kRetryS = 0.5;
  while (!stop.stop_requested()) {
    try {
      CaptureUntilFault(stop);
    } catch (const std::exception& fault) {
      {
        const std::scoped_lock lock(mutex_);
        news_.report.up = false;
        news_.report.fault = fault.what();
        deadline_s_ = INFINITY;
      }
      SleepS(kRetryS);
    }
  }
}

void CaptureThread::CaptureUntilFault(const std::stop_token& stop) {
  constexpr double kOpenS = 15;
  constexpr double kFrameS = 3;  // A thermal camera stands still while it closes its shutter.
  const double period_s = 1 / options_.rate_hz;
  ExpectProgress(kOpenS);
  Capture capture(options_);
  for (double due_s = LinkNowS(); !stop.stop_requested();) {
    if (!capture.is_live()) SleepS(due_s - LinkNowS());
    capture.Grab();
    ExpectProgress(period_s + kFrameS);
    const double now_s = LinkNowS();
    if (now_s < due_s - period_s / 4) continue;
    due_s = std::max(due_s + period_s, now_s + period_s / 2);

    const auto publish = [&](auto image) {
      image.stamp_s = now_s - options_.delay_s;
      const std::scoped_lock lock(mutex_);
      news_.report = {.identity = fmt::format("{} × {} pixels from {}", image.width, image.height,
                                              ShownAddress(options_.address)),
                      .up = true};
      news_.picture = std::move(image);
    };
    options_.kind == CameraKind::color ? publish(capture.Color()) : publish(capture.Thermal());
    on_picture_();
  }
}

}  // namespace kelpie
