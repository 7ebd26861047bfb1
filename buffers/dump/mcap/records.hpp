#pragma once

// The records of the MCAP format (https://mcap.dev/spec). Each lists its fields once, in the order
// of the file, for the encoder and the decoder alike. Views point into what was decoded.

#include <map>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "buffers/dump/io/byte_reader.hpp"

namespace kelpie::mcap {

inline constexpr std::string_view kMagic = "\x89MCAP0\r\n";
inline constexpr std::size_t kRecordHeadBytes = 9;  // The opcode and the content's length.
inline constexpr std::size_t kFooterBytes = kRecordHeadBytes + 20;

using TextMap = std::map<std::string, std::string>;

// Bytes with a 64-bit count in front.
struct LongBytes : ByteView {};

// The bytes up to the record's end.
struct Remainder : ByteView {};

struct Header {
  static constexpr std::uint8_t kOpcode = 0x01;
  std::string profile;
  std::string library;

  static auto Fields(auto& r) { return std::tie(r.profile, r.library); }
};

struct Footer {
  static constexpr std::uint8_t kOpcode = 0x02;
  std::uint64_t summary_start = 0;
  std::uint64_t summary_offset_start = 0;
  std::uint32_t summary_crc = 0;

  static auto Fields(auto& r) {
    return std::tie(r.summary_start, r.summary_offset_start, r.summary_crc);
  }
};

struct Schema {
  static constexpr std::uint8_t kOpcode = 0x03;
  std::uint16_t id = 0;
  std::string name;
  std::string encoding;
  std::string data;

  static auto Fields(auto& r) { return std::tie(r.id, r.name, r.encoding, r.data); }
};

struct Channel {
  static constexpr std::uint8_t kOpcode = 0x04;
  std::uint16_t id = 0;
  std::uint16_t schema_id = 0;  // Zero for none.
  std::string topic;
  std::string message_encoding;
  TextMap metadata;

  static auto Fields(auto& r) {
    return std::tie(r.id, r.schema_id, r.topic, r.message_encoding, r.metadata);
  }
};

struct Message {
  static constexpr std::uint8_t kOpcode = 0x05;
  std::uint16_t channel_id = 0;
  std::uint32_t sequence = 0;
  std::uint64_t log_ns = 0;
  std::uint64_t publish_ns = 0;
  Remainder data;

  static auto Fields(auto& r) {
    return std::tie(r.channel_id, r.sequence, r.log_ns, r.publish_ns, r.data);
  }
};

struct Chunk {
  static constexpr std::uint8_t kOpcode = 0x06;
  std::uint64_t start_ns = 0;
  std::uint64_t end_ns = 0;
  std::uint64_t uncompressed_size = 0;
  std::uint32_t uncompressed_crc = 0;  // Zero, here as everywhere, where it was not computed.
  std::string compression;
  LongBytes records;

  static auto Fields(auto& r) {
    return std::tie(r.start_ns, r.end_ns, r.uncompressed_size, r.uncompressed_crc, r.compression,
                    r.records);
  }
};

struct MessageIndex {
  static constexpr std::uint8_t kOpcode = 0x07;
  std::uint16_t channel_id = 0;
  std::vector<std::pair<std::uint64_t, std::uint64_t>> times_and_offsets;

  static auto Fields(auto& r) { return std::tie(r.channel_id, r.times_and_offsets); }
};

struct ChunkIndex {
  static constexpr std::uint8_t kOpcode = 0x08;
  std::uint64_t start_ns = 0;
  std::uint64_t end_ns = 0;
  std::uint64_t offset = 0;
  std::uint64_t length = 0;
  std::vector<std::pair<std::uint16_t, std::uint64_t>> message_index_offsets;
  std::uint64_t message_index_length = 0;
  std::string compression;
  std::uint64_t compressed_size = 0;
  std::uint64_t uncompressed_size = 0;

  static auto Fields(auto& r) {
    return std::tie(r.start_ns, r.end_ns, r.offset, r.length, r.message_index_offsets,
                    r.message_index_length, r.compression, r.compressed_size, r.uncompressed_size);
  }
};

struct Attachment {
  static constexpr std::uint8_t kOpcode = 0x09;
  std::uint64_t log_ns = 0;
  std::uint64_t create_ns = 0;
  std::string name;
  std::string media_type;
  LongBytes data;
  std::uint32_t crc = 0;  // Of the fields above.

  static auto Fields(auto& r) {
    return std::tie(r.log_ns, r.create_ns, r.name, r.media_type, r.data, r.crc);
  }
};

struct AttachmentIndex {
  static constexpr std::uint8_t kOpcode = 0x0A;
  std::uint64_t offset = 0;
  std::uint64_t length = 0;
  std::uint64_t log_ns = 0;
  std::uint64_t create_ns = 0;
  std::uint64_t data_size = 0;
  std::string name;
  std::string media_type;

  static auto Fields(auto& r) {
    return std::tie(r.offset, r.length, r.log_ns, r.create_ns, r.data_size, r.name, r.media_type);
  }
};

struct Statistics {
  static constexpr std::uint8_t kOpcode = 0x0B;
  std::uint64_t messages = 0;
  std::uint16_t schemas = 0;
  std::uint32_t channels = 0;
  std::uint32_t attachments = 0;
  std::uint32_t metadata = 0;
  std::uint32_t chunks = 0;
  std::uint64_t start_ns = 0;
  std::uint64_t end_ns = 0;
  std::map<std::uint16_t, std::uint64_t> channel_messages;

  static auto Fields(auto& r) {
    return std::tie(r.messages, r.schemas, r.channels, r.attachments, r.metadata, r.chunks,
                    r.start_ns, r.end_ns, r.channel_messages);
  }
};

struct Metadata {
  static constexpr std::uint8_t kOpcode = 0x0C;
  std::string name;
  TextMap entries;

  static auto Fields(auto& r) { return std::tie(r.name, r.entries); }
};

struct MetadataIndex {
  static constexpr std::uint8_t kOpcode = 0x0D;
  std::uint64_t offset = 0;
  std::uint64_t length = 0;
  std::string name;

  static auto Fields(auto& r) { return std::tie(r.offset, r.length, r.name); }
};

struct SummaryOffset {
  static constexpr std::uint8_t kOpcode = 0x0E;
  std::uint8_t group_opcode = 0;
  std::uint64_t group_start = 0;
  std::uint64_t group_length = 0;

  static auto Fields(auto& r) { return std::tie(r.group_opcode, r.group_start, r.group_length); }
};

struct DataEnd {
  static constexpr std::uint8_t kOpcode = 0x0F;
  std::uint32_t data_crc = 0;

  static auto Fields(auto& r) { return std::tie(r.data_crc); }
};

}  // namespace kelpie::mcap
