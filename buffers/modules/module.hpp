#pragma once

#include <string>
#include <utility>

#include "buffers/modules/ports.hpp"

namespace kelpie {

// The thin glue that reads buffers, calls an algorithm and writes buffers, once per cycle. Its
// constructor takes `Ports&` first, and opens there all that it will read and write.
class Module {
 public:
  virtual ~Module() = default;

  // What it throws is counted and shown in the `health` buffer, and the next cycle runs as usual.
  virtual void Cycle(double now_s) = 0;

  // After the last cycle: the moment to halt a motor or publish a final result.
  virtual void Finish(double /*now_s*/) {}

  // What the module knows to be wrong although it works, as that its device is silent. Empty where
  // all is well. The runner shows it in `health` after each cycle.
  const std::string& fault() const { return fault_; }

 protected:
  void set_fault(std::string fault) { fault_ = std::move(fault); }

 private:
  std::string fault_;
};

}  // namespace kelpie
