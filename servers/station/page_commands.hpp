#pragma once

#include <deque>
#include <string>

#include "servers/station/page_session.hpp"

namespace kelpie {

// Carries out one message of a page, which may change `selected`. One that is malformed or too
// old does nothing but tell the page so.
void ObeyPage(const std::string& text, PageSession& page, std::deque<RemoteRobot>& robots,
              std::size_t& selected);

}  // namespace kelpie
