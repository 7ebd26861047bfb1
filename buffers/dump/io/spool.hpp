#pragma once

#include <cstdio>
#include <functional>
#include <memory>

#include "buffers/dump/io/byte_reader.hpp"
#include "schemas/messages/message_type.hpp"

namespace kelpie {

// Bytes that pile up for hours and are read once. They wait in a nameless temporary file, or in
// memory where there is no room for one.
class Spool {
 public:
  void Append(ByteView bytes);

  std::uint64_t size() const { return filed_bytes_ + recent_.size(); }

  // Gives all the bytes, piece by piece. Throws std::system_error.
  void Read(const std::function<void(ByteView)>& take) const;

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
  std::uint64_t filed_bytes_ = 0;
  Bytes recent_;
  bool is_full_ = false;
};

}  // namespace kelpie
