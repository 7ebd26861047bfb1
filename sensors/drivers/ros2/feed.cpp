#include "sensors/drivers/ros2/feed.hpp"

#include <fmt/core.h>

namespace kelpie::ros2 {
namespace {

constexpr double kDiscoveryS = 2;
constexpr double kSilenceS = 1;

}  // namespace

std::optional<Bytes> Feed::NextBytes(double now_s) {
  if (!subscriber_) {
    try {
      subscriber_ = session_->node(now_s).Subscribe(source_.topic, source_.type, Keeping::fleeting);
    } catch (const DeviceFault& fault) {
      status_.NoteDown(fault.what());
      throw;
    }
    deadline_s_ = now_s + kDiscoveryS;
  }
  if (waiting_.empty()) std::ranges::move(subscriber_->Take(), std::back_inserter(waiting_));
  if (waiting_.empty()) return std::nullopt;
  Bytes bytes = std::move(waiting_.front());
  waiting_.pop_front();
  return bytes;
}

std::optional<Mount> Feed::MountOf(const std::string& frame, const std::optional<Mount>& configured,
                                   std::string_view key) {
  const std::optional<Mount> mount = configured ? configured : session_->MountOf(frame);
  if (!mount) {
    obstacle_ = fmt::format(
        "no static transform leads from '{}' to '{}': correct `base_frame`, or give `{}`",
        session_->options().base_frame, frame, key);
  }
  return mount;
}

double Feed::Accept(const ros::Header& header, double latest_s, double now_s) {
  if (!status_.report().up) {
    status_.report().identity =
        fmt::format("{} on {} in the frame '{}'", source_.type, source_.topic, header.frame);
  }
  status_.NoteUp();
  status_.report().fault = complaint_;
  obstacle_.clear();
  deadline_s_ = now_s + kSilenceS;
  return clock_.Stamp(header.stamp_s, latest_s);
}

std::nullopt_t Feed::Idle(double now_s) {
  if (now_s > deadline_s_) {
    status_.NoteDown(obstacle_.empty() ? session_->ExplainSilence(source_)
                                       : std::exchange(obstacle_, ""));
    deadline_s_ = now_s + kSilenceS;
  }
  status_.ThrowIfFaulty();
  return std::nullopt;
}

}  // namespace kelpie::ros2
