#pragma once

#include <span>
#include <string>
#include <string_view>

namespace kelpie {

// One way in which something goes wrong during a mission.
struct Fault {
  enum class Source {
    device,  // `kind` is that of its `fault` option.
    module,  // `kind` is "stall" or "throw".
    link,    // `kind` is the policy of `drive.on_link_loss`.
    disk,
  };
  enum class Duty { carry_on, stop };

  Source source;
  std::string_view part;
  std::string_view kind;
  Duty duty;
  std::string_view named_by;  // Words by which the status names it.

  std::string Label() const { return std::string(part) + ' ' + std::string(kind); }
};

// Those of the default robot.
std::span<const Fault> AllFaults();

}  // namespace kelpie
