#include "test/support/process.hpp"

#include <chrono>
#include <csignal>
#include <thread>

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "test/support/locations.hpp"

namespace kelpie::test {

Process::Process(std::vector<std::string> words) {
  std::vector<char*> argv;
  argv.reserve(words.size() + 1);
  for (std::string& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);
  const int out = open(scratch_.Write(".stdout", "").c_str(), O_WRONLY | O_CLOEXEC);
  const int err = open(scratch_.Write(".stderr", "").c_str(), O_WRONLY | O_CLOEXEC);

  id_ = fork();
  if (id_ == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(out, STDOUT_FILENO);
    dup2(err, STDERR_FILENO);
    if (chdir(scratch_.path().c_str()) == 0) execvp(argv[0], argv.data());
    _exit(127);
  }
  close(out);
  close(err);
  if (id_ < 0) throw std::runtime_error("cannot start " + words[0]);
}

Process::~Process() {
  if (id_ <= 0) return;
  Signal(SIGKILL);
  waitpid(id_, nullptr, 0);
}

void Process::Signal(int signal) const {
  if (id_ > 0) kill(id_, signal);
}

Outcome Process::Wait(double timeout_s) {
  int status = 0;
  rusage usage{};
  if (!Eventually([&] { return wait4(id_, &status, WNOHANG, &usage) == id_; }, timeout_s)) {
    throw std::runtime_error("the process did not end; it said: " + Err());
  }
  id_ = 0;
  const auto seconds = [](timeval time) { return time.tv_sec + 1e-6 * time.tv_usec; };
  return {.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          .out = Out(),
          .err = Err(),
          .cpu_s = seconds(usage.ru_utime) + seconds(usage.ru_stime),
          .peak_memory_mb = usage.ru_maxrss / 1024.0};
}

std::vector<std::string> Kelpie(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), ProgramPath());
  return arguments;
}

bool Eventually(const std::function<bool()>& condition, double timeout_s) {
  using std::chrono::steady_clock;
  const auto deadline = steady_clock::now() + std::chrono::duration<double>(timeout_s);
  while (!condition()) {
    if (steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  return true;
}

}  // namespace kelpie::test
