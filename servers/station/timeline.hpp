#pragma once

#include <deque>
#include <string>

#include "schemas/messages/operator.hpp"

namespace kelpie {

// The latest switches of mode and behaviour. The station keeps them, so that a page which is opened
// late or loaded again shows them too.
class Timeline {
 public:
  // Returns whether it has changed.
  bool Add(const Status& status, double stamp_s);

  std::string ToJson() const;

 private:
  struct Switch {
    double stamp_s;
    Mode mode;
    std::string behavior;
    std::string reason;
  };

  std::deque<Switch> switches_;
};

}  // namespace kelpie
