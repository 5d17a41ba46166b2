#pragma once

#include "engine/cache/releases/settings.h"
#include "engine/simulation/coarse/time_span.h"

namespace ttlscope::coarse {

/// How hard a full server pushes back during one step. The step is solved for the least that holds it to its limit.
struct Pressure {
    static constexpr double kLeast = 1e-10;
    static constexpr double kMost = 1e4;

    double eviction = 0; ///< 0, or from kLeast to kMost. The more, the sooner keys are evicted.
    double accepted = 1; ///< The share of writes that are not refused.
};

/// What a policy under some pressure does to keys that are equally popular.
struct EvictionRates {
    double window = 0;     ///< Keys that were written more recently than this are safe.
    double unusedRate = 0; ///< Of older ones, the share that is evicted a second if they have not been used since.
    double usedRate = 0;   ///< The same if they have.
    double horizon = 0;    ///< Keys whose deadlines are nearer than this are evicted.
    double useRate = 0;    ///< How often one key is used, as far as the policy notices.
    bool sparesPermanent = false;

    /// `reads` and `writes` are those of one key, each a second.
    static EvictionRates of(const Settings& settings, double eviction, double reads, double writes);

    /// How long a new key stays, and the chance that it is then evicted rather than expires.
    struct Stay {
        double seconds = 0;
        double evicted = 0;
    };
    /// `renewRate` is how often its TTL starts again.
    [[nodiscard]] Stay stayOf(double ttl, double renewRate) const;
    [[nodiscard]] bool byWindow() const { return std::isinf(unusedRate); }
};

} // namespace ttlscope::coarse
