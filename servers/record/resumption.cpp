#include "servers/record/resumption.hpp"

#include <algorithm>
#include <array>

#include "mapping/exports/results_gatherer.hpp"
#include "schemas/support/input_error.hpp"
#include "sensors/sim/world.hpp"
#include "servers/replay/recorded_results.hpp"
#include "servers/replay/restore.hpp"
#include "servers/robot/arenas.hpp"

namespace kelpie {
namespace {

// Empty where the dump does not say.
std::string FactOf(const Dump& dump, const std::string& key) {
  const auto fact = dump.facts().find(key);
  return fact == dump.facts().end() ? "" : fact->second;
}

bool Writes(const ModuleSet::Entry& entry, const Buffer& buffer) {
  return buffer.writer() == entry.schedule.name;
}

// The layers of the map, and the scans and the pose by which they are drawn.
bool IsMadeAgain(const Buffer& buffer) {
  constexpr auto kNames =
      std::to_array<std::string_view>({"level_scan", "pose", "terrain", "volume"});
  return &buffer.type() == &MessageTypeOf<Grid>() || std::ranges::count(kNames, buffer.name()) > 0;
}

// The modules that write those buffers.
class Mapmakers {
 public:
  explicit Mapmakers(ModuleSet& modules) {
    const std::vector<Buffer*> buffers = modules.store().All();
    for (ModuleSet::Entry& entry : modules.entries()) {
      const bool takes_part = std::ranges::any_of(buffers, [&](const Buffer* buffer) {
        return Writes(entry, *buffer) && IsMadeAgain(*buffer);
      });
      if (takes_part) members_.push_back({&entry});
    }
  }

  bool Make(const Buffer& buffer) const {
    return std::ranges::any_of(members_,
                               [&](const Member& member) { return Writes(*member.entry, buffer); });
  }

  Dump::Names Inputs() const {
    Dump::Names names;
    for (const Member& member : members_) {
      for (const Cursor& cursor : member.entry->ports.cursors()) {
        if (!Make(*cursor.buffer)) names.emplace_back(cursor.buffer->name());
      }
    }
    return names;
  }

  void CycleThoseDue(double now_s) {
    for (auto& [entry, due_s] : members_) {
      if (now_s < due_s) continue;
      due_s = std::max(due_s + entry->schedule.period_s, now_s);
      entry->Cycle(now_s);
    }
  }

 private:
  struct Member {
    ModuleSet::Entry* entry;
    double due_s = 0;
  };

  std::vector<Member> members_;
};

// A map that is made again differs a little. What was found moves as the robot's own pose of that
// moment has.
void MoveFindings(MissionResults& recorded, const std::vector<StampedPose>& trajectory) {
  if (recorded.trajectory.empty() || trajectory.empty()) return;
  const auto shift_at = [&](double stamp_s) {
    const auto near = [](const std::vector<StampedPose>& poses, double time_s) {
      return *std::ranges::lower_bound(poses.begin(), poses.end() - 1, time_s, {},
                                       &StampedPose::stamp_s);
    };
    const StampedPose before = near(recorded.trajectory, stamp_s);
    return near(trajectory, before.stamp_s).pose * Inverse(before.pose);
  };
  for (Victim& victim : recorded.victims.victims) {
    const Pose2 shift = shift_at(victim.first_seen_s);
    const Vec2 place = shift * victim.position.xy();
    victim.position = {place.x, place.y, victim.position.z};
    victim.seen_from = shift * victim.seen_from;
    victim.facing_rad = WrapAngle(victim.facing_rad + shift.yaw);
  }
  for (MappedCode& code : recorded.codes.codes) {
    const Vec2 place = shift_at(code.first_seen_s) * code.position.xy();
    code.position = {place.x, place.y, code.position.z};
  }
  for (Co2Spot& spot : recorded.co2_spots.spots) {
    spot.position = shift_at(spot.stamp_s) * spot.position;
  }
  for (Note& note : recorded.annotations.notes) {
    note.position = shift_at(note.stamp_s) * note.position;
  }
  for (KeepOutZone& zone : recorded.annotations.keep_out_zones) {
    for (Vec2& corner : zone.corners) corner = shift_at(zone.stamp_s) * corner;
  }
}

void RestoreOwnOutputs(ModuleSet& modules, Dump& dump) {
  Dump::Names names;
  for (const ModuleSet::Entry& entry : modules.entries()) {
    for (const Cursor& cursor : entry.ports.cursors()) {
      const Buffer& buffer = *cursor.buffer;
      if (Writes(entry, buffer) && !buffer.Latest()) names.emplace_back(buffer.name());
    }
  }
  for (const RecordedWrite& write : dump.StateAt(names, Dump::kEnd)) {
    Restore(write, modules.store());
  }
}

}  // namespace

Resumption::Resumption(const std::filesystem::path& path) : dump_(path) {
  if (IsBeingWritten(dump_.path())) {
    throw InputError(dump_.path(), "is still being recorded. Stop that robot first");
  }
}

double Resumption::start_s() const {
  constexpr double kGapS = 5;
  return std::ceil(dump_.end_s()) + kGapS;
}

RecordPlan Resumption::Plan(const std::filesystem::path& folder, const std::string& arena) const {
  return {.folder = folder.empty() ? std::filesystem::absolute(dump_.path()).parent_path() : folder,
          .name = dump_.MissionName(),
          .arena = arena.empty() ? FactOf(dump_, "arena") : arena};
}

std::shared_ptr<World> Resumption::OpenWorld(const std::string& arena_name, const Body& body) {
  return OpenWorld(arena_name, body, {});
}

std::shared_ptr<World> Resumption::OpenWorld(const std::string& arena_name, const Body& body,
                                             const SimulatorOptions& simulator) {
  const Sample<Odometry> truth = dump_.ValueAt(kSimulatedPose, Dump::kEnd);
  if (!truth && arena_name.empty()) return nullptr;
  if (arena_name.empty()) throw InputError(dump_.path(), "does not name its arena. Give --arena");
  Arena arena = OpenArena(arena_name, body);
  if (truth) arena.start = truth->pose;
  const std::uint64_t seed = std::strtoull(FactOf(dump_, "seed").c_str(), nullptr, 10);
  return std::make_shared<World>(std::move(arena), body, seed, simulator);
}

void Resumption::CatchUp(ModuleSet& modules, const std::function<void(double)>& set_time) {
  BufferStore& store = modules.store();
  Mapmakers mapmakers(modules);
  if (!mapmakers.Make(store.Declare(topics::kMap))) {
    throw InputError("mappers.main", "must run in the robot's own process to resume a mission");
  }

  const ResultsGatherer gatherer(store);
  for (Dump::Stream inputs = dump_.Read(mapmakers.Inputs()); const auto write = inputs.Next();) {
    set_time(write->time_s);
    Restore(*write, store);
    mapmakers.CycleThoseDue(write->time_s);
  }
  const double end_s = dump_.end_s() + 1;  // By then no scan waits for odometry any more.
  set_time(end_s);
  mapmakers.CycleThoseDue(end_s);

  MissionResults recorded = RecordedResults(dump_);
  MoveFindings(recorded, gatherer.Gather({}).trajectory);
  store.Write(topics::kVictims, std::move(recorded.victims));
  store.Write(topics::kAnnotations, std::move(recorded.annotations));
  store.Write(topics::kCodes, std::move(recorded.codes));
  store.Write(topics::kCo2Spots, std::move(recorded.co2_spots));
  store.Write(topics::kMissionHeading, std::move(recorded.heading));
  RestoreOwnOutputs(modules, dump_);
}

}  // namespace kelpie
