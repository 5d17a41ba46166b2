#pragma once

#include "engine/simulation/run/scenario.h"

namespace ttlscope {

/// A workload as one would say it: "500 logins a second that last 30 minutes, busier at noon".
struct PlainWorkload {
    std::string things = "logins";
    double perSecond = 500; ///< The mean over the day.
    std::optional<Millis> ttl = 30min;
    std::optional<int> busiestHour = 12;
    std::int64_t valueSize = 200;
    double peakOverMean = 1.8; ///< From 1 to 2.
    double jitter = 0;         ///< From 0 to 1.
    std::int64_t keySize = 20;
    /// With any, the requests are reads of that many different things, each as often. A miss writes its key.
    std::int64_t cachedThings = 0;

    /// It starts at midnight with an empty cache, and lasts until the pattern shows. Throws InputError.
    [[nodiscard]] Scenario scenario(std::span<const PlainWorkload> others = {}) const;
    /// The requests a second at a time of day, and the keys that are alive then, once the cache has filled. Without a
    /// TTL, those are the keys written since midnight.
    [[nodiscard]] double rateAt(Seconds timeOfDay) const;
    [[nodiscard]] double liveKeysAt(Seconds timeOfDay) const;

private:
    [[nodiscard]] Rhythm rhythm() const;
    [[nodiscard]] Stream stream() const;
};

/// Each TTL of the mix, drawn from `share` of its mean below that mean to as much above.
std::vector<TtlShare> withJitter(std::vector<TtlShare> mix, double share);

} // namespace ttlscope
