#pragma once

#include <memory>

#include "buffers/dump/io/compression.hpp"
#include "buffers/dump/io/output_file.hpp"
#include "buffers/dump/io/spool.hpp"
#include "buffers/dump/mcap/records.hpp"

namespace kelpie::mcap {

// A chunk in the making.
class ChunkDraft {
 public:
  ChunkDraft() = default;
  explicit ChunkDraft(Texture texture) : compressor_(texture) {}

  void Add(const Message& message);

 private:
  friend class Writer;

  // Appends the chunk and its indexes to `out`, which will lie at `out_offset` in the file, and
  // counts them. The draft is then empty.
  ChunkIndex MoveInto(Bytes& out, std::uint64_t out_offset, Statistics& statistics);

  ZstdCompressor compressor_;
  Bytes records_;
  std::map<std::uint16_t, MessageIndex> indexes_;
};

// Writes an indexed MCAP file of zstd chunks, with every CRC. Where the file throws, whatever was
// being written is dropped whole, and the writer can go on.
class Writer {
 public:
  Writer(std::unique_ptr<OutputFile> file, const Header& header);

  // These choose the id, and return it. `draft` is the chunk that will use it first.
  std::uint16_t AddSchema(Schema schema, ChunkDraft& draft);
  std::uint16_t AddChannel(Channel channel, ChunkDraft& draft);

  // Writes all of these chunks or none, the last one first, and empties the drafts in either case.
  void Write(std::span<ChunkDraft> drafts);

  void Write(const Metadata& metadata);
  void Write(const Attachment& attachment);

  void Sync() { file_->Sync(); }

  // Writes the index. A file that is never closed reads as one cut off.
  void Close();

  std::uint64_t size() const { return size_; }

 private:
  void Append(ByteView bytes);
  void AddToSummary(const auto& record);
  void Define(const auto& record, ChunkDraft& draft);

  std::unique_ptr<OutputFile> file_;
  std::uint64_t size_ = 0;
  std::uint32_t crc_ = 0;

  Bytes unwritten_definitions_;
  Bytes scratch_;

  Statistics statistics_;
  std::map<std::uint8_t, Spool> summary_;  // Encoded records, by opcode.
};

}  // namespace kelpie::mcap
