#pragma once

#include <cstdint>
#include <memory>
#include <string>

namespace kelpie {

// The registers of the chips on one I2C bus. All methods throw DeviceFault.
class I2cBus {
 public:
  virtual ~I2cBus() = default;

  virtual std::string Read(int chip, std::uint8_t first_register, std::size_t count) = 0;
  virtual void Write(int chip, std::uint8_t to_register, std::uint8_t value) = 0;
};

// `path` is like /dev/i2c-1. Throws DeviceFault.
std::unique_ptr<I2cBus> OpenI2cBus(const std::string& path);

}  // namespace kelpie
