#include "sensors/drivers/camera/child_process.hpp"

#include <csignal>
#include <system_error>
#include <thread>

#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace kelpie {

ChildProcess::ChildProcess(std::vector<std::string> words) {
  std::vector<char*> argv;
  argv.reserve(words.size() + 1);
  for (std::string& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);

  // It inherits none of our ports, cannot print among our results, and gets no Ctrl-C meant for us.
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, STDERR_FILENO, STDOUT_FILENO);
  posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
  const int error = posix_spawn(&id_, argv[0], &files, &attributes, argv.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  if (error != 0) throw std::system_error(error, std::generic_category(), words[0]);
}

// A process that is stuck in the kernel may take long to die, so it is not waited for here.
ChildProcess::~ChildProcess() {
  if (Ending()) return;
  kill(id_, SIGKILL);
  std::thread([id = id_] { waitpid(id, nullptr, 0); }).detach();
}

std::optional<std::string> ChildProcess::Ending() {
  int status = 0;
  if (!ending_ && waitpid(id_, &status, WNOHANG) != 0) {
    ending_ = WIFSIGNALED(status) ? fmt::format("by signal {}", WTERMSIG(status))
                                  : fmt::format("with status {}", WEXITSTATUS(status));
  }
  return ending_;
}

}  // namespace kelpie
