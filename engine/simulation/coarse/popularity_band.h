#pragma once

#include "engine/simulation/coarse/eviction_rates.h"

#include <span>
#include <vector>

namespace ttlscope::coarse {

/// The deadline that a share of the writes give their keys.
struct Life {
    TimeSpan ttl{};
    double weight = 1;
    bool isDeadline = false; ///< `ttl` is an instant of the run.
};

/// What the requests of one step ask of each key of a band. Rates are for one key, each a second.
struct Demand {
    TimeSpan step{};
    double createRate = 0; ///< Of the requests that store the key if it is missing.
    double renewRate = 0;  ///< Of those that give it a new deadline if it is there.
    std::span<const Life> lives{};
    double bytesEach = 0;
};

/// What happened to some keys in one step.
struct Flow {
    double created = 0;
    double died = 0;
    double diedAtOnce = 0; ///< The part that shared one deadline.
    double diedBytes = 0;
    double evicted = 0;
    double missingSeconds = 0; ///< Summed over the keys.
};

/// Live keys, summed.
struct Held {
    double keys = 0;
    double bytes = 0;
    double permanentKeys = 0;
    double permanentBytes = 0;

    Held& operator+=(const Held& other) {
        keys += other.keys;
        bytes += other.bytes;
        permanentKeys += other.permanentKeys;
        permanentBytes += other.permanentBytes;
        return *this;
    }
};

/// Keys that are all equally popular. It keeps the live ones as a few dozen cohorts, by when they were written.
class PopularityBand {
public:
    /// Keys whose writes, and whose deadlines, lie evenly within two stretches.
    struct Cohort {
        double keys = 0;
        double bytesEach = 0;
        TimeSpan written{};
        TimeSpan deadline{};
        TimeSpan ttl{};                   ///< That they were written with. Only cohorts with the same one are joined.
        double unused = keys;             ///< Those that have not been used since they were written.
        double unusedFrom = written.from; ///< Such keys that were written before this have been evicted.
    };

    /// `keys` is how many there could be, and `share` is each one's share of its stream's requests.
    PopularityBand(double keys, double share) : size_(keys), share_(share) {}

    [[nodiscard]] double size() const { return size_; }
    [[nodiscard]] double share() const { return share_; }
    [[nodiscard]] Held held() const;

    void add(const Cohort& cohort) { cohorts_.push_back(cohort); }
    /// Takes out all live keys, as when they are about to be written again.
    void clear() { cohorts_.clear(); }
    /// Gives the keys without a deadline one.
    void backfill(std::span<const Life> lives, double now, double moreBytes);
    Flow step(const Demand& demand, const EvictionRates& exits);

    double dead = 0; ///< These two are kept by the server, which has the expiry cycle.
    double deadBytes = 0;
    double elements = 0; ///< These two are kept by the pool, for keys that are collections.
    double payload = 0;

private:
    /// The keys that a step has to fill, by how they came to be open.
    struct Openings {
        double missing = 0; ///< From the start of the step.
        double freed = 0;   ///< During it.
        double renewed = 0; ///< They are there, and get a new deadline.
    };

    Openings age(const Demand& demand, const EvictionRates& exits, Flow& flow);
    void fillLasting(const Demand& demand, const EvictionRates& exits, const Life& life, const Openings& open,
                     Flow& flow);
    void fillBrief(const Demand& demand, const EvictionRates& exits, const Life& life, const Openings& open,
                   Flow& flow);
    void join(const Cohort& cohort, const EvictionRates& exits);

    double size_;
    double share_;
    std::vector<Cohort> cohorts_;
};

} // namespace ttlscope::coarse
