#include "sensors/drivers/common/last_act.hpp"

#include <array>
#include <atomic>
#include <csignal>
#include <cstdlib>
#include <ctime>
#include <mutex>
#include <set>
#include <thread>

#include <semaphore.h>

namespace kelpie {
namespace {

constexpr std::array kFatalSignals{SIGSEGV, SIGBUS, SIGFPE,  SIGILL,  SIGABRT, SIGQUIT,
                                   SIGPIPE, SIGINT, SIGTERM, SIGHUP,  SIGXCPU, SIGXFSZ,
                                   SIGALRM, SIGSYS, SIGTRAP, SIGUSR1, SIGUSR2};

struct LastActs {
  std::mutex mutex;
  std::set<const std::function<void()>*> acts;
  sem_t wanted{};
  std::atomic<bool> done = false;
};

LastActs* last_acts = nullptr;  // Never freed: it is needed while the program ends.

// Safe in a signal handler.
void AwaitLastActs() {
  constexpr int kPatienceMs = 1000;
  sem_post(&last_acts->wanted);
  const timespec millisecond{.tv_nsec = 1'000'000};
  for (int i = 0; i < kPatienceMs && !last_acts->done; ++i) nanosleep(&millisecond, nullptr);
}

void PerformLastActs() {
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, nullptr);  // Or it might be made to wait for itself.
  while (sem_wait(&last_acts->wanted) != 0) {
  }
  const std::scoped_lock lock(last_acts->mutex);
  for (const std::function<void()>* act : last_acts->acts) (*act)();
  last_acts->done = true;
}

void PrepareLastActs() {
  last_acts = new LastActs;
  sem_init(&last_acts->wanted, 0, 0);
  std::thread(PerformLastActs).detach();
  std::atexit(AwaitLastActs);

  struct sigaction action {};
  action.sa_flags = SA_ONSTACK;
  action.sa_handler = [](int signal) {
    AwaitLastActs();
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  };
  for (const int signal : kFatalSignals) {
    // A signal that the program handles or ignores does not end it.
    struct sigaction present {};
    sigaction(signal, nullptr, &present);
    if (present.sa_handler == SIG_DFL) sigaction(signal, &action, nullptr);
  }
}

}  // namespace

LastAct::LastAct(std::function<void()> act) : act_(std::move(act)) {
  static std::once_flag prepared;
  std::call_once(prepared, PrepareLastActs);
  const std::scoped_lock lock(last_acts->mutex);
  last_acts->acts.insert(&act_);
}

LastAct::~LastAct() {
  const std::scoped_lock lock(last_acts->mutex);
  last_acts->acts.erase(&act_);
}

}  // namespace kelpie
