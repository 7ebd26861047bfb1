#pragma once

#include <span>
#include <unordered_map>

#include "buffers/dump/format.hpp"
#include "buffers/dump/mcap/writer.hpp"
#include "buffers/store/buffer.hpp"

namespace kelpie {

struct BufferWrite {
  const Buffer* buffer;
  AnySample sample;
};

// Puts buffer writes in a dump. Each method writes all or nothing, and throws what the file throws.
class DumpWriter {
 public:
  DumpWriter(std::unique_ptr<OutputFile> file, const DumpPreamble& preamble);

  void WriteChunk(std::span<const BufferWrite> writes);

  // Says in the file that so many writes before this point are missing from it.
  void NoteLoss(std::uint64_t writes, const std::string& cause);

  void Sync() { mcap_.Sync(); }
  void Close() { mcap_.Close(); }

  std::uint64_t size() const { return mcap_.size(); }

 private:
  std::uint16_t ChannelOf(const Buffer& buffer);

  mcap::Writer mcap_;
  std::unordered_map<const Buffer*, std::uint16_t> channels_;
  std::unordered_map<std::string_view, std::uint16_t> schemas_;
  std::uint64_t log_ns_ = 0;
};

}  // namespace kelpie
