#pragma once

#include <cstdlib>
#include <string>

#include <sys/resource.h>

namespace kelpie::test {

// From now on a child's crash leaves no core file and no sanitizer's report.
inline void ExpectCrash() {
  const rlimit no_core{};
  setrlimit(RLIMIT_CORE, &no_core);
  for (const char* variable : {"ASAN_OPTIONS", "TSAN_OPTIONS"}) {
    const char* options = std::getenv(variable);
    setenv(variable, (std::string(options != nullptr ? options : "") + " handle_segv=0").c_str(),
           1);
  }
}

}  // namespace kelpie::test
