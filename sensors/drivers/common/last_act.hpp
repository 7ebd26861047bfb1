#pragma once

#include <functional>

namespace kelpie {

// While this lives, `act` runs if the program calls exit() or a signal is about to end it, as after
// a crash. It runs on a sound thread of its own, so it may use locks and libraries, and it is given
// a second. A crash reporter that was installed before the first LastAct runs afterwards. Nothing
// can run after SIGKILL, or a stack overflow outside the modules.
class LastAct {
 public:
  explicit LastAct(std::function<void()> act);
  ~LastAct();
  LastAct(const LastAct&) = delete;
  LastAct& operator=(const LastAct&) = delete;

 private:
  std::function<void()> act_;
};

}  // namespace kelpie
