#pragma once

#include <stdexcept>
#include <string>

namespace kelpie {

// Something that the user gave us is wrong. The program prints the message and exits with status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;

  // `where` is a file, "file:line" or a flag.
  InputError(const std::string& where, const std::string& cause)
      : std::runtime_error(where + ": " + cause) {}
};

}  // namespace kelpie
