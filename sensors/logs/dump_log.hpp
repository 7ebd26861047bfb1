#pragma once

#include "buffers/dump/dump.hpp"
#include "sensors/logs/log_reader.hpp"

namespace kelpie {

// The scans and the dead reckoning of one of Kelpie's own dumps. Throws InputError.
std::unique_ptr<LogReader> ReadDumpLog(std::unique_ptr<Dump> dump);

}  // namespace kelpie
