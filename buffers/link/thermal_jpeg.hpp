#pragma once

#include <optional>

#include "buffers/link/packet.hpp"
#include "schemas/messages/devices.hpp"

namespace kelpie {

// A tenth of the size, for showing to a person. Empty where JPEG cannot hold the picture.
std::optional<wire::ThermalJpegT> ToThermalJpeg(const ThermalImage& image);

// Throws ProtocolError where the picture is unsound.
ThermalImage FromThermalJpeg(const wire::ThermalJpegT& picture);

}  // namespace kelpie
