#pragma once

#include <string>
#include <vector>

#include "schemas/messages/findings.hpp"

namespace kelpie::test {

// A `Victims` message that names one victim many times, whose evidence names one text many times.
inline Bytes SharedEvidence(std::size_t victims, std::size_t texts, std::size_t text_bytes) {
  flatbuffers::FlatBufferBuilder builder;
  const auto text = builder.CreateString(std::string(text_bytes, 'x'));
  const auto evidence = builder.CreateVector(std::vector(texts, text));
  msg::VictimBuilder victim(builder);
  victim.add_evidence(evidence);
  const auto list = builder.CreateVector(std::vector(victims, victim.Finish()));
  builder.Finish(msg::CreateVictims(builder, list));
  return {builder.GetBufferPointer(), builder.GetBufferPointer() + builder.GetSize()};
}

}  // namespace kelpie::test
