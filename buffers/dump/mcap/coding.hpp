#pragma once

// MCAP records to bytes and back.

#include <tuple>

#include "buffers/dump/mcap/records.hpp"
#include "schemas/messages/message_type.hpp"

namespace kelpie::mcap {

inline void PutBytes(Bytes& out, ByteView bytes) {
  out.insert(out.end(), bytes.begin(), bytes.end());
}

// Puts the number of bytes that `put_content` adds in front of them.
template <class Count>
void PutCounted(Bytes& out, const auto& put_content) {
  const std::size_t place = out.size();
  out.resize(place + sizeof(Count));
  put_content();
  const auto count = static_cast<Count>(out.size() - place - sizeof(Count));
  std::memcpy(&out[place], &count, sizeof count);
}

template <class Field>
void PutField(Bytes& out, const Field& field) {
  if constexpr (std::is_integral_v<Field>) {
    out.resize(out.size() + sizeof field);
    std::memcpy(&out[out.size() - sizeof field], &field, sizeof field);
  } else if constexpr (std::is_same_v<Field, Remainder>) {
    PutBytes(out, field);
  } else if constexpr (std::is_same_v<Field, LongBytes>) {
    PutCounted<std::uint64_t>(out, [&] { PutBytes(out, field); });
  } else if constexpr (std::is_same_v<Field, std::string>) {
    PutCounted<std::uint32_t>(out, [&] { PutBytes(out, AsBytes(field)); });
  } else {
    PutCounted<std::uint32_t>(out, [&] {
      for (const auto& [key, value] : field) {
        PutField(out, key);
        PutField(out, value);
      }
    });
  }
}

template <class Field>
Field TakeField(ByteReader& in) {
  if constexpr (std::is_integral_v<Field>) {
    return in.Read<Field>();
  } else if constexpr (std::is_same_v<Field, Remainder>) {
    return {in.Take(in.left())};
  } else if constexpr (std::is_same_v<Field, LongBytes>) {
    return {in.TakeCounted<std::uint64_t>()};
  } else if constexpr (std::is_same_v<Field, std::string>) {
    return std::string(AsText(in.TakeCounted()));
  } else {
    using Entry = typename Field::value_type;
    Field entries;
    for (ByteReader list(in.TakeCounted()); list.left() > 0;) {
      entries.insert(entries.end(),
                     Entry{TakeField<std::remove_const_t<decltype(Entry::first)>>(list),
                           TakeField<decltype(Entry::second)>(list)});
    }
    return entries;
  }
}

// Appends the whole record.
template <class Record>
void Encode(const Record& record, Bytes& out) {
  out.push_back(Record::kOpcode);
  PutCounted<std::uint64_t>(out, [&] {
    std::apply([&](const auto&... fields) { (PutField(out, fields), ...); },
               Record::Fields(record));
  });
}

// Ignores what follows the known fields, as the format asks. Throws DamagedData.
template <class Record>
Record Decode(ByteView content) {
  Record record;
  ByteReader in(content);
  std::apply([&]<class... Fields>(Fields&... fields) { ((fields = TakeField<Fields>(in)), ...); },
             Record::Fields(record));
  return record;
}

// A record whose content has not been decoded.
struct RawRecord {
  std::uint8_t opcode = 0;
  ByteView content;
};

inline RawRecord TakeRecord(ByteReader& in) {
  return {in.Read<std::uint8_t>(), in.TakeCounted<std::uint64_t>()};
}

}  // namespace kelpie::mcap
