#pragma once

#include <csignal>
#include <vector>

namespace kelpie {

// While this lives, a handler with SA_ONSTACK can run on this thread even after its stack has
// overflowed. That is what halts the base then.
class SignalStack {
 public:
  SignalStack() {
    const stack_t stack{.ss_sp = memory_.data(), .ss_size = memory_.size()};
    sigaltstack(&stack, &previous_);
  }
  ~SignalStack() { sigaltstack(&previous_, nullptr); }
  SignalStack(const SignalStack&) = delete;
  SignalStack& operator=(const SignalStack&) = delete;

 private:
  std::vector<char> memory_ = std::vector<char>(SIGSTKSZ);
  stack_t previous_{};
};

}  // namespace kelpie
