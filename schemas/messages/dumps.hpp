#pragma once

#include "dumps_generated.h"
#include "schemas/messages/command.hpp"
#include "schemas/messages/message_type.hpp"

namespace kelpie {

using msg::MarkKind;
using msg::ReplayOrder;
using RecordingStatus = msg::RecordingStatusT;
using ReplayCommand = msg::ReplayCommandT;
using ReplayMark = msg::ReplayMarkT;
using ReplayMarks = msg::ReplayMarksT;
using ReplayStatus = msg::ReplayStatusT;

namespace topics {
inline constexpr Topic<RecordingStatus> kRecording{"recording"};
inline constexpr Topic<ReplayCommand> kReplayCommand{"replay_command", 32};
inline constexpr Topic<Answers> kReplayAnswers{"replay_answers"};
inline constexpr Topic<ReplayStatus> kReplayStatus{"replay_status"};
inline constexpr Topic<ReplayMarks> kReplayMarks{"replay_marks"};
}  // namespace topics

}  // namespace kelpie
