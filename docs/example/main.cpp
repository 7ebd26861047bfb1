#include "dose_rate_bfbs_generated.h"
#include "geiger_counter.hpp"
#include "retreat.hpp"
#include "schemas/messages/describe_message.hpp"
#include "servers/hardware/driver_kind.hpp"
#include "servers/program.hpp"
#include "servers/robot/simulated_kind.hpp"
#include "sim_geiger_counter.hpp"

int main(int argc, char** argv) {
  using namespace geiger;
  using namespace kelpie;
  AddMessageType<DoseRate, geiger::msg::DoseRateBinarySchema>();
  DeviceKinds().push_back(Driver<GeigerCounter>("geiger_counter", kDoseRate));
  DeviceKinds().push_back(Simulated<SimGeigerCounter>("sim_geiger_counter", kDoseRate));
  AnalyzerKinds().push_back(Radiation::Kind());
  BehaviorKinds().push_back(Retreat::Kind());
  return RunProgram(argc, argv);
}
