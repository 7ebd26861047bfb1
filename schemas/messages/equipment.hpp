#pragma once

#include "equipment_generated.h"
#include "schemas/messages/message_type.hpp"

namespace kelpie {

using DeviceReport = msg::DeviceReportT;
using Equipment = msg::EquipmentT;

namespace topics {
inline constexpr Topic<Equipment> kEquipment{"equipment"};
}  // namespace topics

inline std::string ReportBufferOf(const std::string& device) { return "devices/" + device; }

}  // namespace kelpie
