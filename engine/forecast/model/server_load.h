#pragma once

#include "engine/evidence/readers/info_dump.h"

#include <cmath>
#include <span>

namespace ttlscope {

/// A server's traffic, each a second.
struct InfoRates {
    double seconds = 0;    ///< The time that they are the mean over.
    bool measured = false; ///< Between two dumps, rather than since the server started.
    bool counted = true;   ///< False if the dump lacks its counters or its uptime. The rates are then unknown, and 0.
    double commands = 0;
    double hits = 0;
    double misses = 0;
    double expired = 0;
    double expiredFields = 0;
    double evicted = 0;
    double refused = 0;
    double scans = 0;
    double cycleCpuPercent = std::nan(""); ///< NaN if the server does not report it.
    /// These two are below zero for a fall, and zero unless the change stands out from chance.
    double volatileGrowth = 0;
    double permanentGrowth = 0;
    /// These two are the same, however small they are.
    double volatileChange = 0;
    double permanentChange = 0;

    [[nodiscard]] double reads() const { return hits + misses; }
};

/// Takes rates from the latest dumps that can be compared, or else from the last alone. It warns of those left out.
InfoRates ratesOf(std::span<const InfoDump> dumps, FoundSettings& found);

/// What INFO says of a whole server's work. All is zero or unknown without INFO.
struct ServerLoad {
    const InfoDump* dump = nullptr;  ///< The latest.
    InfoRates rates{};               ///< Without evictions and refusals, if those are of the past.
    double usedBytes = std::nan(""); ///< What counts towards the limit.
    bool isFull = false;             ///< It is at its limit, and evicts keys or refuses writes.
    bool wasFull = false;            ///< It has done so since it started, but is below its limit now.
    bool evictsReadKeys = false;     ///< The keys that it evicts stay long enough to be read.
};
ServerLoad loadOf(const InfoDump& dump, const InfoRates& rates, const Settings& settings);

/// Keys evicted a second.
struct Evictions {
    double withTtl = 0;
    double withoutTtl = 0;
};
Evictions evictionsOf(const ServerLoad& load, const PolicyInfo& policy, double keys, double volatileKeys);

} // namespace ttlscope
