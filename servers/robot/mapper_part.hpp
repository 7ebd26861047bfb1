#pragma once

#include "mapping/mapping_thread.hpp"
#include "servers/robot/part.hpp"

namespace kelpie {

// The robot obeys the mapper named `main`. Any other runs beside it, for comparison.
template <Mapper Kind>
Part MapperPart(const std::string& name, Options options) {
  const bool is_main = name == "main";
  MappingOptions mapping{.prefix = is_main ? "" : name + "/"};
  mapping.Declare(options);
  typename Kind::Config config;
  config.Declare(options);
  return [=](Assembly& robot) {
    if (!robot.live && !is_main) return;
    MappingOptions fitted = mapping;
    fitted.live = robot.live;
    fitted.levelled = robot.live;
    robot.modules.Add<MappingThread<Kind>>(
        {.name = mapping.prefix + "mapper", .period_s = 0.02, .work_s = 0.005}, fitted, config);
  };
}

}  // namespace kelpie
