#pragma once

#include <fstream>
#include <string>

#include <sys/resource.h>

namespace kelpie::test {

// While it lives, this process can allocate only so much more, and a process that it starts no more
// than the sum. Sanitizers reserve terabytes, so with them it does nothing.
class MemoryCap {
 public:
  explicit MemoryCap([[maybe_unused]] rlim_t megabytes) {
    getrlimit(RLIMIT_DATA, &before_);
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
    const rlimit cap{(UsedKilobytes() << 10) + (megabytes << 20), before_.rlim_max};
    setrlimit(RLIMIT_DATA, &cap);
#endif
  }
  ~MemoryCap() { setrlimit(RLIMIT_DATA, &before_); }
  MemoryCap(const MemoryCap&) = delete;
  MemoryCap& operator=(const MemoryCap&) = delete;

 private:
  static rlim_t UsedKilobytes() {
    std::ifstream status("/proc/self/status");
    std::string word;
    while (word != "VmData:" && status) status >> word;
    rlim_t kilobytes = 0;
    status >> kilobytes;
    return kilobytes;
  }

  rlimit before_{};
};

}  // namespace kelpie::test
