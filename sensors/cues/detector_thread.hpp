#pragma once

#include <functional>
#include <utility>

#include "buffers/modules/module.hpp"

namespace kelpie {

// Runs one detector on a sensor's newest reading. A slow detector skips readings and delays nobody.
template <class Reading, class Cues>
class DetectorThread : public Module {
 public:
  DetectorThread(Ports& ports, Topic<Reading> readings, Topic<Cues> cues,
                 std::function<Cues(const Reading&)> detect)
      : readings_(ports.Read(readings)), cues_(ports.Write(cues)), detect_(std::move(detect)) {}

  void Cycle(double /*now_s*/) override {
    if (const Sample<Reading> reading = readings_.IfNew()) cues_.Write(detect_(*reading));
  }

 private:
  Reader<Reading> readings_;
  Writer<Cues> cues_;
  std::function<Cues(const Reading&)> detect_;
};

}  // namespace kelpie
