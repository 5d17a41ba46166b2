#pragma once

#include "engine/base/units.h"

namespace ttlscope {

/// What this process could still take from the machine and from its control group. Linux grants more than it
/// has and kills the process later, so large allocations ask here first.
Bytes spareMemory();

} // namespace ttlscope
