#pragma once

#include <functional>
#include <string>

#include "buffers/link/buffer_client.hpp"
#include "servers/robot/configuration.hpp"

namespace kelpie {

// Runs the parts that the configuration gives to `process`, on the buffers of the robot that
// `link` reaches, until `should_end`. It waits for that robot for as long as it takes. Throws
// InputError where no part names the process.
void RunSideProcess(const Configuration& configuration, const std::string& process,
                    const ClientOptions& link, const std::function<bool()>& should_end);

}  // namespace kelpie
