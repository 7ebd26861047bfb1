#pragma once

#include <optional>
#include <set>

#include "buffers/dump/io/input_file.hpp"
#include "buffers/dump/mcap/coding.hpp"

namespace kelpie::mcap {

using ChannelSet = std::set<std::uint16_t>;

// A chunk, or a run of records that stand outside any chunk.
struct Block {
  std::uint64_t offset = 0;
  std::uint64_t start_ns = 0;
  std::uint64_t end_ns = 0;
  const ChannelSet* channels = nullptr;  // Empty where they are not known.
  std::uint32_t loose_bytes = 0;         // Zero for a chunk.
};

struct Damage {
  std::uint64_t offset = 0;
  std::string cause;
};

// What a file holds, and where. Each block costs 40 bytes.
struct Contents {
  Contents() = default;
  Contents(Contents&&) = default;
  Contents& operator=(Contents&&) = default;

  std::map<std::uint16_t, Schema> schemas;
  std::map<std::uint16_t, Channel> channels;
  std::map<std::uint16_t, std::uint64_t> channel_messages;
  std::vector<Metadata> metadata;
  std::map<std::string, std::uint64_t> attachment_offsets;
  std::vector<Block> blocks;
  std::set<ChannelSet> channel_sets;  // What the blocks point to: few differ.
  std::vector<Damage> damage;
};

// All of these throw DamagedData.

// Valid until the file is next read.
RawRecord ReadRecord(InputFile& file, std::uint64_t offset);

// The chunk's records, with their size and CRC checked.
Bytes Unpack(const Chunk& chunk);

// Whether the file ends in a footer, as one that was closed does.
bool IsClosed(InputFile& file);

// From a closed file's summary. Nothing where that is absent or does not list everything.
std::optional<Contents> ReadSummary(InputFile& file);

// From the records themselves, skipping what is damaged. It throws nothing, but reads everything.
Contents ScanRecords(InputFile& file);

}  // namespace kelpie::mcap
