#include "servers/hardware/probe.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "buffers/json/message_json.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/options/settings.hpp"
#include "schemas/support/input_error.hpp"
#include "servers/cli/interruption.hpp"
#include "servers/hardware/workbench.hpp"

namespace kelpie {
namespace {

using ProbeJson = nlohmann::ordered_json;

// The options that turn a kind and an address into one device that delivers at once.
ProbeJson ProbeOptions(const ProbeRequest& request) {
  if (request.kind == "ros2") {
    return {{"scan", request.address},
            {"odometry", ""},
            {"cmd_vel", ""},
            {"map", ""},
            {"laser_mount", {{"x_m", 0}}}};
  }
  ProbeJson options{{"address", request.address}};
  if (request.kind == "mhz19") options["warm_up_s"] = 0;
  return options;
}

Part ConfigureProbed(const ProbeRequest& request) {
  if (const auto kinds = ProbeKinds(); std::ranges::count(kinds, request.kind) == 0) {
    throw InputError(request.kind,
                     fmt::format("is no kind of device; those are {}", fmt::join(kinds, ", ")));
  }
  const auto kind = std::ranges::find(DeviceKinds(), request.kind, &PartKind::kind);
  const std::string yaml =
      ProbeOptions(request).dump(-1, ' ', false, ProbeJson::error_handler_t::replace);
  Settings settings = Settings::Parse(yaml, "ADDRESS");
  for (const std::string& assignment : request.assignments) settings.Set(assignment);
  Part part = kind->configure(request.kind, settings.root());
  settings.RejectUnknownKeys();
  return part;
}

// Under the names that ROS users know.
ProbeJson ScanJson(const LaserScan& scan) {
  const auto metres = [](float range_m) { return std::round(1e5 * range_m) / 1e5; };
  ProbeJson ranges = ProbeJson::array();
  for (const float range_m : scan.ranges_m) {
    ranges.push_back(IsEcho(scan, range_m) ? ProbeJson(metres(range_m)) : ProbeJson());
  }
  return {{"angle_min", scan.angle_min_rad},
          {"angle_increment", scan.angle_increment_rad},
          {"range_min", metres(scan.range_min_m)},
          {"range_max", metres(scan.range_max_m)},
          {"sweep_s", scan.sweep_s},
          {"ranges", std::move(ranges)}};
}

ProbeJson ReadingJson(const Buffer& buffer) {
  const MessageType& type = buffer.type();
  if (&type == &MessageTypeOf<LaserScan>())
    return ScanJson(*SampleCast<LaserScan>(buffer.Latest()));
  const PixelsAs pixels =
      &type == &MessageTypeOf<ColorImage>() ? PixelsAs::base64 : PixelsAs::numbers;
  return ProbeJson::parse(MessageToJson(type.binary_schema, type.name,
                                        type.serialize(buffer.Latest().value.get()), pixels));
}

}  // namespace

std::vector<std::string> ProbeKinds() {
  std::vector<std::string> names;
  for (const PartKind& kind : DeviceKinds()) {
    if (!IsSimulatedKind(kind.kind) && kind.kind != "fixed_head") names.push_back(kind.kind);
  }
  return names;
}

std::string Probe(const ProbeRequest& request) {
  CheckWait(request.wait_s);
  Workbench bench({ConfigureProbed(request)}, /*world=*/nullptr);
  if (bench.observations().empty()) throw InputError("ADDRESS", "is empty");
  const DeviceObservation& device = bench.observations().front();
  bench.RunUntil([&](double now_s) {
    return (device.count > 0 && device.report.up) || now_s > request.wait_s || Interrupted();
  });
  if (device.count == 0) {
    throw std::runtime_error(device.report.fault.empty()
                                 ? fmt::format("no reading has come from {}", request.address)
                                 : device.report.fault);
  }
  ProbeJson json{{"device", device.report.identity}};
  json.update(ReadingJson(*device.readings));
  return json.dump(-1, ' ', false, ProbeJson::error_handler_t::replace);
}

}  // namespace kelpie
