#pragma once

#include "health_generated.h"
#include "schemas/messages/message_type.hpp"

namespace kelpie {

using Health = msg::HealthT;
using ModuleHealth = msg::ModuleHealthT;

namespace topics {
inline constexpr Topic<Health> kHealth{"health"};
}  // namespace topics

}  // namespace kelpie
