#pragma once

#include <functional>
#include <map>
#include <string>

#include "buffers/store/buffer_store.hpp"

namespace kelpie {

// Answers a client's request with bytes, on a thread of its own. The client is told what it throws.
// Watchers may call it too.
using Service = std::function<std::string(const std::string& argument)>;
using Services = std::map<std::string, Service, std::less<>>;

// What every server offers: "catalogue" lists the buffers as a wire::Catalogue, and "schema" gives
// the binary schema of the buffer that its argument names.
Services StandardServices(const BufferStore& store);

}  // namespace kelpie
