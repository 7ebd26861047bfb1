#include "servers/cli/interruption.hpp"

#include <atomic>
#include <chrono>
#include <csignal>
#include <thread>

namespace kelpie {
namespace {

std::atomic<bool> interrupted = false;

}  // namespace

void CatchInterruptions() {
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { interrupted = true; };
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGXCPU}) sigaction(signal, &action, nullptr);
  // A write to a closed pipe, or past the limit of a file's size, fails like any other.
  for (const int signal : {SIGPIPE, SIGXFSZ}) std::signal(signal, SIG_IGN);
}

bool Interrupted() { return interrupted; }

void WaitForInterruption() {
  while (!interrupted) std::this_thread::sleep_for(std::chrono::milliseconds(10));
}

}  // namespace kelpie
