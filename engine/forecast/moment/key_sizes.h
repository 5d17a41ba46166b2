#pragma once

#include "engine/evidence/readers/info_dump.h"

namespace ttlscope {

/// What INFO's Keysizes section, which Redis has from 8.0, says of all databases together.
struct KeySizes {
    double strings = 0;
    double mostStringBytes = 0; ///< The sum of their lengths, with each at the top of its bin.
    double collections = 0;
    double elements = 0; ///< Their sum, with each collection in the middle of its bin.

    static KeySizes of(const InfoDump& dump);
};

} // namespace ttlscope
