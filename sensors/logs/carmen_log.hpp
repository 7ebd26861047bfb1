#pragma once

#include "sensors/logs/log_reader.hpp"

namespace kelpie {

// Reads the FLASER or ROBOTLASER1 lines of a CARMEN log: plain, or compressed by gzip or bzip2.
// Each gives odometry and then a scan. The laser's mount is taken from the first line's two poses.
std::unique_ptr<LogReader> OpenCarmenLog(const std::filesystem::path& path);

}  // namespace kelpie
