#include <array>
#include <cerrno>
#include <chrono>
#include <thread>

// The kernel's own termios, since the C library's cannot set rates such as 250000 and 256000.
#include <asm/termbits.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "sensors/drivers/common/device_fault.hpp"
#include "sensors/drivers/line/device_file.hpp"
#include "sensors/drivers/line/port.hpp"

namespace kelpie {
namespace {

class SerialPort final : public Port {
 public:
  SerialPort(std::string path, int stop_bits)
      : path_(std::move(path)), file_(OpenDeviceFile(path_)) {
    if (ioctl(file_.get(), TCGETS2, &settings_) != 0) {
      throw DeviceFault(path_ + " is no serial port: correct the address");
    }
    if (flock(file_.get(), LOCK_EX | LOCK_NB) != 0) Fail(errno);
    settings_.c_iflag = IGNBRK;
    settings_.c_oflag = 0;
    settings_.c_lflag = 0;
    settings_.c_cflag = BOTHER | CS8 | CREAD | CLOCAL | (stop_bits == 2 ? CSTOPB : 0);
    settings_.c_cc[VMIN] = 1;  // So that reading nothing means a hang-up.
    settings_.c_cc[VTIME] = 0;
  }

  // The last bytes may be an order to stop, so they are given time. close() alone would wait 30 s
  // for an adapter that is stuck.
  ~SerialPort() override {
    constexpr int kPatienceMs = 200;
    int unsent = 0;
    for (int i = 0; i < kPatienceMs; ++i) {
      if (ioctl(file_.get(), TIOCOUTQ, &unsent) != 0 || unsent == 0) return;
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    ioctl(file_.get(), TCFLSH, TCOFLUSH);
  }

  std::string Read() override {
    constexpr std::size_t kMostBytes = 1 << 16;
    std::string bytes;
    std::array<char, 4096> chunk;
    while (bytes.size() < kMostBytes) {
      const ssize_t count = read(file_.get(), chunk.data(), chunk.size());
      if (count < 0 && (errno == EAGAIN || errno == EINTR)) break;
      if (count <= 0) Fail(count == 0 ? EIO : errno);
      bytes.append(chunk.data(), count);
    }
    return bytes;
  }

  void Write(std::string_view bytes) override {
    const ssize_t count = write(file_.get(), bytes.data(), bytes.size());
    if (count < 0 && errno != EAGAIN) Fail(errno);
    if (count != std::ssize(bytes)) throw DeviceFault(path_ + " takes no more bytes: replug it");
  }

  bool IsSerial() const override { return true; }

  // An adapter that cannot make a rate stays at another, and the search moves on.
  void SetBaud(int baud) override {
    settings_.c_ispeed = settings_.c_ospeed = baud;
    if (ioctl(file_.get(), TCSETS2, &settings_) != 0 && errno != EINVAL) Fail(errno);
    ioctl(file_.get(), TCFLSH, TCIFLUSH);
  }

  // Some ports have no such wire, which is no fault.
  void SetDtr(bool raised) override {
    const int wire = TIOCM_DTR;
    ioctl(file_.get(), raised ? TIOCMBIS : TIOCMBIC, &wire);
  }

 private:
  [[noreturn]] void Fail(int error) const { throw DeviceFault(ExplainDeviceError(path_, error)); }

  std::string path_;
  Descriptor file_;
  termios2 settings_{};
};

}  // namespace

std::unique_ptr<Port> OpenSerialPort(const std::string& path, int stop_bits) {
  return std::make_unique<SerialPort>(path, stop_bits);
}

}  // namespace kelpie
