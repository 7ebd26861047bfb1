#include "buffers/dump/io/output_file.hpp"

#include <cerrno>
#include <system_error>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

// A new file survives a power cut only once its folder's entry does.
void SyncFolderOf(const std::filesystem::path& path) {
  const int folder =
      open(std::filesystem::absolute(path).parent_path().c_str(), O_RDONLY | O_CLOEXEC);
  if (folder < 0) return;
  fsync(folder);
  close(folder);
}

class DiskFile final : public OutputFile {
 public:
  explicit DiskFile(const std::filesystem::path& path)
      : descriptor_(open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0) {
      throw InputError(path, "cannot be made: " + std::generic_category().message(errno));
    }
    flock(descriptor_, LOCK_EX);
    SyncFolderOf(path);
  }
  ~DiskFile() override { close(descriptor_); }
  DiskFile(const DiskFile&) = delete;
  DiskFile& operator=(const DiskFile&) = delete;

  void Append(ByteView bytes) override {
    for (std::size_t done = 0; done < bytes.size();) {
      const ssize_t put = pwrite(descriptor_, &bytes[done], bytes.size() - done, size_ + done);
      if (put >= 0) {
        done += put;
      } else if (const int error = errno; error != EINTR) {
        // Should this fail too, the next append overwrites what is left.
        std::ignore = ftruncate(descriptor_, size_);
        throw std::system_error(error, std::generic_category());
      }
    }
    size_ += std::ssize(bytes);
  }

  void Sync() override {
    if (fdatasync(descriptor_) != 0) throw std::system_error(errno, std::generic_category());
  }

 private:
  int descriptor_;
  off_t size_ = 0;
};

}  // namespace

std::unique_ptr<OutputFile> CreateOutputFile(const std::filesystem::path& path) {
  return std::make_unique<DiskFile>(path);
}

void RenameDurably(const std::filesystem::path& from, const std::filesystem::path& to) {
  std::filesystem::rename(from, to);
  SyncFolderOf(to);
}

bool IsBeingWritten(const std::filesystem::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0) return false;
  const bool locked = flock(descriptor, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  close(descriptor);
  return locked;
}

}  // namespace kelpie
