#pragma once

#include <sys/types.h>

namespace kelpie::test {

// Where a plain file that stands in for an I2C bus holds a chip's registers. What is read from a
// register and what is written to it lie apart, as they do in many chips.
constexpr off_t ReadOffset(int chip, int first_register) { return 512 * chip + first_register; }
constexpr off_t WriteOffset(int chip, int to_register) {
  return ReadOffset(chip, 256 + to_register);
}

}  // namespace kelpie::test
