#pragma once

#include <optional>

#include "schemas/messages/coverage.hpp"
#include "schemas/messages/findings.hpp"
#include "schemas/messages/hierarchy.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

struct GazeOptions {
  enum class Policy { active, sweep, ahead };

  Policy policy = Policy::active;
  double verify_range_m = 2.5;  // Not an option of its own: the victim model has it.

  void Declare(Options options);
};

struct GazeInputs {
  const HeadState& head;
  Pose2 robot;
  const Grid& map;
  const Victims& victims;
  const Outlook* outlook = nullptr;
  std::optional<Vec3> inspected;  // The possible victim that the robot has stopped at.
};

// Points the head while the robot drives, after Hector's section 5.1: at a possible victim who is
// near enough to verify, or else at the most unsearched wall for the least turning.
class GazePlanner {
 public:
  explicit GazePlanner(const GazeOptions& options) : options_(options) {}

  HeadCommand Choose(const GazeInputs& inputs);

 private:
  std::optional<HeadCommand> AtLead(const GazeInputs& inputs);
  HeadCommand Sweep(const HeadState& head);

  GazeOptions options_;
  double sweep_side_ = 1;
  std::uint32_t lead_id_ = 0;
  double lead_since_s_ = 0;
};

}  // namespace kelpie
