#include "sensors/logs/line_reader.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <span>
#include <system_error>
#include <utility>

#include <bzlib.h>
#include <fmt/core.h>
#include <zlib.h>

#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

constexpr std::size_t kTextBlockBytes = 1 << 16;
constexpr std::size_t kMaxLineBytes = 1 << 20;

}  // namespace

// The file's bytes, unpacked. A packed file may hold several streams, as pigz and pbzip2 write.
class LineReader::Source {
 public:
  explicit Source(const std::filesystem::path& path)
      : name_(path.string()), file_(std::fopen(path.c_str(), "rb"), std::fclose) {
    if (!file_) FailToRead();
    std::error_code no_size;  // A pipe has none.
    size_ = static_cast<double>(std::filesystem::file_size(path, no_size));
    ReadBlock();
    const std::string_view start(unread_.data(), unread_.size());
    if (start.starts_with("\x1F\x8B")) packing_ = Packing::gzip;
    if (start.starts_with("BZh")) packing_ = Packing::bzip2;
  }
  ~Source() { EndStream(); }
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;

  // Returns how much of `out` it filled: 0 only at the end.
  std::size_t Read(std::span<char> out) {
    for (;;) {
      const bool at_end = unread_.empty() && !ReadBlock();
      if (at_end && !in_stream_) return 0;
      if (const std::size_t count = Unpack(out)) return count;
      if (at_end && in_stream_) throw InputError(name_, "is cut short inside its compressed data");
    }
  }

  double Progress() const { return std::min(1.0, read_ / std::max(1.0, size_)); }

 private:
  enum class Packing { none, gzip, bzip2 };

  [[noreturn]] void FailToRead() const {
    throw InputError(name_, "cannot be read: " + std::generic_category().message(errno));
  }

  bool ReadBlock() {
    unread_ = {block_.data(), std::fread(block_.data(), 1, block_.size(), file_.get())};
    if (std::ferror(file_.get()) != 0) FailToRead();
    read_ += static_cast<double>(unread_.size());
    return !unread_.empty();
  }

  std::size_t Unpack(std::span<char> out) {
    if (packing_ == Packing::none) {
      const std::size_t count = std::min(out.size(), unread_.size());
      std::copy_n(unread_.begin(), count, out.begin());
      unread_ = unread_.subspan(count);
      return count;
    }
    const bool starting = !std::exchange(in_stream_, true);
    if (packing_ == Packing::gzip) {
      if (starting) inflateInit2(&gzip_, MAX_WBITS + 16);  // 16 asks for gzip's header.
      return Pump(
          gzip_, out,
          [](z_stream* stream) {
            const int status = inflate(stream, Z_NO_FLUSH);
            return status == Z_BUF_ERROR ? Z_OK : status;  // It only wants more input.
          },
          Z_STREAM_END);
    }
    if (starting) BZ2_bzDecompressInit(&bzip2_, 0, 0);
    return Pump(bzip2_, out, BZ2_bzDecompress, BZ_STREAM_END);
  }

  // The two libraries name their fields alike, and both return 0 while all is well.
  template <class Stream, class Step>
  std::size_t Pump(Stream& stream, std::span<char> out, Step step, int stream_end) {
    stream.next_in = reinterpret_cast<decltype(stream.next_in)>(unread_.data());
    stream.avail_in = unread_.size();
    stream.next_out = reinterpret_cast<decltype(stream.next_out)>(out.data());
    stream.avail_out = out.size();
    const int status = step(&stream);
    if (status != 0 && status != stream_end) throw InputError(name_, "has damaged compressed data");
    unread_ = unread_.last(stream.avail_in);
    const std::size_t count = out.size() - stream.avail_out;
    if (status == stream_end) EndStream();
    return count;
  }

  void EndStream() {
    if (!std::exchange(in_stream_, false)) return;
    packing_ == Packing::gzip ? inflateEnd(&gzip_) : BZ2_bzDecompressEnd(&bzip2_);
  }

  std::string name_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  double size_ = 0;
  double read_ = 0;
  std::string block_ = std::string(kTextBlockBytes, '\0');
  std::span<char> unread_;
  Packing packing_ = Packing::none;
  bool in_stream_ = false;
  z_stream gzip_{};
  bz_stream bzip2_{};
};

LineReader::LineReader(const std::filesystem::path& path)
    : name_(path.string()), source_(std::make_unique<Source>(path)), decoder_(name_) {}

LineReader::~LineReader() = default;

std::optional<std::string_view> LineReader::Next() {
  for (;;) {
    const std::string_view rest = std::string_view(text_).substr(next_);
    const std::string_view line = rest.substr(0, rest.find('\n'));
    if (line.size() > kMaxLineBytes) {
      throw InputError(fmt::format("{}:{}", name_, line_ + 1),
                       "is a line of over 1 MB, so no text");
    }
    if (line.size() < rest.size()) {
      next_ += line.size() + 1;
      ++line_;
      return line;
    }
    if (Refill()) continue;
    if (text_.empty()) return std::nullopt;
    unfinished_ = true;
    next_ = text_.size();
    ++line_;
    return text_;
  }
}

bool LineReader::Refill() {
  text_.erase(0, std::exchange(next_, 0));
  std::array<char, kTextBlockBytes> block;
  const std::size_t count = source_->Read(block);
  decoder_.Append({block.data(), count}, text_);
  return count > 0;
}

std::string LineReader::Where() const { return fmt::format("{}:{}", name_, line_); }

double LineReader::Progress() const { return source_->Progress(); }

}  // namespace kelpie
