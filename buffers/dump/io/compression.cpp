#include "buffers/dump/io/compression.hpp"

#include <algorithm>
#include <string>

#include <bzlib.h>
#include <libdeflate.h>
#include <lz4frame.h>
#include <zstd.h>

namespace kelpie {
namespace {

class Uncompressed final : public Decompressor {
 public:
  std::size_t Step(ByteView& input, std::span<std::uint8_t> output) override {
    const std::size_t count = std::min(input.size(), output.size());
    std::ranges::copy(input.first(count), output.begin());
    input = input.subspan(count);
    return count;
  }
};

class ZstdStream final : public Decompressor {
 public:
  std::size_t Step(ByteView& input, std::span<std::uint8_t> output) override {
    ZSTD_inBuffer in{input.data(), input.size(), 0};
    ZSTD_outBuffer out{output.data(), output.size(), 0};
    const std::size_t result = ZSTD_decompressStream(context_.get(), &out, &in);
    if (ZSTD_isError(result)) throw DamagedData(std::string("zstd: ") + ZSTD_getErrorName(result));
    input = input.subspan(in.pos);
    return out.pos;
  }

 private:
  std::shared_ptr<ZSTD_DCtx> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
};

class Lz4Stream final : public Decompressor {
 public:
  Lz4Stream() {
    LZ4F_dctx* context = nullptr;
    if (LZ4F_isError(LZ4F_createDecompressionContext(&context, LZ4F_VERSION))) {
      throw std::bad_alloc();
    }
    context_.reset(context, LZ4F_freeDecompressionContext);
  }

  std::size_t Step(ByteView& input, std::span<std::uint8_t> output) override {
    std::size_t used = input.size();
    std::size_t filled = output.size();
    const std::size_t result =
        LZ4F_decompress(context_.get(), output.data(), &filled, input.data(), &used, nullptr);
    if (LZ4F_isError(result)) throw DamagedData(std::string("lz4: ") + LZ4F_getErrorName(result));
    input = input.subspan(used);
    return filled;
  }

 private:
  std::shared_ptr<LZ4F_dctx> context_;
};

class Bz2Stream final : public Decompressor {
 public:
  Bz2Stream() {
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }
  ~Bz2Stream() override { BZ2_bzDecompressEnd(&stream_); }
  Bz2Stream(const Bz2Stream&) = delete;
  Bz2Stream& operator=(const Bz2Stream&) = delete;

  std::size_t Step(ByteView& input, std::span<std::uint8_t> output) override {
    if (ended_) return 0;
    stream_.next_in = const_cast<char*>(AsText(input).data());
    stream_.avail_in = input.size();
    stream_.next_out = reinterpret_cast<char*>(output.data());
    stream_.avail_out = output.size();
    const int result = BZ2_bzDecompress(&stream_);
    if (result < 0) throw DamagedData("bzip2: the data is corrupt");
    ended_ = result == BZ_STREAM_END;
    input = input.last(stream_.avail_in);
    return output.size() - stream_.avail_out;
  }

 private:
  bz_stream stream_{};
  bool ended_ = false;
};

}  // namespace

// libdeflate uses the processor's carry-less multiply, which zlib does not.
std::uint32_t Crc32(ByteView bytes, std::uint32_t crc) {
  return bytes.empty() ? crc : libdeflate_crc32(crc, bytes.data(), bytes.size());
}

std::unique_ptr<Decompressor> Decompressor::Make(std::string_view method) {
  if (method.empty() || method == "none") return std::make_unique<Uncompressed>();
  if (method == "zstd") return std::make_unique<ZstdStream>();
  if (method == "lz4") return std::make_unique<Lz4Stream>();
  if (method == "bz2") return std::make_unique<Bz2Stream>();
  throw DamagedData("its compression is none of zstd, lz4 and bz2");
}

void Decompressor::Feed(ByteView piece, const std::function<void(ByteView)>& take) {
  Bytes scratch(128 << 10);
  while (true) {
    const std::size_t before = piece.size();
    const std::size_t filled = Step(piece, scratch);
    if (filled == 0 && piece.size() == before) return;
    take(ByteView(scratch).first(filled));
  }
}

Bytes Decompress(std::string_view method, ByteView packed, std::uint64_t max_bytes) {
  if (max_bytes > kMaxBlockBytes) throw DamagedData("a chunk is larger than the limit of 256 MB");
  // A size that a file states is not trusted with memory: the data must earn its room. The spare
  // byte shows where it gives too much.
  constexpr std::uint64_t kLikelyRatio = 256;
  constexpr std::uint64_t kTrustedBytes = 16 << 20;
  Bytes bytes(std::min({max_bytes, kLikelyRatio * packed.size(), kTrustedBytes}) + 1);
  const std::unique_ptr<Decompressor> stream = Decompressor::Make(method);
  for (std::size_t size = 0;;) {
    const std::size_t before = packed.size();
    const std::size_t filled = stream->Step(packed, std::span(bytes).subspan(size));
    size += filled;
    if (size > max_bytes) throw DamagedData("it unpacks to more than it should");
    if (size == bytes.size()) {
      const std::uint64_t room = 3 * size < max_bytes ? 2 * size : max_bytes + 1;
      bytes.reserve(room);  // Left to itself, a vector would double.
      bytes.resize(room);
    }
    if (filled == 0 && packed.size() == before) {
      bytes.resize(size);
      return bytes;
    }
  }
}

ZstdCompressor::ZstdCompressor(Texture texture) : context_(ZSTD_createCCtx(), ZSTD_freeCCtx) {
  if (!context_) throw std::bad_alloc();
  ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_compressionLevel, 1);
  if (texture != Texture::noisy) return;
  // Three 16-bit pixels are the shortest repeat that pays, and they repeat often but far apart.
  ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_minMatch, 6);
  ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_hashLog, 15);
}

ByteView ZstdCompressor::Compress(ByteView bytes) {
  packed_.resize(std::max(packed_.size(), ZSTD_compressBound(bytes.size())));
  const std::size_t size =
      ZSTD_compress2(context_.get(), packed_.data(), packed_.size(), bytes.data(), bytes.size());
  if (ZSTD_isError(size)) throw std::runtime_error(std::string("zstd: ") + ZSTD_getErrorName(size));
  return ByteView(packed_).first(size);
}

}  // namespace kelpie
