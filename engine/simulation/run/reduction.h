#pragma once

#include "engine/simulation/run/scenario.h"

namespace ttlscope {

// A reduced run has one in N of a server's keys and requests, on a server that is N times as slow: its ticks are N
// times as far apart, and all work takes N times as long. So the cursor's lap, the share of CPU and the queue of
// requests are the real ones. TTLs are not stretched, which sets how far that can go.

/// The factor by which the scenario runs: its `reduce`, with `auto` worked out.
std::int64_t reductionOf(const Scenario& scenario);

/// The largest power of two that keeps residue within 10% of a full run, CPU within 15% and the worst pause within 20%.
std::int64_t safeReduction(const Scenario& scenario);

/// How many keys a stream preloads in a run that is reduced by `factor`.
std::int64_t reducedPreload(const Scenario& scenario, const Stream& stream, std::int64_t factor);

} // namespace ttlscope
