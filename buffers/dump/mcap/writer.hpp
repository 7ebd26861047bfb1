#pragma once

#include <memory>

#include "buffers/dump/io/compression.hpp"
#include "buffers/dump/io/output_file.hpp"
#include "buffers/dump/mcap/records.hpp"

namespace kelpie::mcap {

// Writes an indexed MCAP file of zstd chunks, with every CRC. Where the file throws, whatever was
// being written is dropped whole, and the writer can go on.
class Writer {
 public:
  Writer(std::unique_ptr<OutputFile> file, const Header& header);

  // These choose the id, and return it.
  std::uint16_t AddSchema(Schema schema);
  std::uint16_t AddChannel(Channel channel);

  // Adds to the open chunk, which stays in memory until EndChunk().
  void Add(const Message& message);
  void EndChunk();

  void Write(const Metadata& metadata);
  void Write(const Attachment& attachment);

  void Sync() { file_->Sync(); }

  // Ends the open chunk and writes the index. A file that is never closed reads as one cut off.
  void Close();

  std::uint64_t size() const { return size_; }

 private:
  void Append(ByteView bytes);
  void Define(const auto& record);

  std::unique_ptr<OutputFile> file_;
  std::uint64_t size_ = 0;
  std::uint32_t crc_ = 0;

  ZstdCompressor compressor_;
  Bytes unwritten_definitions_;
  Bytes chunk_;
  std::map<std::uint16_t, MessageIndex> chunk_messages_;
  Bytes scratch_;

  Statistics statistics_;
  std::map<std::uint8_t, Bytes> summary_;  // Encoded records, by opcode.
};

}  // namespace kelpie::mcap
