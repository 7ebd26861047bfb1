#pragma once

#include <string>
#include <utility>

namespace kelpie {

// An open file or socket, closed with this object.
class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  ~Descriptor();

  int get() const { return number_; }

 private:
  int number_;
};

// Opens a file of /dev for reading and writing without blocking. Throws DeviceFault.
Descriptor OpenDeviceFile(const std::string& path);

// Why a device's file failed with this errno, and what to do about it.
std::string ExplainDeviceError(const std::string& path, int error);

}  // namespace kelpie
