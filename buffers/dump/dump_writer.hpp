#pragma once

#include <span>
#include <unordered_map>
#include <vector>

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

  void Write(std::span<const BufferWrite> writes);

  // Says in the file that so many writes before this point are missing from it.
  void NoteLoss(std::uint64_t writes, const std::string& cause);

  void Sync() { mcap_.Sync(); }
  void Close() { mcap_.Close(); }

  std::uint64_t size() const { return mcap_.size(); }

 private:
  struct Route {
    std::uint16_t channel = 0;
    std::size_t chunk = 0;
  };

  const Route& RouteOf(const Buffer& buffer, std::size_t value_bytes);

  mcap::Writer mcap_;
  // The small values, the maps, and then one for each camera. Each packs best by itself, and
  // whoever reads decisions or scans need not unpack the other nine tenths. The small values are
  // written last, so that no cut leaves a decision without its inputs.
  std::vector<mcap::ChunkDraft> chunks_ = std::vector<mcap::ChunkDraft>(2);
  std::unordered_map<const Buffer*, Route> routes_;
  std::unordered_map<std::string_view, std::uint16_t> schemas_;
  std::uint64_t next_log_ns_ = 0;
};

}  // namespace kelpie
