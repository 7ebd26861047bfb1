#pragma once

namespace kelpie {

// Turns SIGINT, SIGTERM, SIGHUP and SIGXCPU into a request to end in good order. From then on no
// failed write ends the program.
void CatchInterruptions();

bool Interrupted();

// Sleeps until Interrupted().
void WaitForInterruption();

}  // namespace kelpie
