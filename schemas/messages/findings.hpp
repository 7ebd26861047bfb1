#pragma once

#include "findings_generated.h"
#include "schemas/messages/command.hpp"
#include "schemas/messages/message_type.hpp"

namespace kelpie {

using msg::AnnotationKind;
using msg::VictimState;
using AnnotationCommand = msg::AnnotationCommandT;
using Annotations = msg::AnnotationsT;
using Co2Spot = msg::Co2SpotT;
using Co2Spots = msg::Co2SpotsT;
using MappedCode = msg::MappedCodeT;
using MappedCodes = msg::MappedCodesT;
using KeepOutZone = msg::KeepOutZoneT;
using Note = msg::NoteT;
using Victim = msg::VictimT;
using VictimPicture = msg::VictimPictureT;
using VictimPictures = msg::VictimPicturesT;
using Victims = msg::VictimsT;

namespace topics {
inline constexpr Topic<Victims> kVictims{"victims"};
inline constexpr Topic<VictimPictures> kVictimPictures{"victim_pictures"};
inline constexpr Topic<MappedCodes> kCodes{"codes"};
inline constexpr Topic<Co2Spots> kCo2Spots{"co2_spots"};
inline constexpr Topic<Annotations> kAnnotations{"annotations"};
inline constexpr Topic<AnnotationCommand> kAnnotationCommand{"annotation_command", 32};
inline constexpr Topic<Answers> kAnnotationAnswers{"annotation_answers"};
}  // namespace topics

}  // namespace kelpie
