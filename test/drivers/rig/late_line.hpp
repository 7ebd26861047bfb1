#pragma once

#include <string>

#include "sensors/sim/timing.hpp"
#include "test/drivers/rig/models.hpp"

namespace kelpie::test {

// A model behind a line that delays the bytes in both directions. `model` must outlive it.
class LateLine : public Model {
 public:
  LateLine(Model& model, const Timing& timing, const std::string& name)
      : model_(model),
        inward_({timing, timing.command_latency_s, Random(/*seed=*/1, name + " commands")}),
        outward_({timing, timing.latency_s, Random(/*seed=*/1, name + " readings")}) {
    baud = model.baud;
  }

  void Tick(double now_s) override {
    Carry(input, inward_, model_.input, now_s);
    model_.Tick(now_s);
    Carry(model_.output, outward_, output, now_s);
  }

 private:
  static void Carry(std::string& from, DelayLine<std::string>& line, std::string& to,
                    double now_s) {
    if (!from.empty()) line.Send(std::exchange(from, {}), now_s);
    while (const std::optional<std::string> bytes = line.Receive(now_s)) to += *bytes;
  }

  Model& model_;
  DelayLine<std::string> inward_;
  DelayLine<std::string> outward_;
};

}  // namespace kelpie::test
