#pragma once

#include <functional>
#include <optional>
#include <utility>

#include "buffers/modules/module.hpp"

namespace kelpie {

// Runs one detector on a sensor's newest reading. A slow detector skips readings and delays nobody.
template <class Reading, class Cues>
class DetectorThread : public Module {
 public:
  DetectorThread(Ports& ports, Topic<Reading> readings, Topic<Cues> cues,
                 std::function<std::optional<Cues>(const Reading&)> detect)
      : readings_(ports.Read(readings)), cues_(ports.Write(cues)), detect_(std::move(detect)) {}

  void Cycle(double /*now_s*/) override {
    const Sample<Reading> reading = readings_.IfNew();
    if (!reading) return;
    if (std::optional<Cues> cues = detect_(*reading)) cues_.Write(std::move(*cues));
  }

 private:
  Reader<Reading> readings_;
  Writer<Cues> cues_;
  std::function<std::optional<Cues>(const Reading&)> detect_;
};

}  // namespace kelpie
