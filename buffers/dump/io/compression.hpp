#pragma once

#include <functional>
#include <memory>

#include "buffers/dump/io/byte_reader.hpp"
#include "schemas/messages/message_type.hpp"

struct ZSTD_CCtx_s;

namespace kelpie {

// No record or chunk of a sane recording is larger. It bounds what a damaged size can cost.
inline constexpr std::uint64_t kMaxBlockBytes = 256 << 20;

// Chunks that overlap in time are held together, to put their messages in order. A stamp of zero in
// each would make that the whole recording, so past this the order gives way.
inline constexpr std::uint64_t kMaxHeldBytes = 128 << 20;

inline constexpr std::string_view kZstdMagic = "\x28\xB5\x2F\xFD";

// zlib's CRC-32, continued from `crc`.
std::uint32_t Crc32(ByteView bytes, std::uint32_t crc = 0);

// Unpacks a stream piece by piece. Throws DamagedData.
class Decompressor {
 public:
  // `method` is "zstd", "lz4" (the frame format), "bz2", or "none" or empty.
  static std::unique_ptr<Decompressor> Make(std::string_view method);
  virtual ~Decompressor() = default;

  // Calls `take` with all that this piece of the stream gives.
  void Feed(ByteView piece, const std::function<void(ByteView)>& take);

  // Shortens `input` by what it has used, and returns how much of `output` it has filled.
  virtual std::size_t Step(ByteView& input, std::span<std::uint8_t> output) = 0;
};

// All that `packed` gives, which is less than it should be where the stream is cut off. Throws
// DamagedData, also where that is more than `max_bytes`, or that more than kMaxBlockBytes.
Bytes Decompress(std::string_view method, ByteView packed, std::uint64_t max_bytes);

// What the bytes are like, which decides how they are best packed.
enum class Texture {
  repetitive,
  noisy,  // A camera's pixels.
};

class ZstdCompressor {
 public:
  explicit ZstdCompressor(Texture texture = Texture::repetitive);

  // Valid until the next call.
  ByteView Compress(ByteView bytes);

 private:
  std::shared_ptr<ZSTD_CCtx_s> context_;
  Bytes packed_;
};

}  // namespace kelpie
