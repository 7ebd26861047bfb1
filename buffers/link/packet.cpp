#include "buffers/link/packet.hpp"

#include <chrono>

#include "schemas/messages/packing.hpp"

namespace kelpie {

double LinkNowS() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

template <class Table>
Bytes SerializeWire(const Table& table) {
  return PackMessage(table);
}

template <class Table>
Table ParseWire(std::span<const std::uint8_t> bytes) {
  const char* name = Table::TableType::GetFullyQualifiedName();
  static const TableLayout layout(OwnBinarySchema("link.bfbs"), name);
  Table table;
  if (!UnpackMessage(bytes, layout, table)) throw ProtocolError(std::string("a malformed ") + name);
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
