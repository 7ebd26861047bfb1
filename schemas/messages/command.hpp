#pragma once

#include "command_generated.h"
#include "schemas/messages/message_type.hpp"

namespace kelpie {

using msg::Echo;
using msg::Progress;
using Answer = msg::AnswerT;
using Answers = msg::AnswersT;

// How the command with this serial stands. An echo of an older command counts as executing, so a
// stale "done" fools nobody.
inline Progress ProgressOf(std::uint64_t serial, const Echo& echo) {
  return echo.serial() == serial ? echo.progress() : Progress::executing;
}

// Null where the command has not been answered.
const Answer* FindAnswer(const Answers& answers, std::uint64_t serial);

// Adds an answer, and forgets those too old for their commands to be restated still.
void AddAnswer(Answers& answers, Answer answer);

}  // namespace kelpie
