#include <catch2/catch.hpp>

#include "buffers/modules/stepped_runner.hpp"
#include "mapping/victims/findings_module.hpp"

namespace kelpie {
namespace {

TEST_CASE("A keep-out zone may span a kilometre, and one with a wilder corner is refused") {
  SteppedClock clock;
  BufferStore store(clock);
  ModuleSet modules(store);
  modules.Add<FindingsModule>({.name = "findings"}, VictimOptions{});
  SteppedRunner runner(modules, clock);
  const auto add_zone_to = [&](std::uint64_t serial, Vec2 corner) {
    store.Write(topics::kAnnotationCommand, {.serial = serial,
                                             .kind = AnnotationKind::add_keep_out,
                                             .points = {{0, 0}, {5, 0}, corner}});
    runner.RunFor(1);
    return store.Latest(topics::kAnnotationAnswers)->recent.back();
  };

  CHECK(add_zone_to(1, {0, -990}).progress == Progress::done);
  const Answer refusal = add_zone_to(2, {0, -9e6});
  CHECK(refusal.progress == Progress::error);
  CHECK(refusal.reason == "a keep-out zone may span at most 1000 m");
  CHECK(store.Latest(topics::kAnnotations)->keep_out_zones.size() == 1);
}

}  // namespace
}  // namespace kelpie
