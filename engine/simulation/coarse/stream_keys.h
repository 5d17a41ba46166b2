#pragma once

#include "engine/simulation/coarse/popularity_band.h"
#include "engine/simulation/run/scenario.h"

namespace ttlscope::coarse {

/// What has happened to a stream's keys since time zero.
struct Events {
    double requests = 0;
    double hits = 0;
    double misses = 0;
    double refused = 0;
    double evicted = 0;
    double expired = 0;
    double expiredLazily = 0;
};

/// The keys of one stream, in bands from the most popular down. For a stream of hash fields, a band's keys are fields.
class StreamKeys {
public:
    /// Its preload comes at `loadsAt`, in seconds. `settings` price its keys.
    StreamKeys(Stream stream, const Settings& settings, double loadsAt = 0);

    /// Its later requests are those of `stream`.
    void follow(Stream stream, const Settings& settings);
    void backfill(const std::vector<TtlShare>& ttl, double now);

    /// The next instant after `now` that a step must not run across. What recurs within `step` is not one.
    [[nodiscard]] double nextBreak(double now, double step) const;
    /// Makes the loads that fall due in a step, and works out its requests.
    void prepare(const TimeSpan& step);
    /// What it would hold after that step. It changes nothing.
    [[nodiscard]] Held trial(const Settings& settings, const Pressure& pressure) const;
    void commit(const Settings& settings, const Pressure& pressure);

    /// The dead keys that would be left after the step, if the cycle removed this share of them a second.
    [[nodiscard]] double deadAfter(double removalRate) const;
    void removeDead(double removalRate);
    [[nodiscard]] double diedAtOnce() const;

    [[nodiscard]] const Stream& stream() const { return stream_; }
    [[nodiscard]] bool hasFields() const { return !stream_.lifetime.fieldTtl.empty(); }
    /// Its live keys. Hashes with fields count as keys without a TTL.
    [[nodiscard]] const Held& held() const { return held_; }
    [[nodiscard]] double fields() const { return hasFields() ? bands_.front().held().keys : 0; }
    [[nodiscard]] double dead() const;
    [[nodiscard]] double deadBytes() const;
    [[nodiscard]] double requestRate() const { return requestRate_; }
    [[nodiscard]] const Events& events() const { return events_; }

private:
    Flow advance(PopularityBand& band, const Settings& settings, const Pressure& pressure) const;
    [[nodiscard]] Held heldBy(const PopularityBand& band) const;
    [[nodiscard]] double bytesOfCollection(double elements, double elementSize, bool hasDeadline) const;
    [[nodiscard]] std::vector<Life> livesAt(const TimeSpan& step) const;
    void loadAgain(const TimeSpan& step);
    void tally();

    Stream stream_;
    StoreRules rules_;
    memory::Jemalloc heap_{};
    double bytesEach_ = 0;
    double deadlineBytes_ = 0; ///< What a key takes more with a deadline.
    double nextLoad_;
    std::vector<PopularityBand> bands_;
    std::vector<Flow> flows_; ///< Of the latest step, for each band.
    Flow reloaded_;           ///< The keys of that step's loads that died within it.
    mutable PopularityBand scratch_{0, 0};
    TimeSpan step_{0, 0};
    std::vector<Life> lives_;
    double requestRate_ = 0;
    Held held_;
    Events events_;
};

} // namespace ttlscope::coarse
