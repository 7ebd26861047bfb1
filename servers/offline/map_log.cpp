#include "servers/offline/map_log.hpp"

#include <algorithm>

#include "buffers/modules/stepped_runner.hpp"
#include "mapping/exports/results_gatherer.hpp"
#include "mapping/pose/dead_reckoning.hpp"
#include "schemas/messages/health.hpp"
#include "schemas/messages/soundness.hpp"
#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

constexpr double kPlaybackCycleS = 0.02;

// Writes a log's messages into the buffers, and lets the modules run in between. Their clock goes
// at the pace of the stamps, but skips pauses and never stands still, whatever the stamps do.
class LogPlayer {
 public:
  LogPlayer(BufferStore& store, SteppedRunner& runner) : store_(store), runner_(runner) {}

  void Play(LaserScan scan) {
    scan_stamps_s_.push_back(scan.stamp_s);
    Deliver(topics::kScan, std::move(scan));
    CatchUp();
  }
  void Play(const Odometry& odometry) { Deliver(topics::kOdometry, odometry); }
  void Play(const Attitude& attitude) { Deliver(topics::kAttitude, attitude); }

  const std::vector<double>& scan_stamps_s() const { return scan_stamps_s_; }

 private:
  template <class Message>
  void Deliver(Topic<Message> topic, Message message) {
    constexpr double kLongestPauseS = 0.1;
    constexpr double kNewClockS = 2;
    constexpr int kMaxUnread = 100;  // Less than the buffers hold.
    behind_s_ += std::clamp(message.stamp_s - newest_s_, 0.0, kLongestPauseS);
    if (message.stamp_s > newest_s_ || message.stamp_s < newest_s_ - kNewClockS) {
      newest_s_ = message.stamp_s;
    }
    store_.Write(topic, std::move(message));
    if (++unread_ == kMaxUnread) CatchUp();
  }

  void CatchUp() {
    runner_.RunFor(std::max(behind_s_, kPlaybackCycleS));
    behind_s_ = 0;
    unread_ = 0;
  }

  BufferStore& store_;
  SteppedRunner& runner_;
  std::vector<double> scan_stamps_s_;
  double newest_s_ = 0;
  double behind_s_ = 0;
  int unread_ = 0;
};

// A robot carries on when a module fails. A map made so would only mislead. What a module
// states rather than throws, as that the map is too large, is the fault of the log.
void ThrowIfAnyFailed(ModuleSet& modules, const std::string& log_name) {
  for (ModuleSet::Entry& entry : modules.entries()) {
    const auto health = entry.meter.Report(modules.store().clock().NowS());
    if (health.failures > 0) throw std::runtime_error(health.fault);
    if (!entry.module->fault().empty()) throw InputError(log_name, entry.module->fault());
  }
}

}  // namespace

MappedLog MapLog(LogReader& log, const std::string& name, const Configuration& configuration,
                 const std::function<void()>& after_scan) {
  SteppedClock clock;
  BufferStore store(clock);
  ModuleSet modules(store);
  modules.Add<DeadReckoningModule>({.name = "dead_reckoning", .period_s = kPlaybackCycleS});
  Assembly assembly{.modules = modules, .live = false};
  for (const Part& mapper : configuration.mappers) mapper(assembly);
  if (store.Find(topics::kMap.name) == nullptr) throw InputError("mappers.main", "names no mapper");

  const ResultsGatherer gatherer(store);
  SteppedRunner runner(modules, clock);
  LogPlayer player(store, runner);
  while (std::optional<LogMessage> message = log.Next()) {
    std::visit(
        [&](auto& reading) {
          if (!IsSound(reading)) throw InputError(name, "holds a reading that is out of range");
          player.Play(std::move(reading));
        },
        *message);
    if (!std::holds_alternative<LaserScan>(*message)) continue;
    ThrowIfAnyFailed(modules, name);
    after_scan();
  }
  if (player.scan_stamps_s().empty()) throw InputError(name, "holds no laser scan");
  runner.Finish();
  ThrowIfAnyFailed(modules, name);

  MappedLog mapped{gatherer.Gather(name), *store.Latest(topics::kMapperStatus)};
  if (mapped.status.poor_matches == mapped.status.scans) {
    throw InputError(name, "none of its scans could be placed: this mapper needs odometry");
  }
  for (std::size_t i = 0; i < player.scan_stamps_s().size(); ++i) {
    mapped.results.trajectory.at(i).stamp_s = player.scan_stamps_s()[i];
  }
  return mapped;
}

}  // namespace kelpie
