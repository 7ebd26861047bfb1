#include "schemas/messages/table_layout.hpp"

#include <fmt/core.h>

#include "schemas/messages/flat_reader.hpp"
#include "schemas/support/embedded_file.hpp"

namespace kelpie {

std::span<const EmbeddedFile> BinarySchemas();

namespace {

// Follows every offset of a message, and pays for what it finds there. Where nothing is shared, the
// sum is less than the message's size. Each step costs something, so the budget bounds the time
// too.
class UnfoldingWalk {
 public:
  UnfoldingWalk(const TableLayout& layout, std::span<const std::uint8_t> message)
      : layout_(layout), message_(message), budget_bytes_(2 * message.size() + kSpareBytes) {}

  // Throws InputError once the budget is spent.
  void Table(const reflection::Object& object, std::size_t offset_at, int depth) {
    FlatReader::Expect(depth < kMaxDepth);
    Pay(FlatReader::kOffsetBytes);
    const std::size_t table = message_.Follow(offset_at);
    for (const reflection::Field* field : *object.fields()) {
      const reflection::Type& type = *field->type();
      if (flatbuffers::IsScalar(type.base_type())) continue;
      const std::size_t at = message_.FieldPosition(table, *field);
      if (at != 0) Value(type, type.base_type(), at, depth);
    }
  }

 private:
  static constexpr std::size_t kSpareBytes = 64 << 10;  // For a writer that shares short texts.
  static constexpr int kMaxDepth = 32;

  bool IsBehindOffset(const reflection::Type& type, reflection::BaseType base) const {
    return base == reflection::String || base == reflection::Vector ||
           (base == reflection::Obj && !layout_.ObjectOf(type).is_struct());
  }

  void Value(const reflection::Type& type, reflection::BaseType base, std::size_t at, int depth) {
    if (!IsBehindOffset(type, base)) return;
    if (base == reflection::Obj) return Table(layout_.ObjectOf(type), at, depth + 1);

    const auto [first, count] = message_.FollowToElements(at);
    const std::size_t element_bytes = base == reflection::String ? 1 : layout_.ElementBytes(type);
    Pay(FlatReader::kOffsetBytes + count * element_bytes);
    if (base == reflection::String || !IsBehindOffset(type, type.element())) return;
    for (std::size_t i = 0; i < count; ++i) {
      Value(type, type.element(), first + i * element_bytes, depth);
    }
  }

  void Pay(std::size_t bytes) {
    FlatReader::Expect(bytes <= budget_bytes_);
    budget_bytes_ -= bytes;
  }

  const TableLayout& layout_;
  FlatReader message_;
  std::size_t budget_bytes_;
};

}  // namespace

std::string_view OwnBinarySchema(std::string_view file) {
  return FindEmbedded(BinarySchemas(), file).value();
}

TableLayout::TableLayout(std::string_view binary_schema, std::string_view table_name) {
  const std::span<const std::uint8_t> bytes =
      Aligned({reinterpret_cast<const std::uint8_t*>(binary_schema.data()), binary_schema.size()},
              aligned_copy_);
  flatbuffers::Verifier verifier(bytes.data(), bytes.size());
  if (!reflection::VerifySchemaBuffer(verifier)) {
    throw InputError(fmt::format("the schema of {} is damaged", table_name));
  }
  schema_ = reflection::GetSchema(bytes.data());
  for (const reflection::Object* object : *schema_->objects()) {
    if (object->name()->string_view() == table_name) root_ = object;
  }
  if (root_ == nullptr) throw InputError(fmt::format("the schema holds no table {}", table_name));
}

const reflection::Object& TableLayout::ObjectOf(const reflection::Type& type) const {
  FlatReader::Expect(static_cast<std::size_t>(type.index()) < schema_->objects()->size());
  return *schema_->objects()->Get(type.index());
}

std::size_t TableLayout::ElementBytes(const reflection::Type& type) const {
  const reflection::BaseType element = type.element();
  FlatReader::Expect(element > reflection::None && element <= reflection::Union &&
                     element != reflection::Vector);
  if (element != reflection::Obj || !ObjectOf(type).is_struct()) {
    return flatbuffers::GetTypeSize(element);
  }
  FlatReader::Expect(ObjectOf(type).bytesize() > 0);
  return ObjectOf(type).bytesize();
}

bool TableLayout::UnfoldsWithinLimit(std::span<const std::uint8_t> message) const {
  try {
    UnfoldingWalk(*this, message).Table(*root_, 0, 0);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

std::span<const std::uint8_t> Aligned(std::span<const std::uint8_t> bytes, Bytes& copy) {
  if (reinterpret_cast<std::uintptr_t>(bytes.data()) % alignof(double) == 0) return bytes;
  copy.assign(bytes.begin(), bytes.end());
  return copy;
}

}  // namespace kelpie
