#pragma once

#include <optional>
#include <string>

#include "servers/station/pad_mapping.hpp"

namespace kelpie {

// The first game pad that is plugged in, through SDL. One thread uses it, and one exists at a time.
class Pad {
 public:
  // Throws InputError where SDL does not take one of the mapping's lines.
  explicit Pad(PadMapping mapping);
  ~Pad();
  Pad(const Pad&) = delete;
  Pad& operator=(const Pad&) = delete;

  // Empty where there is none, and at least once between one pad and the next.
  std::optional<PadCommands> Read();

  // Empty where there is none.
  const std::string& name() const { return name_; }

 private:
  void OpenFirst();

  const PadMapping mapping_;
  int instance_ = -1;  // SDL's number for the open pad.
  std::string name_;
  bool has_warned_ = false;
};

}  // namespace kelpie
