#pragma once

#include <deque>
#include <string>

#include "servers/station/page_session.hpp"

namespace kelpie {

// Carries out one message of a page; page/core/messages.ts lists them as Command. It may change
// `selected`. A malformed message does nothing but tell the page so.
void ObeyPage(const std::string& message, PageSession& page, std::deque<RemoteRobot>& robots,
              std::size_t& selected);

}  // namespace kelpie
