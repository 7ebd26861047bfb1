// One end of a connection, without its socket: from packets and chunks to plain values.

#include "buffers/dump/io/byte_reader.hpp"
#include "buffers/link/channel.hpp"
#include "buffers/link/grid_patch.hpp"
#include "buffers/link/thermal_jpeg.hpp"
#include "buffers/link/value_codec.hpp"
#include "test/fuzz/target.hpp"
#include "test/sensors/bags/bag_writers.hpp"

namespace kelpie::fuzz {
namespace {

// Each packet is followed by its chunk.
void ParseConnection(std::string_view input) {
  const Inputs frames = Split(input);
  double now_s = 0;
  Channel channel(kMaxValueBytes, now_s);
  Grid last_grid;
  for (std::size_t i = 1; i < frames.size(); i += 2) {
    Parcel parcel{ParseWire<Packet>(AsBytes(frames[i - 1])), SharedBytes::Own(frames[i])};
    now_s += 0.01;
    if (std::optional<WireValue> received = channel.Receive(parcel, now_s)) {
      channel.outbox().Offer("echo", {}, [value = *received] { return value; });
      const WireValue value = Decode(std::move(*received), last_grid);
      if (const MessageType* type = FindMessageType(value.header.type))
        type->parse(value.bytes.view);
      if (value.header.request_id != 0) ParseWire<wire::CatalogueT>(value.bytes.view);
    }
    while (const std::optional<Parcel> answer = channel.NextToSend(now_s)) {
      Expect(answer->chunk.view.size() <= kMaxChunkBytes, "chunks are limited");
    }
  }
}

template <class Table>
std::string Serialized(const Table& table) {
  return std::string(AsText(SerializeWire(table)));
}

std::string InTwoChunks(ValueHeader header, const std::string& bytes) {
  header.size = bytes.size();
  Packet rest;
  rest.transfer = 1;
  Packet first = rest;
  first.value = std::make_unique<ValueHeader>(std::move(header));
  return Join({Serialized(first), bytes.substr(0, 4), Serialized(rest), bytes.substr(4)});
}

Inputs ConnectionSeeds() {
  const Grid small{.frame = {.resolution_m = 1, .width = 2, .height = 2}, .cells = {0, 1, 2, 3}};
  const Grid wide{.frame = {.origin = {-1, 0}, .resolution_m = 1, .width = 40, .height = 2},
                  .cells = Bytes(80)};
  const ThermalImage thermal{.width = 2, .height = 2, .centikelvin = {1, 2, 3, 4}};
  ValueHeader patch{.type = "kelpie.msg.Grid", .encoding = wire::Encoding::grid_patch};
  const std::string patches = Join({InTwoChunks(patch, Serialized(MakeGridPatch({}, small))),
                                    InTwoChunks(patch, Serialized(MakeGridPatch(small, wide)))});
  patch.compressed = true;

  Packet greeting;
  greeting.hello = std::make_unique<wire::HelloT>(wire::HelloT{.protocol = 1, .name = "a"});
  greeting.subscription = std::make_unique<Subscription>(Subscription{.buffer = "pose"});
  return {patches, InTwoChunks(patch, test::Zstd(Serialized(MakeGridPatch({}, wide)))),
          InTwoChunks({.type = "kelpie.msg.ThermalImage", .encoding = wire::Encoding::thermal_jpeg},
                      Serialized(*ToThermalJpeg(thermal))),
          InTwoChunks({.request_id = 1}, Serialized(wire::CatalogueT{.buffers = {{.name = "a"}}})),
          Join({Serialized(greeting), ""})};
}

}  // namespace

std::vector<Target> WireTargets() { return {{"wire", ParseConnection, ConnectionSeeds}}; }

}  // namespace kelpie::fuzz
