#include "buffers/link/packet.hpp"

#include <chrono>

namespace kelpie {

double LinkNowS() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

template <class Table>
Bytes SerializeWire(const Table& table) {
  flatbuffers::FlatBufferBuilder builder;
  builder.Finish(Table::TableType::Pack(builder, &table));
  return {builder.GetBufferPointer(), builder.GetBufferPointer() + builder.GetSize()};
}

template <class Table>
Table ParseWire(std::span<const std::uint8_t> bytes) {
  using Flat = typename Table::TableType;
  const Bytes aligned(bytes.begin(), bytes.end());
  if (!flatbuffers::Verifier(aligned.data(), aligned.size()).VerifyBuffer<Flat>()) {
    throw ProtocolError(std::string("a malformed ") + Flat::GetFullyQualifiedName());
  }
  Table table;
  flatbuffers::GetRoot<Flat>(aligned.data())->UnPackTo(&table);
  return table;
}

template Bytes SerializeWire(const Packet&);
template Bytes SerializeWire(const wire::CatalogueT&);
template Bytes SerializeWire(const wire::GridPatchT&);
template Bytes SerializeWire(const wire::ThermalJpegT&);
template Packet ParseWire(std::span<const std::uint8_t>);
template wire::CatalogueT ParseWire(std::span<const std::uint8_t>);
template wire::GridPatchT ParseWire(std::span<const std::uint8_t>);
template wire::ThermalJpegT ParseWire(std::span<const std::uint8_t>);

}  // namespace kelpie
