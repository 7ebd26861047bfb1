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

// These end the program even where it handles them: such a handler only reports the crash.
constexpr std::array kCrashSignals{SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
// These end it unless it handles or ignores them.
constexpr std::array kEndingSignals{SIGQUIT, SIGPIPE, SIGINT, SIGTERM, SIGHUP,  SIGXCPU,
                                    SIGXFSZ, SIGALRM, SIGSYS, SIGTRAP, SIGUSR1, SIGUSR2};

struct LastActs {
  std::mutex mutex;
  std::set<const std::function<void()>*> acts;
  sem_t wanted{};
  std::atomic<bool> done = false;
  std::array<struct sigaction, NSIG> earlier_actions{};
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

void EndBySignal(int signal, siginfo_t* info, void* context) {
  AwaitLastActs();
  const struct sigaction& earlier = last_acts->earlier_actions[signal];
  if (earlier.sa_handler != SIG_DFL && earlier.sa_handler != SIG_IGN) {
    if ((earlier.sa_flags & SA_SIGINFO) != 0) {
      earlier.sa_sigaction(signal, info, context);
    } else {
      earlier.sa_handler(signal);
    }
  }
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

void Intercept(int signal) {
  struct sigaction action {};
  action.sa_flags = SA_ONSTACK | SA_SIGINFO;
  action.sa_sigaction = EndBySignal;
  sigaction(signal, &action, &last_acts->earlier_actions[signal]);
}

void PrepareLastActs() {
  last_acts = new LastActs;
  sem_init(&last_acts->wanted, 0, 0);
  std::thread(PerformLastActs).detach();
  std::atexit(AwaitLastActs);

  for (const int signal : kCrashSignals) Intercept(signal);
  for (const int signal : kEndingSignals) {
    struct sigaction present {};
    sigaction(signal, nullptr, &present);
    if (present.sa_handler == SIG_DFL) Intercept(signal);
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
