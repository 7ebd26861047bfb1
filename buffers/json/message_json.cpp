#include "buffers/json/message_json.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <sodium/utils.h>

#include "schemas/messages/flat_reader.hpp"
#include "schemas/messages/table_layout.hpp"

namespace kelpie {
namespace {

using reflection::BaseType;

constexpr int kMaxDepth = 32;

// Checks each read as it goes, because the library's verifier trusts the schema.
class JsonPrinter {
 public:
  JsonPrinter(const TableLayout& layout, std::span<const std::uint8_t> bytes, PixelsAs pixels)
      : layout_(layout), message_(bytes), pixels_(pixels) {}

  std::string Print() && {
    Object(layout_.root(), message_.Follow(0), 0);
    return std::move(json_);
  }

 private:
  // Names and defaults come from the schema, and a damaged one may have them of any length.
  void CheckGrowth() const {
    constexpr std::size_t kMaxGrowth = 1024;
    constexpr std::size_t kSpareBytes = 128 << 10;
    FlatReader::Expect(json_.size() <= kMaxGrowth * message_.size() + kSpareBytes);
  }

  void Object(const reflection::Object& object, std::size_t position, int depth) {
    FlatReader::Expect(depth < kMaxDepth);
    CheckGrowth();
    std::vector<const reflection::Field*> fields(object.fields()->begin(), object.fields()->end());
    std::ranges::sort(fields, {}, &reflection::Field::id);
    json_ += '{';
    for (const reflection::Field* field : fields) {
      if (field->deprecated()) continue;
      if (json_.back() != '{') json_ += ',';
      Text(field->name()->string_view());
      json_ += ':';
      const std::size_t at = object.is_struct() ? position + field->offset()
                                                : message_.FieldPosition(position, *field);
      if (at == 0) {
        Default(*field);
      } else {
        Value(*field->type(), field->type()->base_type(), at, depth);
      }
    }
    json_ += '}';
  }

  void Default(const reflection::Field& field) {
    const BaseType base = field.type()->base_type();
    if (base == reflection::String) {
      json_ += "\"\"";
    } else if (base == reflection::Vector) {
      json_ += IsBase64(*field.type()) ? "\"\"" : "[]";
    } else if (!flatbuffers::IsScalar(base) || field.optional()) {
      json_ += "null";
    } else if (flatbuffers::IsFloat(base)) {
      Real(field.default_real());
    } else {
      Integer(*field.type(), base, field.default_integer());
    }
  }

  void Value(const reflection::Type& type, BaseType base, std::size_t at, int depth) {
    switch (base) {
      case reflection::UType:
      case reflection::Bool:
      case reflection::UByte:
        return Integer(type, base, message_.Read<std::uint8_t>(at));
      case reflection::Byte:
        return Integer(type, base, message_.Read<std::int8_t>(at));
      case reflection::Short:
        return Integer(type, base, message_.Read<std::int16_t>(at));
      case reflection::UShort:
        return Integer(type, base, message_.Read<std::uint16_t>(at));
      case reflection::Int:
        return Integer(type, base, message_.Read<std::int32_t>(at));
      case reflection::UInt:
        return Integer(type, base, message_.Read<std::uint32_t>(at));
      case reflection::Long:
      case reflection::ULong:
        return Integer(type, base, message_.Read<std::int64_t>(at));
      case reflection::Float:
        return Real(message_.Read<float>(at));
      case reflection::Double:
        return Real(message_.Read<double>(at));
      case reflection::String: {
        const auto [first, count] = message_.FollowToElements(at);
        return Text({reinterpret_cast<const char*>(message_.At(first, count).data()), count});
      }
      case reflection::Vector:
        return List(type, message_.FollowToElements(at), depth);
      case reflection::Array:
        return List(type, {at, type.fixed_length()}, depth);
      case reflection::Obj: {
        const reflection::Object& object = layout_.ObjectOf(type);
        return Object(object, object.is_struct() ? at : message_.Follow(at), depth + 1);
      }
      default:
        json_ += "null";  // Unions, which no message uses.
    }
  }

  bool IsBase64(const reflection::Type& type) const {
    return pixels_ == PixelsAs::base64 && type.index() < 0 &&
           (type.element() == reflection::UByte || type.element() == reflection::UShort);
  }

  void List(const reflection::Type& type, FlatReader::Elements elements, int depth) {
    const std::size_t size = layout_.ElementBytes(type);
    const std::span<const std::uint8_t> data = message_.At(elements.first, elements.count * size);
    if (IsBase64(type)) return Base64(data);
    json_ += '[';
    for (std::size_t i = 0; i < elements.count; ++i) {
      if (i > 0) json_ += ',';
      Value(type, type.element(), elements.first + i * size, depth);
    }
    json_ += ']';
  }

  void Base64(std::span<const std::uint8_t> data) {
    std::string text(sodium_base64_encoded_len(data.size(), sodium_base64_VARIANT_ORIGINAL), '\0');
    sodium_bin2base64(text.data(), text.size(), data.data(), data.size(),
                      sodium_base64_VARIANT_ORIGINAL);
    text.back() = '"';
    json_ += '"';
    json_ += text;
  }

  void Integer(const reflection::Type& type, BaseType base, std::int64_t value) {
    if (static_cast<std::size_t>(type.index()) < layout_.schema().enums()->size()) {
      for (const reflection::EnumVal* named :
           *layout_.schema().enums()->Get(type.index())->values()) {
        if (named->value() == value) return Text(named->name()->string_view());
      }
    }
    if (base == reflection::Bool) {
      json_ += value != 0 ? "true" : "false";
    } else if (base == reflection::ULong) {
      json_ += fmt::format_int(static_cast<std::uint64_t>(value)).c_str();
    } else {
      json_ += fmt::format_int(value).c_str();
    }
  }

  template <class Number>
  void Real(Number value) {
    json_ += std::isfinite(value) ? fmt::to_string(value) : "null";
  }

  void Text(std::string_view text) {
    CheckGrowth();
    json_ += JsonString(text);
  }

  const TableLayout& layout_;
  FlatReader message_;
  PixelsAs pixels_;
  std::string json_;
};

}  // namespace

std::string MessageToJson(std::string_view binary_schema, std::string_view table_name,
                          std::span<const std::uint8_t> bytes, PixelsAs pixels) {
  const TableLayout layout(binary_schema, table_name);
  FlatReader::Expect(layout.UnfoldsWithinLimit(bytes));
  return JsonPrinter(layout, bytes, pixels).Print();
}

std::string JsonString(std::string_view text) {
  const auto is_plain = [](unsigned char c) {
    return c >= ' ' && c <= '~' && c != '"' && c != '\\';
  };
  if (std::ranges::all_of(text, is_plain)) return '"' + std::string(text) + '"';
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace kelpie
