#pragma once

#include "engine/cache/lag_histogram.h"

#include <algorithm>

namespace ttlscope {

/// Counted since time zero.
struct Totals {
    std::int64_t requests = 0;
    std::int64_t hits = 0;
    std::int64_t misses = 0;
    std::int64_t expired = 0;
    std::int64_t expiredLazily = 0;
    std::int64_t evicted = 0;
    std::int64_t evictedLive = 0;
    std::int64_t rejectedWrites = 0;
    std::int64_t slowCycles = 0;
    std::int64_t fastCycles = 0;
    std::int64_t cappedCycles = 0;
    std::int64_t examined = 0;
    std::int64_t sparseSkips = 0;
    Duration cycleTime{};
};

/// What happened within a stretch of time. Stretches can be joined.
struct Activity {
    static constexpr Duration kNoCycle{-1};

    Duration longestSlow = kNoCycle;
    Duration longestFast = kNoCycle;
    LagHistogram lags;

    void merge(const Activity& other) {
        longestSlow = std::max(longestSlow, other.longestSlow);
        longestFast = std::max(longestFast, other.longestFast);
        lags.merge(other.lags);
    }

    void clear() {
        longestSlow = longestFast = kNoCycle;
        lags.clear();
    }
};

} // namespace ttlscope
