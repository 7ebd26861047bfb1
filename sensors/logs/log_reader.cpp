#include "sensors/logs/log_reader.hpp"

#include "schemas/support/input_error.hpp"
#include "sensors/logs/bag_log.hpp"
#include "sensors/logs/carmen_log.hpp"
#include "sensors/logs/dump_log.hpp"

namespace kelpie {
namespace {

namespace fs = std::filesystem;

bool IsMcapFile(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored) && InputFile(path).HasAt(0, mcap::kMagic);
}

void RejectChoices(const fs::path& path, const BagChoices& choices) {
  if (choices == BagChoices{}) return;
  throw InputError(path, "is no ROS bag, so --scan, --odometry, --imu and --mount do not apply");
}

}  // namespace

std::unique_ptr<LogReader> OpenLog(const fs::path& path, const BagChoices& choices) {
  const fs::path file = IsMcapFile(path / kDumpFileName) ? path / kDumpFileName : path;
  if (IsMcapFile(file)) {
    auto reader = std::make_unique<mcap::Reader>(file);
    if (!Dump::IsDump(*reader))
      return ReadBagLog(ros::OpenMcapBag(std::move(reader)), choices, file);
    RejectChoices(file, choices);
    return ReadDumpLog(std::make_unique<Dump>(std::move(reader)));
  }
  if (auto bag = ros::OpenBag(path)) return ReadBagLog(std::move(bag), choices, path);
  // CARMEN has no signature, so it is last.
  std::unique_ptr<LogReader> log = OpenCarmenLog(path);
  RejectChoices(path, choices);
  return log;
}

}  // namespace kelpie
