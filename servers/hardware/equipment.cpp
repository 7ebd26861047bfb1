#include "servers/hardware/equipment.hpp"

#include <algorithm>

#include "schemas/messages/terrain.hpp"
#include "sensors/drivers/fixed_head.hpp"
#include "sensors/sensor_thread.hpp"

namespace kelpie {
namespace {

class EquipmentList {
 public:
  using Reading = Equipment;

  explicit EquipmentList(Equipment equipment) : untold_(std::move(equipment)) {}

  std::optional<Equipment> Poll(double /*now_s*/) { return std::exchange(untold_, std::nullopt); }

 private:
  std::optional<Equipment> untold_;
};

}  // namespace

Equipment CompleteEquipment(ModuleSet& modules, const std::vector<std::string>& written_elsewhere) {
  const auto has = [&](auto topic) {
    const Buffer* buffer = modules.store().Find(topic.name);
    return (buffer != nullptr && !buffer->writer().empty()) ||
           std::ranges::find(written_elsewhere, topic.name) != written_elsewhere.end();
  };
  Equipment equipment{.has_base = has(topics::kOdometry),
                      .has_laser = has(topics::kScan),
                      .has_gyro = has(topics::kAttitude),
                      .has_head = has(topics::kHead),
                      .has_thermal_camera = has(topics::kThermalImage)};
  const bool needs_head =
      !equipment.has_head && (equipment.has_thermal_camera || has(topics::kColorImage));
  const auto note = [&](bool applies, const char* limitation) {
    if (applies) equipment.limitations.emplace_back(limitation);
  };
  note(!equipment.has_base, "no base: it cannot drive, and maps from scans alone");
  note(!equipment.has_laser, "no laser: it cannot map or drive itself, and drives slowly by hand");
  note(!equipment.has_gyro, "no gyro: it cannot tell when it tilts, and measures turns less well");
  note(equipment.has_base && !has(topics::kInclinedScan) && !has(topics::kDepthImage),
       "no inclined laser or depth camera: it sees no holes, steps or low beams as it drives");
  note(needs_head, "no head: its cameras are taken to look ahead from 0.55 m above its centre");
  note(!equipment.has_thermal_camera, "no thermal camera: it explores, but looks for nobody");

  if (needs_head) {
    modules.Add<SensorThread<FixedHead>>({"fixed_head", FixedHead::kPeriodS}, FixedHead({}),
                                         topics::kHead);
  }
  modules.Add<SensorThread<EquipmentList>>({"equipment", 1}, EquipmentList(equipment),
                                           topics::kEquipment);
  return equipment;
}

}  // namespace kelpie
