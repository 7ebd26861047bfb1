#include "buffers/link/value_codec.hpp"

#include <zstd.h>

#include "buffers/link/grid_patch.hpp"
#include "buffers/link/thermal_jpeg.hpp"

namespace kelpie {
namespace {

WireValue Compressed(WireValue value) {
  constexpr std::size_t kWorthTryingBytes = 256;
  constexpr int kLevel = 3;
  const std::span<const std::uint8_t> plain = value.bytes.view;
  if (plain.size() < kWorthTryingBytes) return value;
  Bytes packed(plain.size());  // What does not fit in here is not worth having.
  const std::size_t size =
      ZSTD_compress(packed.data(), packed.size(), plain.data(), plain.size(), kLevel);
  if (ZSTD_isError(size) != 0) return value;
  packed.resize(size);
  value.header.compressed = true;
  value.bytes = SharedBytes::Own(std::move(packed));
  return value;
}

Bytes Decompressed(std::span<const std::uint8_t> packed) {
  // The codes for an unknown size and for an error are larger than any limit.
  const unsigned long long size = ZSTD_getFrameContentSize(packed.data(), packed.size());
  if (size > kMaxValueBytes) throw ProtocolError("a compressed value has no acceptable size");
  Bytes plain(size);
  if (ZSTD_decompress(plain.data(), plain.size(), packed.data(), packed.size()) != size) {
    throw ProtocolError("a compressed value is damaged");
  }
  return plain;
}

template <class Message>
SharedBytes Serialized(const Message& message) {
  return SharedBytes::Own(MessageTypeOf<Message>().serialize(&message));
}

}  // namespace

Publication::Publication(const Buffer& buffer, AnySample sample, SharedBytes serialized)
    : type_(buffer.type()),
      sample_(std::move(sample)),
      plain_{{.buffer = buffer.name(),
              .type = std::string(type_.name),
              .sequence = sample_ ? sample_.sequence : 0,
              .stamp_s = sample_.stamp_s},
             std::move(serialized)} {}

const WireValue& Publication::Plain() {
  if (sample_ && !plain_.bytes.owner) {
    plain_.bytes = SharedBytes::Own(type_.serialize(sample_.value.get()));
  }
  return plain_;
}

WireValue Publication::Encoded(wire::Encoding encoding, Bytes bytes) const {
  WireValue value{plain_.header, SharedBytes::Own(std::move(bytes))};
  value.header.encoding = encoding;
  return value;
}

WireValue Publication::Encode(const Subscription& subscription,
                              std::shared_ptr<const Grid>& last_grid) {
  if (!sample_) return plain_;
  if (subscription.lossy && &type_ == &MessageTypeOf<ThermalImage>()) {
    if (!lossy_) {
      const auto picture = ToThermalJpeg(*SampleCast<ThermalImage>(sample_));
      lossy_ = picture ? Encoded(wire::Encoding::thermal_jpeg, SerializeWire(*picture)) : Plain();
    }
    return *lossy_;
  }
  if (!subscription.compress) return Plain();
  if (&type_ == &MessageTypeOf<Grid>()) {
    const std::shared_ptr<const Grid> grid = SampleCast<Grid>(sample_).value;
    if (!patch_ || patch_base_ != last_grid) {
      const Grid none;
      const wire::GridPatchT patch = MakeGridPatch(last_grid ? *last_grid : none, *grid);
      patch_ = Compressed(Encoded(wire::Encoding::grid_patch, SerializeWire(patch)));
      patch_base_ = last_grid;
    }
    last_grid = grid;
    return *patch_;
  }
  if (!compressed_) compressed_ = Compressed(Plain());
  return *compressed_;
}

WireValue Decode(WireValue value, Grid& last_grid) {
  if (value.header.compressed) value.bytes = SharedBytes::Own(Decompressed(value.bytes.view));
  switch (value.header.encoding) {
    case wire::Encoding::plain:
      break;
    case wire::Encoding::grid_patch:
      last_grid = ApplyGridPatch(last_grid, ParseWire<wire::GridPatchT>(value.bytes.view));
      value.bytes = Serialized(last_grid);
      break;
    case wire::Encoding::thermal_jpeg:
      value.bytes = Serialized(FromThermalJpeg(ParseWire<wire::ThermalJpegT>(value.bytes.view)));
      break;
    default:
      throw ProtocolError("a value has an unknown encoding");
  }
  value.header.compressed = false;
  value.header.encoding = wire::Encoding::plain;
  return value;
}

}  // namespace kelpie
