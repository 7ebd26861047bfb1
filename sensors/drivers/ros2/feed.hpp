#pragma once

#include <deque>

#include "sensors/drivers/common/device_clock.hpp"
#include "sensors/drivers/common/device_status.hpp"
#include "sensors/drivers/ros2/session.hpp"

namespace kelpie::ros2 {

// One topic that a device reads: its messages, its clock and its health.
class Feed {
 public:
  Feed(std::shared_ptr<Session> session, std::string topic, std::string_view type)
      : session_(std::move(session)), source_{std::move(topic), std::string(type), true} {}

  // The next message that `decode` accepts. Those that it finds damaged are counted.
  template <class Message>
  std::optional<Message> Next(Message (*decode)(const ros::Serialized&), double now_s) {
    while (const std::optional<Bytes> bytes = NextBytes(now_s)) {
      try {
        return decode({*bytes, ros::Encoding::cdr});
      } catch (const DamagedData&) {
        status_.report().skipped_bytes += bytes->size();
      }
    }
    return std::nullopt;
  }

  // The one that is configured, or else that of the static transforms. Where there is none, that is
  // the device's fault. `key` is the option that would give it.
  std::optional<Mount> MountOf(const std::string& frame, const std::optional<Mount>& configured,
                               std::string_view key);

  // Notes a sound reading, and returns its stamp on our clock.
  double Accept(const ros::Header& header, double latest_s, double now_s);

  // For a Poll() that has no reading. Throws DeviceFault where one is overdue.
  std::nullopt_t Idle(double now_s);

  Session& session() { return *session_; }
  const DeviceReport& report() const { return status_.report(); }
  void Complain(std::string complaint) { complaint_ = std::move(complaint); }

 private:
  std::optional<Bytes> NextBytes(double now_s);

  std::shared_ptr<Session> session_;
  Endpoint source_;
  std::unique_ptr<Subscriber> subscriber_;
  std::deque<Bytes> waiting_;
  DeviceClock clock_;
  DeviceStatus status_;
  double deadline_s_ = 0;
  std::string obstacle_;  // Why messages that do arrive are of no use.
  std::string complaint_;
};

}  // namespace kelpie::ros2
