#include "buffers/json/message_json.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <vector>

#include <flatbuffers/reflection.h>
#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <sodium/utils.h>

#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

using reflection::BaseType;

constexpr int kMaxDepth = 32;
constexpr std::size_t kMaxGrowth = 1024;  // Offsets may point at one table again and again.

std::span<const std::uint8_t> Aligned(std::span<const std::uint8_t> bytes,
                                      std::vector<std::uint8_t>& copy) {
  if (reinterpret_cast<std::uintptr_t>(bytes.data()) % alignof(double) == 0) return bytes;
  copy.assign(bytes.begin(), bytes.end());
  return copy;
}

// Checks each read as it goes, because the library's verifier trusts the schema.
class JsonPrinter {
 public:
  JsonPrinter(const reflection::Schema& schema, std::span<const std::uint8_t> bytes,
              PixelsAs pixels)
      : schema_(schema), bytes_(bytes), pixels_(pixels) {}

  std::string Print(const reflection::Object& root) {
    Object(root, Follow(0), 0);
    return std::move(json_);
  }

 private:
  static void Expect(bool condition) {
    if (!condition) throw InputError("a message does not fit its schema");
  }

  const std::uint8_t* At(std::size_t position, std::size_t size) const {
    Expect(position <= bytes_.size() && size <= bytes_.size() - position);
    return bytes_.data() + position;
  }

  template <class Number>
  Number Read(std::size_t position) const {
    Number number;
    std::memcpy(&number, At(position, sizeof number), sizeof number);
    return flatbuffers::EndianScalar(number);
  }

  std::size_t Follow(std::size_t position) const {
    return position + Read<flatbuffers::uoffset_t>(position);
  }

  const reflection::Object& ObjectOf(const reflection::Type& type) const {
    Expect(static_cast<std::size_t>(type.index()) < schema_.objects()->size());
    return *schema_.objects()->Get(type.index());
  }

  // Zero where the table leaves the field out.
  std::size_t FieldPosition(std::size_t table, const reflection::Field& field) const {
    const std::size_t vtable = table - Read<flatbuffers::soffset_t>(table);
    if (field.offset() >= Read<flatbuffers::voffset_t>(vtable)) return 0;
    const auto offset = Read<flatbuffers::voffset_t>(vtable + field.offset());
    return offset == 0 ? 0 : table + offset;
  }

  void Object(const reflection::Object& object, std::size_t position, int depth) {
    Expect(depth < kMaxDepth && json_.size() / kMaxGrowth <= bytes_.size() + 64);
    std::vector<const reflection::Field*> fields(object.fields()->begin(), object.fields()->end());
    std::ranges::sort(fields, {}, &reflection::Field::id);
    json_ += '{';
    for (const reflection::Field* field : fields) {
      if (field->deprecated()) continue;
      if (json_.back() != '{') json_ += ',';
      Text(field->name()->string_view());
      json_ += ':';
      const std::size_t at =
          object.is_struct() ? position + field->offset() : FieldPosition(position, *field);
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
        return Integer(type, base, Read<std::uint8_t>(at));
      case reflection::Byte:
        return Integer(type, base, Read<std::int8_t>(at));
      case reflection::Short:
        return Integer(type, base, Read<std::int16_t>(at));
      case reflection::UShort:
        return Integer(type, base, Read<std::uint16_t>(at));
      case reflection::Int:
        return Integer(type, base, Read<std::int32_t>(at));
      case reflection::UInt:
        return Integer(type, base, Read<std::uint32_t>(at));
      case reflection::Long:
      case reflection::ULong:
        return Integer(type, base, Read<std::int64_t>(at));
      case reflection::Float:
        return Real(Read<float>(at));
      case reflection::Double:
        return Real(Read<double>(at));
      case reflection::String: {
        const std::size_t size = Read<flatbuffers::uoffset_t>(Follow(at));
        return Text({reinterpret_cast<const char*>(At(Follow(at) + 4, size)), size});
      }
      case reflection::Vector:
        return Elements(type, Follow(at) + 4, Read<flatbuffers::uoffset_t>(Follow(at)), depth);
      case reflection::Array:
        return Elements(type, at, type.fixed_length(), depth);
      case reflection::Obj: {
        const reflection::Object& object = ObjectOf(type);
        return Object(object, object.is_struct() ? at : Follow(at), depth + 1);
      }
      default:
        json_ += "null";  // Unions, which no message uses.
    }
  }

  bool IsBase64(const reflection::Type& type) const {
    return pixels_ == PixelsAs::base64 && type.index() < 0 &&
           (type.element() == reflection::UByte || type.element() == reflection::UShort);
  }

  void Elements(const reflection::Type& type, std::size_t first, std::size_t count, int depth) {
    const BaseType element = type.element();
    Expect(element > reflection::None && element <= reflection::Union &&
           element != reflection::Vector);
    const bool is_struct = element == reflection::Obj && ObjectOf(type).is_struct();
    const std::size_t size = is_struct ? static_cast<std::uint32_t>(ObjectOf(type).bytesize())
                                       : flatbuffers::GetTypeSize(element);
    const std::uint8_t* data = At(first, count * size);
    if (IsBase64(type)) return Base64({data, count * size});
    json_ += '[';
    for (std::size_t i = 0; i < count; ++i) {
      if (i > 0) json_ += ',';
      Value(type, element, first + i * size, depth);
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
    if (static_cast<std::size_t>(type.index()) < schema_.enums()->size()) {
      for (const reflection::EnumVal* named : *schema_.enums()->Get(type.index())->values()) {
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

  void Text(std::string_view text) { json_ += JsonString(text); }

  const reflection::Schema& schema_;
  std::span<const std::uint8_t> bytes_;
  PixelsAs pixels_;
  std::string json_;
};

}  // namespace

std::string MessageToJson(std::string_view binary_schema, std::string_view table_name,
                          std::span<const std::uint8_t> bytes, PixelsAs pixels) {
  std::vector<std::uint8_t> copy;
  const std::span<const std::uint8_t> schema_bytes = Aligned(
      {reinterpret_cast<const std::uint8_t*>(binary_schema.data()), binary_schema.size()}, copy);
  flatbuffers::Verifier verifier(schema_bytes.data(), schema_bytes.size());
  if (!reflection::VerifySchemaBuffer(verifier)) {
    throw InputError(fmt::format("the schema of {} is damaged", table_name));
  }
  const reflection::Schema& schema = *reflection::GetSchema(schema_bytes.data());
  for (const reflection::Object* object : *schema.objects()) {
    if (object->name()->string_view() == table_name) {
      return JsonPrinter(schema, bytes, pixels).Print(*object);
    }
  }
  throw InputError(fmt::format("the schema holds no table {}", table_name));
}

std::string JsonString(std::string_view text) {
  const auto is_plain = [](unsigned char c) {
    return c >= ' ' && c <= '~' && c != '"' && c != '\\';
  };
  if (std::ranges::all_of(text, is_plain)) return '"' + std::string(text) + '"';
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace kelpie
