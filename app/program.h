#pragma once

namespace ttlscope {

class Desktop;

/// Runs a command line, and returns the exit status. Without a desktop, one that needs it goes to ttlscope-gui.
int runProgram(int argc, char** argv, Desktop* desktop);

} // namespace ttlscope
