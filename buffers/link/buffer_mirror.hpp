#pragma once

#include <atomic>
#include <vector>

#include "buffers/link/buffer_client.hpp"
#include "buffers/link/write_tap.hpp"
#include "buffers/modules/module_set.hpp"

namespace kelpie {

// The clock of a robot in another process. It runs at its own pace and is nudged to stay in step.
class FollowingClock final : public Clock {
 public:
  std::int64_t NowNs() const override;

  void Start(double robot_now_s) { correction_ns_ = ToNanoseconds(robot_now_s) - steady_.NowNs(); }

  // Throws std::runtime_error where the robot's clock has jumped, as it does on a restart.
  void Follow(double robot_now_s);

 private:
  SteadyClock steady_;
  std::atomic<std::int64_t> correction_ns_ = 0;
  mutable std::atomic<std::int64_t> latest_ns_ = 0;
};

// Lets modules run away from their robot: what they read is fetched from its server, with the
// robot's own sequence numbers and stamps, and what they write is sent there.
class BufferMirror {
 public:
  // `modules` must be complete.
  BufferMirror(ModuleSet& modules, BufferClient& client);

  // Call it in a loop. Throws std::runtime_error where the robot refuses a write.
  void Exchange(double timeout_s);

 private:
  void Send(const Buffer& buffer, const AnySample& sample);

  BufferStore& store_;
  BufferClient& client_;
  std::vector<const Buffer*> outputs_;
  WriteTap tap_;
  std::uint64_t connections_seen_;
};

}  // namespace kelpie
