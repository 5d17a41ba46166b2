#include "engine/forecast/moment/read_streams.h"

#include "engine/base/quantities.h"
#include "engine/forecast/moment/popularity_fit.h"
#include "engine/simulation/workload/population.h"

namespace ttlscope {
namespace {

/// Sampled LRU starts to take keys from about this percentile of the idle times.
constexpr double kUnthinnedPercentile = 65;
constexpr double kWholePercentile = 95;
/// A stream that fills on a miss cannot renew TTLs, so it would misstate the residue of a family with more such keys.
constexpr double kMostRenewedShare = 0.15;
/// Beyond this many times INFO's misses, the new keys must come from writes.
constexpr double kMostMissesOverInfo = 1.3;
/// A family with less of the reads is not worth the time that a fit takes.
constexpr double kLeastReadShare = 0.02;

/// INFO counts the reads of the whole server, and does not say which keys they are for. They are shared out among the
/// families by the best sign there is: idle times, else LFU counters, else the new keys of a server that evicts. Each
/// family then gets the Zipf curve that explains its share. If the curves miss more often than the server did, some of
/// the requests must be writes, and the fit is made again with fewer reads.
class ReadFitter {
public:
    ReadFitter(std::span<const ReadCandidate> candidates, const Family& total, const ServerLoad& load,
               const Settings& settings)
        : candidates_(candidates), total_(total), load_(load), policy_(settings.policy()),
          counters_{settings.number("lfu-log-factor"), settings.number("lfu-decay-time")},
          known_(!total.idleSeconds.empty()                ? Basis::Measured
                 : !total.frequency.empty() && load.isFull ? Basis::Modelled
                                                           : Basis::Guessed),
          groups_(candidates.size()) {}

    std::vector<std::optional<KeyGroup>> fit() {
        if (!weigh() && known_ != Basis::Guessed) {
            known_ = Basis::Guessed;
            weigh();
        }
        const InfoRates& rates = load_.rates;
        if (const double misses = fitAll(1); misses > kMostMissesOverInfo * rates.misses + rates.reads() / 100) {
            fitAll(threeDigits(std::max(rates.misses / misses, kLeastReadShare)));
        }
        return groups_;
    }

private:
    [[nodiscard]] IdleTimes idleTimesOf(const ReadCandidate& candidate) const {
        const Family& family = candidate.cohort->family;
        const LogHistogram& thinned = load_.isFull && isEvictable(candidate) ? total_.idleSeconds : family.idleSeconds;
        const double horizon = std::min(thinned.percentile(load_.isFull ? kUnthinnedPercentile : kWholePercentile),
                                        family.idleSeconds.percentile(kWholePercentile));
        return {family.idleSeconds, candidate.keys / std::max(family.idleSeconds.total(), 1.0), std::floor(horizon)};
    }

    [[nodiscard]] bool isEvictable(const ReadCandidate& candidate) const {
        return policy_.evicts && (candidate.isVolatile || policy_.among == PolicyInfo::Among::AllKeys);
    }

    [[nodiscard]] double ageOf(const ReadCandidate& candidate) const {
        const double uptime = std::max(1.0, load_.dump->numberOr("uptime_in_seconds", inSeconds(24h)));
        return candidate.isVolatile
                   ? std::min(uptime, inSeconds(candidate.group.stream.lifetime.ttl.back().longest) / 2)
                   : uptime;
    }

    /// Its weight among the reads: the keys used in the last two seconds, the requests that its counters imply, or
    /// else its new keys.
    [[nodiscard]] double heatOf(const ReadCandidate& candidate) const {
        const Family& family = candidate.cohort->family;
        if (known_ == Basis::Measured) {
            const bool renewed =
                candidate.isVolatile && candidate.cohort->shape.renewedKeys > kMostRenewedShare * candidate.keys;
            const IdleTimes idle = idleTimesOf(candidate);
            return idle.showReuse() && (!renewed || load_.isFull) ? idle.usedWithin(2) : 0;
        }
        if (known_ == Basis::Modelled) {
            return requestsBehind(family.frequency, ageOf(candidate), counters_) * candidate.keys / family.all().keys;
        }
        return load_.evictsReadKeys && isEvictable(candidate) ? candidate.newKeyRate : 0;
    }

    /// Shares the reads out. False if none is seen to be read.
    bool weigh() {
        shares_.clear();
        double sum = 0;
        for (const ReadCandidate& candidate : candidates_) {
            sum += shares_.emplace_back(heatOf(candidate));
        }
        for (double& share : shares_) {
            share = share > kLeastReadShare * sum ? share / sum : 0;
        }
        return sum > 0;
    }

    /// `reads` is the share of the requests that are GETs. Returns their misses a second.
    double fitAll(double reads) {
        double allMisses = 0;
        for (std::size_t i = 0; i < candidates_.size(); ++i) {
            const ReadCandidate& candidate = candidates_[i];
            if (shares_[i] == 0) {
                continue;
            }
            KeyGroup group = groups_[i].value_or(candidate.group);
            group.role = KeyRole::Read;
            group.basis = known_;
            Stream& stream = group.stream;
            stream.arrivals.fillOnMiss = stream.start.warm = true;
            stream.arrivals.reads = reads;
            if (known_ == Basis::Measured) {
                stream.arrivals.rate = rateOf(load_.rates.reads() * shares_[i] / reads);
                // How evictions fall among several families is told better by F itself.
                const bool knowsNewKeys = !load_.isFull || shares_[i] == 1;
                idleTimesOf(candidate).fit(stream, knowsNewKeys ? std::optional(candidate.newKeyRate) : std::nullopt);
            } else {
                stream.arrivals.rate = rateOf(load_.rates.hits * shares_[i] / reads + candidate.newKeyRate);
                stream.choice.zipf = skewOfCounters(candidate.cohort->family.frequency, ageOf(candidate), counters_)
                                         .value_or(kGuessedSkew);
                fitKeyspace(stream, candidate.newKeyRate);
            }
            const Popularity popularity = popularityOf(stream);
            const double misses = popularity.missRate(popularity.windowFor(candidate.keys));
            group.misses = reads * misses;
            group.hits = reads * (stream.arrivals.rate - misses);
            allMisses += group.misses;
            groups_[i] = group;
        }
        return allMisses;
    }

    std::span<const ReadCandidate> candidates_;
    const Family& total_;
    const ServerLoad& load_;
    const PolicyInfo& policy_;
    CounterRules counters_;
    Basis known_;
    std::vector<std::optional<KeyGroup>> groups_;
    std::vector<double> shares_;
};

} // namespace

std::vector<std::optional<KeyGroup>> readKeysOf(std::span<const ReadCandidate> candidates, const Family& total,
                                                const ServerLoad& load, const Settings& settings) {
    return load.rates.hits > 0 ? ReadFitter(candidates, total, load, settings).fit()
                               : std::vector<std::optional<KeyGroup>>(candidates.size());
}

} // namespace ttlscope
