#include "sensors/drivers/thermopile/i2c_bus.hpp"

#include <array>
#include <cerrno>
#include <span>

#include <fmt/core.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <sys/ioctl.h>

#include "sensors/drivers/common/device_fault.hpp"
#include "sensors/drivers/line/device_file.hpp"

namespace kelpie {
namespace {

class LinuxI2cBus final : public I2cBus {
 public:
  explicit LinuxI2cBus(std::string path) : path_(std::move(path)), file_(OpenDeviceFile(path_)) {}

  std::string Read(int chip, std::uint8_t first_register, std::size_t count) override {
    std::string bytes(count, '\0');
    std::array messages{
        Message(chip, 0, {&first_register, 1}),
        Message(chip, I2C_M_RD, {reinterpret_cast<std::uint8_t*>(bytes.data()), count})};
    Transfer(messages);
    return bytes;
  }

  void Write(int chip, std::uint8_t to_register, std::uint8_t value) override {
    std::array bytes{to_register, value};
    std::array messages{Message(chip, 0, bytes)};
    Transfer(messages);
  }

 private:
  static i2c_msg Message(int chip, std::uint16_t flags, std::span<std::uint8_t> bytes) {
    return {static_cast<std::uint16_t>(chip), flags, static_cast<std::uint16_t>(bytes.size()),
            bytes.data()};
  }

  void Transfer(std::span<i2c_msg> messages) const {
    i2c_rdwr_ioctl_data transfer{messages.data(), static_cast<std::uint32_t>(messages.size())};
    if (ioctl(file_.get(), I2C_RDWR, &transfer) >= 0) return;
    if (errno == ENOTTY || errno == EOPNOTSUPP) {
      throw DeviceFault(path_ + " is no I2C bus: correct the address");
    }
    throw DeviceFault(fmt::format("nothing answers at {:#04x} on {}: check the wires and `chips`",
                                  messages[0].addr, path_));
  }

  std::string path_;
  Descriptor file_;
};

}  // namespace

std::unique_ptr<I2cBus> OpenI2cBus(const std::string& path) {
  return std::make_unique<LinuxI2cBus>(path);
}

}  // namespace kelpie
