#pragma once

#include "engine/import/info_dump.h"

#include <span>

namespace ttlscope {

/// A server's traffic, each a second.
struct InfoRates {
    double seconds = 0;    ///< The time that they are the mean over.
    bool measured = false; ///< Between two dumps, rather than since the server started.
    double commands = 0;
    double hits = 0;
    double misses = 0;
    double expired = 0;
    double newVolatileKeys = 0;
};

/// Puts `dumps` in order of time, and takes rates from the first and the last. If those two cannot be
/// compared, it warns and falls back on the last alone.
InfoRates ratesOf(std::span<InfoDump> dumps, FoundSettings& found);

} // namespace ttlscope
