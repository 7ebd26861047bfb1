#include "sensors/drivers/ros2/dds/domain_config.hpp"

#include <map>
#include <ranges>

#include <fmt/format.h>
#include <ifaddrs.h>
#include <net/if.h>

#include "sensors/drivers/common/device_fault.hpp"

namespace kelpie::ros2 {
namespace {

// Those that are up and have an IPv4 address, and whether each is a loopback.
std::map<std::string, bool> UsableInterfaces() {
  std::map<std::string, bool> usable;
  ifaddrs* list = nullptr;
  if (getifaddrs(&list) != 0) return usable;
  for (const ifaddrs* entry = list; entry != nullptr; entry = entry->ifa_next) {
    if (entry->ifa_addr != nullptr && entry->ifa_addr->sa_family == AF_INET &&
        (entry->ifa_flags & IFF_UP) != 0) {
      usable[entry->ifa_name] = (entry->ifa_flags & IFF_LOOPBACK) != 0;
    }
  }
  freeifaddrs(list);
  return usable;
}

}  // namespace

std::string DomainConfig(const NetworkOptions& options) {
  const std::map<std::string, bool> interfaces = UsableInterfaces();
  const auto chosen = interfaces.find(options.interface);
  if (chosen == interfaces.end()) {
    throw DeviceFault(
        fmt::format("the network interface '{}' is not up: set `interface` to one of {}",
                    options.interface, fmt::join(std::views::keys(interfaces), ", ")));
  }
  const bool is_loopback = chosen->second;
  std::string peers = is_loopback ? "<Peer address='127.0.0.1'/>" : "";
  for (const std::string& peer : options.peers) peers += fmt::format("<Peer address='{}'/>", peer);

  // We announce ourselves every second, so that a peer that had given us up soon finds us again.
  return fmt::format(
      "<CycloneDDS><Domain id='any'>"
      "<General><Interfaces><NetworkInterface name='{}'/></Interfaces>"
      "<AllowMulticast>{}</AllowMulticast></General>"
      "<Discovery><ParticipantIndex>auto</ParticipantIndex>"
      "<MaxAutoParticipantIndex>60</MaxAutoParticipantIndex>"
      "<SPDPInterval>1s</SPDPInterval><Peers>{}</Peers></Discovery>"
      "</Domain></CycloneDDS>",
      options.interface, options.multicast && !is_loopback ? "default" : "false", peers);
}

}  // namespace kelpie::ros2
