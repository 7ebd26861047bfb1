#pragma once

#include "sensors/logs/log_reader.hpp"

namespace kelpie {

// Reads the FLASER or ROBOTLASER1 lines of a CARMEN log: plain, or compressed by gzip or bzip2.
// Each gives odometry and then a scan. The odometry is the laser's pose and the scan's mount is
// nil, so the path that is mapped is the laser's, as in the published references for such logs.
std::unique_ptr<LogReader> OpenCarmenLog(const std::filesystem::path& path);

}  // namespace kelpie
