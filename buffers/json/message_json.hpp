#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace kelpie {

// How vectors of ubyte and ushort, which hold pictures and grids, are written.
enum class PixelsAs { numbers, base64 };

// A serialised message as one line of JSON, made by reflection. Every field appears, with its
// default where it was left out; enumerations are named; infinity, NaN and absent tables are null.
// Schema and bytes are both verified and need not be aligned. Throws InputError where either is
// unsound, or the schema has no such table.
std::string MessageToJson(std::string_view binary_schema, std::string_view table_name,
                          std::span<const std::uint8_t> bytes, PixelsAs pixels = PixelsAs::numbers);

// `text` as a JSON string. Bytes that are no UTF-8 become U+FFFD.
std::string JsonString(std::string_view text);

}  // namespace kelpie
