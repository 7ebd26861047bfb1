#pragma once

#include <functional>

#include "mapping/exports/mission_results.hpp"
#include "schemas/messages/mappers.hpp"
#include "sensors/logs/log_reader.hpp"
#include "servers/robot/configuration.hpp"

namespace kelpie {

struct MappedLog {
  MissionResults results;  // The trajectory has a pose for each scan, with the log's own stamp.
  MapperStatus status;
};

// Plays a log to the configuration's main mapper, in the modules that the robot runs, stepped.
// `after_scan` is called once each scan has had its turn. Throws InputError.
MappedLog MapLog(LogReader& log, const std::string& name, const Configuration& configuration,
                 const std::function<void()>& after_scan);

}  // namespace kelpie
