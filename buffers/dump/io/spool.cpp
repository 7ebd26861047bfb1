#include "buffers/dump/io/spool.hpp"

#include <algorithm>
#include <system_error>

#include <unistd.h>

namespace kelpie {
namespace {

constexpr std::uint64_t kSpoolPieceBytes = 64 << 10;

}  // namespace

void Spool::Append(ByteView bytes) {
  recent_.insert(recent_.end(), bytes.begin(), bytes.end());
  if (is_full_ || recent_.size() < kSpoolPieceBytes) return;
  if (!file_) file_.reset(std::tmpfile());
  is_full_ =
      !file_ || write(fileno(file_.get()), recent_.data(), recent_.size()) != std::ssize(recent_);
  if (is_full_) return;
  filed_bytes_ += recent_.size();
  recent_.clear();
}

void Spool::Read(const std::function<void(ByteView)>& take) const {
  Bytes piece;
  for (std::uint64_t offset = 0; offset < filed_bytes_; offset += piece.size()) {
    piece.resize(std::min(kSpoolPieceBytes, filed_bytes_ - offset));
    if (pread(fileno(file_.get()), piece.data(), piece.size(), static_cast<off_t>(offset)) !=
        std::ssize(piece)) {
      throw std::system_error(make_error_code(std::errc::io_error), "the temporary file");
    }
    take(piece);
  }
  take(recent_);
}

}  // namespace kelpie
