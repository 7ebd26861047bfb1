#pragma once

namespace kelpie {

// Turns SIGINT, SIGTERM and SIGHUP into a request to end in good order.
void CatchInterruptions();

bool Interrupted();

// Sleeps until Interrupted().
void WaitForInterruption();

}  // namespace kelpie
