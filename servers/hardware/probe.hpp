#pragma once

#include <string>
#include <vector>

namespace kelpie {

struct ProbeRequest {
  std::string kind;
  std::string address;
  std::vector<std::string> assignments;  // The device's options, as "key=value".
  double wait_s = 8;
};

// The kinds of real device.
std::vector<std::string> ProbeKinds();

// One reading as a line of JSON. Throws InputError for a bad request, and std::runtime_error with
// the cause where no reading comes.
std::string Probe(const ProbeRequest& request);

}  // namespace kelpie
