#pragma once

#include <string>
#include <vector>

#include "buffers/link/keys.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

// Who may reach a server's buffers, and what they may write.
struct LinkOptions {
  std::string key_file;
  std::vector<Key> operators;
  std::vector<Key> watchers;
  std::vector<std::string> writable;
  // From the robot to the station and back. The drive level's own time-out comes on top.
  double joystick_expiry_s = 0.4;
  double command_expiry_s = 1;

  void Declare(Options options);
};

}  // namespace kelpie
