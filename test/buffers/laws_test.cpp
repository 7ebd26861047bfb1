// Buffers, the stepped runner and the link, held against plain models through seeded random use.

#include <deque>
#include <map>
#include <thread>

#include <catch2/catch.hpp>

#include "buffers/link/channel.hpp"
#include "buffers/link/grid_patch.hpp"
#include "buffers/modules/stepped_runner.hpp"
#include "schemas/messages/maps.hpp"
#include "schemas/support/random.hpp"

namespace kelpie {
namespace {

TEST_CASE("A buffer and its readers agree with a plain list of all writes") {
  Random random(GENERATE(range(0, 20)));
  const Topic<Pose> topic{"numbers", 1U + random.Index(8)};
  SteppedClock clock;
  BufferStore store(clock);
  Ports ports(store, "module");
  Writer<Pose> writer = ports.Write(topic);
  Reader<Pose> reader = ports.Read(topic);
  Queue<Pose> queue = ports.ReadAll(topic);

  using Entry = std::tuple<std::uint64_t, double, double>;
  const auto entry_of = [](const Sample<Pose>& got) {
    return Entry{got.sequence, got.stamp_s, got->x};
  };
  std::vector<Entry> written;
  std::size_t read = 0;
  std::size_t drained = 0;
  std::size_t delivered = 0;
  for (int step = 0; step < 300; ++step) {
    clock.Advance(random.Uniform());
    if (random.Chance(0.7)) {
      const double number = random.Uniform();
      writer.Write({.x = number});
      written.emplace_back(written.size() + 1, clock.NowS(), number);
    } else if (random.Chance(0.5)) {
      const Sample<Pose> got = reader.IfNew();
      REQUIRE(static_cast<bool>(got) == (std::exchange(read, written.size()) != written.size()));
      if (got) REQUIRE(entry_of(got) == written.back());
    } else {
      const std::ptrdiff_t kept = std::min(written.size() - drained, topic.history);
      std::vector<Entry> got;
      std::ranges::transform(queue.Drain(), std::back_inserter(got), entry_of);
      REQUIRE(got == std::vector(written.end() - kept, written.end()));
      drained = written.size();
      delivered += kept;
      REQUIRE(ports.DroppedInputs() == written.size() - delivered);
    }
  }
}

TEST_CASE("Beside a writing thread, each value is read once and in order, or counted as dropped") {
  constexpr std::uint64_t kWrites = 20'000;
  constexpr Topic<Pose> kNumbers{"numbers", 4};
  const SteadyClock clock;
  BufferStore store(clock);
  Ports ports(store, "reader");
  Queue<Pose> queue = ports.ReadAll(kNumbers);
  const std::jthread writer([&] {
    for (std::uint64_t i = 1; i <= kWrites; ++i) store.Write(kNumbers, {.x = 1.0 * i});
  });

  std::uint64_t delivered = 0;
  for (std::uint64_t last = 0; last < kWrites; std::this_thread::yield()) {
    for (const Sample<Pose>& got : queue.Drain()) {
      REQUIRE(got.sequence > std::exchange(last, got.sequence));
      REQUIRE(got->x == got.sequence);
      ++delivered;
    }
  }
  CHECK(delivered + ports.DroppedInputs() == kWrites);
}

TEST_CASE("Stepped modules keep their periods and their work, however the run is cut up") {
  struct Stamper : Module {
    Stamper(Ports& ports, const std::string& name) : out(ports.Write(Topic<Pose>{name, 1000})) {}
    void Cycle(double now_s) override { out.Write({.stamp_s = now_s}); }
    Writer<Pose> out;
  };
  Random random(GENERATE(range(0, 10)));
  SteppedClock clock;
  BufferStore store(clock);
  ModuleSet modules(store);
  for (const std::string name : {"a", "b", "c", "d"}) {
    modules.Add<Stamper>({name, 0.01 * (2 + random.Index(20)), 0.01 * random.Index(15)}, name);
  }
  SteppedRunner runner(modules, clock);
  while (clock.NowS() < 3) runner.RunFor(random.Uniform(0, 0.3));

  for (const ModuleSet::Entry& entry : modules.entries()) {
    const auto& [name, period_s, work_s, real_time] = entry.schedule;
    const double stride_s = std::max(period_s, work_s);
    const std::vector<AnySample> writes = store.Find(name)->Since(0);
    REQUIRE(writes.size() == std::ceil((clock.NowS() - work_s) / stride_s));
    for (const AnySample& write : writes) {
      const double start_s = (write.sequence - 1) * stride_s;
      REQUIRE(SampleCast<Pose>(write)->stamp_s == Approx(start_s));
      REQUIRE(write.stamp_s == Approx(start_s + work_s));
    }
  }
}

Bytes RandomBytes(std::size_t size, Random& random) {
  Bytes bytes(size);
  for (std::uint8_t& byte : bytes) byte = random.Index(256);
  return bytes;
}

TEST_CASE("However a link delays, values come whole and in order, and the newest always comes") {
  Random random(GENERATE(range(0, 10)));
  std::array ends{Channel(kMaxValueBytes, 0), Channel(kMaxValueBytes, 0)};
  std::array<std::deque<Parcel>, 2> travelling;
  std::map<std::string, std::vector<Bytes>> offered;
  std::map<std::string, std::uint64_t> newest;

  const auto offer = [&](const std::string& name) {
    const Bytes& bytes = offered[name].emplace_back(RandomBytes(random.Index(5000), random));
    const WireValue value{{.buffer = name, .sequence = offered[name].size()},
                          SharedBytes::Own(bytes)};
    const Outbox::Policy policy{.weight = random.Uniform(0.1, 8),
                                .max_waiting = name == "queued" ? SIZE_MAX : 1};
    ends[0].outbox().Offer(name, policy, [value] { return WireValue(value); });
  };
  const auto check = [&](const WireValue& value) {
    const std::string& name = value.header.buffer;
    const std::uint64_t before = std::exchange(newest[name], value.header.sequence);
    REQUIRE((name == "queued" ? newest[name] == before + 1 : newest[name] > before));
    REQUIRE(std::ranges::equal(value.bytes.view, offered[name].at(newest[name] - 1)));
  };
  for (int tick = 0; tick < 2000; ++tick) {
    const double now_s = tick * 0.01;
    if (tick < 100) offer(std::array{"queued", "map", "pose"}[random.Index(3)]);
    for (const int side : {0, 1}) {
      std::deque<Parcel>& parcels = travelling[side];
      while (auto parcel = ends[side].NextToSend(now_s)) parcels.push_back(std::move(*parcel));
      for (; !parcels.empty() && random.Chance(0.5); parcels.pop_front()) {
        if (const auto value = ends[1 - side].Receive(parcels.front(), now_s)) check(*value);
      }
    }
  }
  for (const auto& [name, values] : offered) CHECK(newest[name] == values.size());
}

TEST_CASE("A patch turns any grid into any other") {
  Random random(1);
  Grid before;
  for (int round = 0; round < 100; ++round) {
    Grid after{.frame = {.origin = {0.05 * random.Index(40), random.Uniform(-2, 2)},
                         .resolution_m = random.Chance(0.8) ? 0.05 : 0.1,
                         .width = random.Index(100),
                         .height = random.Index(100)}};
    // Mostly what the last grid had there, so that many tiles need not be sent.
    for (int index = 0; index < static_cast<int>(after.frame.size()); ++index) {
      const Cell there = before.frame.CellAt(after.frame.Centre(after.frame.CellOf(index)));
      after.cells.push_back(random.Chance(0.001) ? random.Index(101) : ValueAt(before, there));
    }
    const Grid patched = ApplyGridPatch(before, MakeGridPatch(before, after));
    REQUIRE((patched.frame == after.frame && patched.cells == after.cells));
    before = after;
  }
}

}  // namespace
}  // namespace kelpie
