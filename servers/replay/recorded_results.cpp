#include "servers/replay/recorded_results.hpp"

#include "mapping/exports/results_gatherer.hpp"
#include "servers/replay/restore.hpp"

namespace kelpie {

MissionResults RecordedResults(Dump& dump) {
  SteppedClock clock;
  clock.SetNs(Clock::ToNanoseconds(dump.end_s()));
  BufferStore store(clock);
  const ResultsGatherer gatherer(store);
  for (Dump::Stream fixes = dump.Read({topics::kPoseFix.name}); const auto fix = fixes.Next();) {
    Restore(*fix, store);
  }
  Dump::Names others = dump.AllNames();
  std::erase(others, topics::kPoseFix.name);
  for (const RecordedWrite& write : dump.StateAt(others, Dump::kEnd)) Restore(write, store);
  return gatherer.Gather(dump.MissionName());
}

}  // namespace kelpie
