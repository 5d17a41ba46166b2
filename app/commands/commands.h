#pragma once

#include "app/commands/desktop.h"

/// Each returns the exit status, or throws: InputError for bad input, anything else for other failures.

namespace ttlscope {

inline int windowCommand(const Arguments& arguments) { return arguments.desktop->openWindow(arguments); }
inline int reportCommand(const Arguments& arguments) { return arguments.desktop->writeReport(arguments); }
int presetsCommand(const Arguments& arguments);
int checkCommand(const Arguments& arguments);
int captureCommand(const Arguments& arguments);
int runCommand(const Arguments& arguments);
int compareCommand(const Arguments& arguments);
int tuneCommand(const Arguments& arguments);
int shellCommand(const Arguments& arguments);
int importCommand(const Arguments& arguments);
int inspectCommand(const Arguments& arguments);
int watchCommand(const Arguments& arguments);

} // namespace ttlscope
