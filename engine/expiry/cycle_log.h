#pragma once

#include "engine/base/units.h"

#include <deque>
#include <string_view>
#include <vector>

namespace ttlscope {

enum class CycleKind { Slow, Fast };

/// One batch of a cycle, and why the cycle went on or stopped after it.
struct BatchRecord {
    static constexpr int kAllDatabases = -1;

    int database = kAllDatabases;
    std::int64_t sampled = 0;
    std::int64_t dead = 0;
    std::string_view verdict; ///< A string literal.
};

struct CycleRecord {
    static constexpr std::size_t kMostBatches = 1000;
    static constexpr std::size_t kMostVisits = 20'000;

    struct Visit {
        std::uint64_t hash;
        int database;
    };

    std::int64_t number = 0;
    CycleKind kind = CycleKind::Slow;
    Time start{};
    Duration duration{};
    bool capped = false;
    std::int64_t sampled = 0;
    std::int64_t dead = 0;
    std::int64_t batchCount = 0;
    std::vector<BatchRecord> batches; ///< Past kMostBatches, the first ones and the last.
    std::vector<Visit> visits;        ///< The first keys that it looked at.
};

/// The latest cycles, oldest first.
struct CycleLog {
    static constexpr std::size_t kMostCycles = 50;

    std::deque<CycleRecord> cycles;
};

} // namespace ttlscope
