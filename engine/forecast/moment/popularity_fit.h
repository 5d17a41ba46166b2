#pragma once

#include "engine/evidence/snapshot/log_histogram.h"
#include "engine/simulation/workload/stream.h"

namespace ttlscope {

/// A family's idle times, which a snapshot has under an LRU policy.
///
/// If F(t) keys were used in the last t seconds, an LRU cache of F(t) keys misses F'(t) times a second. So F is the
/// curve of the hit ratio against memory, as measured up to the present size.
class IdleTimes {
public:
    /// `share` of the family is meant. Beyond `horizon` seconds, eviction has thinned its keys out.
    IdleTimes(const LogHistogram& idleSeconds, double share, double horizon)
        : idle_(idleSeconds), share_(share), horizon_(horizon) {}

    [[nodiscard]] double usedWithin(double seconds) const { return share_ * idle_.countBelow(seconds); }
    /// Whether F bends, which it does only if keys are used more than once.
    [[nodiscard]] bool showReuse() const;

    /// Gives a stream the keyspace, skew and rate that come nearest to F. Its own rate is the most that INFO allows.
    /// `newKeyRate` is how often its requests should miss, if that is known.
    void fit(Stream& stream, std::optional<double> newKeyRate) const;

private:
    const LogHistogram& idle_;
    double share_;
    double horizon_;
};

/// The server's lfu-log-factor and lfu-decay-time.
struct CounterRules {
    double logFactor = 10;
    double decayMinutes = 1; ///< With 0, counters never fall.
};

/// How many requests a second have brought LFU's counters this far in `ageSeconds`.
double requestsBehind(const LogHistogram& counters, double ageSeconds, const CounterRules& rules = {});
/// The skew that the highest counters show; nothing if too few have risen.
std::optional<double> skewOfCounters(const LogHistogram& counters, double ageSeconds, const CounterRules& rules = {});

} // namespace ttlscope
