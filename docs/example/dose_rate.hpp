#pragma once

#include "dose_rate_generated.h"
#include "schemas/messages/message_type.hpp"

namespace geiger {

using DoseRate = msg::DoseRateT;

inline constexpr kelpie::Topic<DoseRate> kDoseRate{"dose_rate"};

}  // namespace geiger
