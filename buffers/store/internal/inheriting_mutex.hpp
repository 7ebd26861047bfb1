#pragma once

#include <pthread.h>

namespace kelpie {

// A mutex with priority inheritance, for all that a real-time thread shares with an ordinary one.
// With std::mutex, the drive cycle would wait as long as other work keeps the holder off a core.
class InheritingMutex {
 public:
  InheritingMutex();
  ~InheritingMutex() { pthread_mutex_destroy(&mutex_); }
  InheritingMutex(const InheritingMutex&) = delete;
  InheritingMutex& operator=(const InheritingMutex&) = delete;

  void lock() { pthread_mutex_lock(&mutex_); }
  void unlock() { pthread_mutex_unlock(&mutex_); }

 private:
  pthread_mutex_t mutex_{};
};

}  // namespace kelpie
