// Linux has no pseudo-terminal for I2C. Preloaded into a program, this serves its I2C transfers
// from the plain file that it has opened as the bus.

#include <cerrno>
#include <cstdarg>

#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "test/i2c_shim/register_file.hpp"

namespace kelpie::test {
namespace {

// A register's number, followed by values to write or by a second message that reads.
bool Transfer(int file, const i2c_rdwr_ioctl_data& transfer) {
  const i2c_msg& first = transfer.msgs[0];
  if (transfer.nmsgs == 1) {
    const int count = first.len - 1;
    return pwrite(file, first.buf + 1, count, WriteOffset(first.addr, first.buf[0])) == count;
  }
  const i2c_msg& reply = transfer.msgs[1];
  return pread(file, reply.buf, reply.len, ReadOffset(first.addr, first.buf[0])) == reply.len;
}

}  // namespace
}  // namespace kelpie::test

// NOLINTNEXTLINE(readability-identifier-naming): it replaces the C library's.
extern "C" int ioctl(int file, unsigned long request, ...) {
  va_list arguments;
  va_start(arguments, request);
  void* argument = va_arg(arguments, void*);
  va_end(arguments);

  struct stat status {};
  if (request != I2C_RDWR || fstat(file, &status) != 0 || !S_ISREG(status.st_mode)) {
    return static_cast<int>(syscall(SYS_ioctl, file, request, argument));
  }
  if (kelpie::test::Transfer(file, *static_cast<i2c_rdwr_ioctl_data*>(argument))) return 0;
  errno = ENXIO;
  return -1;
}
