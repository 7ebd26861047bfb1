#include "sensors/logs/dump_log.hpp"

#include <algorithm>

#include "schemas/messages/terrain.hpp"
#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

std::string_view ScansOf(const Dump& dump) {
  const bool is_levelled = std::ranges::count(dump.AllNames(), topics::kLevelScan.name) > 0;
  return is_levelled ? topics::kLevelScan.name : topics::kScan.name;
}

// Dead reckoning has the gyro in it already, and unlike odometry it runs on across a resumption.
class DumpLog final : public LogReader {
 public:
  explicit DumpLog(std::unique_ptr<Dump> dump)
      : dump_(std::move(dump)),
        writes_(dump_->Read({ScansOf(*dump_), topics::kDeadReckoning.name})),
        time_s_(dump_->start_s()) {}

  std::optional<LogMessage> Next() override {
    while (const std::optional<RecordedWrite> write = writes_.Next()) {
      time_s_ = write->time_s;
      if (const Sample<LaserScan> scan = write->As<LaserScan>()) return *scan;
      if (const Sample<Odometry> odometry = write->As<Odometry>()) return *odometry;
    }
    return std::nullopt;
  }

  double Progress() const override {
    return (time_s_ - dump_->start_s()) / std::max(1e-9, dump_->end_s() - dump_->start_s());
  }

 private:
  std::unique_ptr<Dump> dump_;
  Dump::Stream writes_;
  double time_s_;
};

}  // namespace

std::unique_ptr<LogReader> ReadDumpLog(std::unique_ptr<Dump> dump) {
  if (std::ranges::count(dump->AllNames(), topics::kScan.name) == 0) {
    throw InputError(dump->path(), "holds no scan");
  }
  return std::make_unique<DumpLog>(std::move(dump));
}

}  // namespace kelpie
