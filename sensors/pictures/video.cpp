#include "sensors/pictures/video.hpp"

#include <array>
#include <cstdio>
#include <sstream>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

// A running ffmpeg that writes the frames as PGM pictures, one after the other.
class FrameStream {
 public:
  explicit FrameStream(const std::filesystem::path& path) {
    std::vector<std::string> words{
        "ffmpeg", "-nostdin", "-loglevel", "error",      "-i",       "file:" + path.string(),
        "-vsync", "0",        "-f",        "image2pipe", "-pix_fmt", "gray",
        "-c:v",   "pgm",      "-"};
    std::vector<char*> arguments(words.size() + 1);
    std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });

    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category());
    frames_.reset(fdopen(ends[0], "rb"));
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    const int error = posix_spawnp(&child_, "ffmpeg", &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    if (error != 0) {
      throw InputError(path, "is a video, and reading one needs the program ffmpeg: install it");
    }
  }

  ~FrameStream() { Finish(); }
  FrameStream(const FrameStream&) = delete;
  FrameStream& operator=(const FrameStream&) = delete;

  bool Next(Raster& frame) {
    if (Line() != "P5\n") return false;
    if (!(std::istringstream(Line()) >> frame.width >> frame.height) || Line() != "255\n") {
      return false;
    }
    frame.bytes.resize(static_cast<std::size_t>(frame.width) * frame.height);
    return std::fread(frame.bytes.data(), frame.bytes.size(), 1, frames_.get()) == 1;
  }

  // Returns whether ffmpeg succeeded. Closing the pipe ends one that has more to write.
  bool Finish() {
    frames_.reset();
    int status = 0;
    return child_ != 0 && waitpid(std::exchange(child_, 0), &status, 0) > 0 && status == 0;
  }

 private:
  std::string Line() {
    std::array<char, 32> line{};
    return std::fgets(line.data(), line.size(), frames_.get()) != nullptr ? line.data() : "";
  }

  pid_t child_ = 0;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> frames_{nullptr, std::fclose};
};

}  // namespace

void ReadVideo(const std::filesystem::path& path, const std::function<void(const Raster&)>& take) {
  FrameStream stream(path);
  for (Raster frame; stream.Next(frame);) take(frame);
  if (!stream.Finish()) throw InputError(path, "is a video that ffmpeg cannot read");
}

}  // namespace kelpie
