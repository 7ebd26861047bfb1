#pragma once

#include <string>

#include "buffers/dump/dump.hpp"
#include "schemas/messages/hierarchy.hpp"

namespace kelpie {

// The flags, the scores, the winner and its proposal, in lines of words.
std::string ExplainDecision(const Decision& decision);

// The decision that held at `time_s`, with the mission's purpose and what the base was commanded.
// Throws InputError where the dump has none for that time.
std::string ExplainMoment(Dump& dump, double time_s);

// As in "0.30 m/s forward, turning left at 0.50 rad/s".
std::string TwistInWords(Twist twist);

// Throws InputError, naming `flag`, where the time is outside the dump.
void CheckWithin(const Dump& dump, double time_s, const std::string& flag);

}  // namespace kelpie
