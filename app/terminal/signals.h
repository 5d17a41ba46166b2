#pragma once

namespace ttlscope {

/// A closed pipe or a limit on file size then shows as a failed write, and does not kill the process.
void ignoreWriteSignals();

/// From here on, Ctrl-C and SIGTERM only set a flag and break off a blocked read. A second one kills.
void catchInterrupts();
bool interrupted();
/// 128 plus the signal's number, as shells have it.
int interruptStatus();
/// Throws if interrupted(), so that unfinished files are dropped on the way out.
void stopIfInterrupted();

} // namespace ttlscope
