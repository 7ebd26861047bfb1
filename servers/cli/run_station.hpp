#pragma once

#include <cstdio>
#include <string_view>

#include <fmt/core.h>

#include "servers/cli/interruption.hpp"
#include "servers/station/station.hpp"

namespace kelpie {

inline constexpr std::string_view kDefaultWebAddress = "127.0.0.1:8750";
inline constexpr std::string_view kWebAddressHelp =
    "Where to serve the page, on loopback; a port of 0 picks a free one";

// Prints the page's address, and works until Interrupted().
inline void RunStation(Station& station) {
  fmt::print("Open {}\n", station.url());
  std::fflush(stdout);
  while (!Interrupted()) station.Cycle();
}

}  // namespace kelpie
