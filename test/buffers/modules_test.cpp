#include <atomic>
#include <latch>

#include <catch2/catch.hpp>

#include "buffers/modules/health_reporter.hpp"
#include "buffers/modules/stepped_runner.hpp"
#include "buffers/modules/threaded_runner.hpp"
#include "schemas/messages/maps.hpp"
#include "test/support/process.hpp"

namespace kelpie {
namespace {

constexpr Topic<Pose> kCounts{"counts", 3};

class Counter : public Module {
 public:
  explicit Counter(Ports& ports) : counts_(ports.Write(kCounts)) {}
  void Cycle(double now_s) override { counts_.Write({.stamp_s = now_s, .x = ++count_}); }
  void Finish(double /*now_s*/) override { counts_.Write({.x = -1}); }

 private:
  Writer<Pose> counts_;
  double count_ = 0;
};

class Collector : public Module {
 public:
  explicit Collector(Ports& ports) : counts_(ports.ReadAll(kCounts)) {}
  void Cycle(double /*now_s*/) override {
    for (const Sample<Pose>& count : counts_.Drain()) seen.push_back(count->x);
  }
  std::vector<double> seen;

 private:
  Queue<Pose> counts_;
};

class Calling : public Module {
 public:
  Calling(Ports& /*ports*/, std::function<void()> call) : call_(std::move(call)) {}
  void Cycle(double /*now_s*/) override { call_(); }

 private:
  std::function<void()> call_;
};

struct SteppedBench {
  SteppedClock clock;
  BufferStore store{clock};
  ModuleSet modules{store};
};

TEST_CASE_METHOD(SteppedBench, "A late reader gets the newest value with its sequence and age") {
  CHECK(std::isinf(store.Latest(kCounts).AgeS(0)));
  store.Write(kCounts, {.x = 1});
  clock.Advance(2);
  store.Write(kCounts, {.x = 2});
  Ports ports(store, "late");
  Reader<Pose> reader = ports.Read(kCounts);
  const Sample<Pose> sample = reader.IfNew();
  CHECK(sample->x == 2);
  CHECK(sample.sequence == 2);
  CHECK(sample.AgeS(5) == 3);
  CHECK_FALSE(reader.IfNew());
  CHECK(reader.Latest().value == sample.value);  // Shared, not copied.
}

TEST_CASE_METHOD(SteppedBench, "A buffer has one type and one writer") {
  modules.Add<Counter>({"first"});
  CHECK_THROWS_WITH(Ports(store, "second").Write(kCounts), Catch::Contains("'first' and 'second'"));
  CHECK_THROWS_WITH(store.Declare(Topic<Grid>{"counts"}), Catch::Contains("holds kelpie.msg.Pose"));
}

TEST_CASE_METHOD(SteppedBench, "An observer sees every write for as long as it observes") {
  int writes = 0;
  auto observation = store.Observe([&](const Buffer&, const AnySample&) { ++writes; });
  for (int i = 0; i < 10; ++i) store.Write(kCounts, {});
  observation.reset();
  store.Write(kCounts, {});
  CHECK(writes == 10);
}

TEST_CASE_METHOD(SteppedBench,
                 "A slow reader gets what the history holds and the rest is counted") {
  modules.Add<Counter>({"counter", 0.1});
  const auto& collector = modules.Add<Collector>({"collector", 0.5});
  modules.Add<HealthReporter>({"health", 0.5}, modules);
  SteppedRunner(modules, clock).RunUntil(0.55);
  CHECK(collector.seen == std::vector<double>{1, 4, 5, 6});
  CHECK(store.Latest(topics::kHealth)->modules.at(1).dropped_inputs == 2);
  CHECK(store.Latest(topics::kHealth)->modules.at(0).rate_hz == Approx(10));
}

TEST_CASE_METHOD(SteppedBench, "Work takes simulated time, and too much of it is an overrun") {
  modules.Add<Counter>({.name = "planner", .period_s = 0.2, .work_s = 0.3});
  modules.Add<HealthReporter>({"health", 1}, modules);
  SteppedRunner runner(modules, clock);
  runner.RunUntil(0.29);
  CHECK_FALSE(store.Latest(kCounts));
  runner.RunUntil(0.31);
  CHECK(store.Latest(kCounts).stamp_s == 0.3);
  runner.RunUntil(1.01);
  CHECK(store.Latest(topics::kHealth)->modules.at(0).overruns == 3);  // Ending at 0.3, 0.6, 0.9 s.
}

TEST_CASE_METHOD(SteppedBench, "A module that throws is named and stops no other") {
  modules.Add<Calling>({"laser", 0.1}, [] { throw std::runtime_error("no such port"); });
  modules.Add<Counter>({"counter", 0.1});
  modules.Add<HealthReporter>({"health", 1}, modules);
  SteppedRunner(modules, clock).RunUntil(1.01);
  CHECK(store.Latest(kCounts)->x == 11);
  CHECK(store.Latest(topics::kHealth)->modules.at(0).fault == "no such port");
  CHECK(store.Latest(topics::kHealth)->modules.at(0).failures == 11);
  CHECK(store.Latest(topics::kHealth)->modules.at(1).fault.empty());
}

TEST_CASE_METHOD(SteppedBench, "A fault that a module states shows while it lasts, as no failure") {
  struct Overheating : Module {
    explicit Overheating(Ports& /*ports*/) {}
    void Cycle(double now_s) override { set_fault(now_s < 0.5 ? "too hot" : ""); }
  };
  modules.Add<Overheating>({"motor", 0.1});
  modules.Add<HealthReporter>({"health", 1}, modules);
  SteppedRunner runner(modules, clock);
  runner.RunUntil(1.01);
  CHECK(store.Latest(topics::kHealth)->modules.at(0).fault == "too hot");
  CHECK(store.Latest(topics::kHealth)->modules.at(0).failures == 0);
  runner.RunUntil(2.01);
  CHECK(store.Latest(topics::kHealth)->modules.at(0).fault.empty());
}

TEST_CASE("Under threads a stalled module is reported and delays no other") {
  const SteadyClock clock;
  BufferStore store(clock);
  ModuleSet modules(store);
  std::latch released(1);
  modules.Add<Calling>({"planner", 0.01}, [&] { released.wait(); });
  modules.Add<Counter>({"counter", 0.01});
  modules.Add<HealthReporter>({"health", 0.1}, modules);
  {
    const ThreadedRunner runner(modules);
    CHECK(test::Eventually([&] {
      const Sample<Health> health = store.Latest(topics::kHealth);
      return health && health->modules[0].fault.starts_with("stalled") &&
             health->modules[1].cpu_share > 0 && store.Latest(kCounts).sequence > 20;
    }));
    released.count_down();
  }
  CHECK(store.Latest(kCounts)->x == -1);
}

}  // namespace
}  // namespace kelpie
