#pragma once

#include <string>

namespace kelpie {

// An address of 127.0.0.0/8, "[::1]" or "localhost". No name is looked up.
bool IsLoopbackHost(const std::string& host);

// Whether only this machine can reach it. Throws InputError where it is no endpoint that we take.
bool IsLocalEndpoint(const std::string& endpoint);

}  // namespace kelpie
