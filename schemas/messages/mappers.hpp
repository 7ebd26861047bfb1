#pragma once

#include "mappers_generated.h"
#include "schemas/messages/message_type.hpp"

namespace kelpie {

using MapperStatus = msg::MapperStatusT;
using Particles = msg::ParticlesT;

namespace topics {
inline constexpr Topic<MapperStatus> kMapperStatus{"mapper_status"};
inline constexpr Topic<Particles> kParticles{"particles"};
}  // namespace topics

}  // namespace kelpie
