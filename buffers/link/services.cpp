#include "buffers/link/services.hpp"

#include "buffers/link/packet.hpp"

namespace kelpie {
namespace {

std::string Catalogue(const BufferStore& store) {
  constexpr std::size_t kMaxListedValueBytes = 1024;
  wire::CatalogueT catalogue;
  for (const Buffer* buffer : store.All()) {
    wire::CatalogueEntryT& entry = catalogue.buffers.emplace_back();
    entry.name = buffer->name();
    entry.type = buffer->type().name;
    entry.writer = buffer->writer();
    const AnySample sample = buffer->Latest();
    if (!sample) continue;
    entry.sequence = sample.sequence;
    entry.age_s = sample.AgeS(store.clock().NowS());
    Bytes value = buffer->type().serialize(sample.value.get());
    entry.size = value.size();
    if (value.size() <= kMaxListedValueBytes) entry.value = std::move(value);
  }
  const Bytes bytes = SerializeWire(catalogue);
  return {bytes.begin(), bytes.end()};
}

std::string SchemaOf(const BufferStore& store, const std::string& name) {
  const Buffer* buffer = store.Find(name);
  if (buffer == nullptr) throw std::runtime_error("there is no buffer named '" + name + "'");
  return std::string(buffer->type().binary_schema);
}

}  // namespace

Services StandardServices(const BufferStore& store) {
  return {{"catalogue", [&store](const std::string& /*argument*/) { return Catalogue(store); }},
          {"schema", [&store](const std::string& name) { return SchemaOf(store, name); }}};
}

}  // namespace kelpie
