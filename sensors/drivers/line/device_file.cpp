#include "sensors/drivers/line/device_file.hpp"

#include <array>
#include <cerrno>
#include <filesystem>
#include <set>
#include <system_error>

#include <fcntl.h>
#include <fmt/format.h>
#include <grp.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sensors/drivers/common/device_fault.hpp"

namespace kelpie {
namespace {

// The devices that the user may have meant: those in the same folder whose names begin alike, or
// all of a folder that lists devices by name.
std::string ListAlternatives(const std::filesystem::path& path) {
  constexpr std::size_t kAlikeLetters = 4;
  const bool lists_names = path.parent_path().filename().string().starts_with("by-");
  const std::string stem = lists_names ? "" : path.filename().string().substr(0, kAlikeLetters);
  std::set<std::string> names;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(path.parent_path(), error)) {
    const std::string name = entry.path().filename();
    if (name.starts_with(stem) && entry.is_character_file(error)) names.insert(name);
  }
  return names.empty() ? "" : fmt::format(" (that folder has {})", fmt::join(names, ", "));
}

std::string AdviseOnPermission(const std::string& path) {
  struct stat file {};
  group entry{};
  group* found = nullptr;
  std::array<char, 4096> text{};
  if (stat(path.c_str(), &file) == 0 && file.st_gid != 0 && (file.st_mode & S_IWGRP) != 0) {
    getgrgid_r(file.st_gid, &entry, text.data(), text.size(), &found);
  }
  if (found == nullptr) return "give it a group that you are in, by a udev rule";
  return fmt::format("run `sudo adduser $USER {}` and log in again", found->gr_name);
}

}  // namespace

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

Descriptor OpenDeviceFile(const std::string& path) {
  const int number = open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  if (number < 0) throw DeviceFault(ExplainDeviceError(path, errno));
  return Descriptor(number);
}

std::string ExplainDeviceError(const std::string& path, int error) {
  switch (error) {
    case ENOENT:
      return fmt::format("{} does not exist: plug the device in, or correct its address{}", path,
                         ListAlternatives(path));
    case EACCES:
    case EPERM:
      return fmt::format("no permission to open {}: {}", path, AdviseOnPermission(path));
    case EBUSY:
    case EWOULDBLOCK:
      return path + " is in use: end the program that has it, or give each device its own port";
    case EIO:
    case ENXIO:
    case ENODEV:
      return path + " has gone: check the cable and the power";
    default:
      return fmt::format("{}: {}", path, std::generic_category().message(error));
  }
}

}  // namespace kelpie
