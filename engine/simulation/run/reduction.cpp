#include "engine/simulation/run/reduction.h"

#include "engine/base/limits.h"
#include "engine/simulation/workload/population.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

namespace ttlscope {
namespace {

/// A cycle that runs to its budget examines up to this many keys, and must not meet the table's end much sooner.
constexpr double kLeastKeys = 150'000;
/// The worst pause is the worst of the ticks that were run, and CPU is their mean.
constexpr double kLeastTicks = 2000;
/// Between two ticks, no more than this share of a table's keys may die.
constexpr double kMostDeathsPerTick = 0.005;
/// A mass expiry must leave enough keys to fill some twenty cycles.
constexpr double kLeastKeysInMass = 300'000;
/// Fewer than this share of a table, dying together, start no long cycle at the default threshold.
constexpr double kLeastMassShare = 0.05;
/// A database with less than this share of all deaths does not shape the figures.
constexpr double kLeastDeathShare = 0.02;
/// The factor holds for any hz from the default up, so that lanes and trials share it.
constexpr double kSlowestUsualHz = 10;
/// The largest batch. A cycle's work on a tiny database does not shrink with it.
constexpr double kLargestBatch = 65;
constexpr double kNegligibleKeyShare = 0.001;
/// Slots are reduced too, and rounding their number must not change how full they are by much.
constexpr double kLeastSlots = 20;
constexpr int kInstantsLookedAt = 8;

/// Keys that were loaded together, and the time over which they die.
struct LoadedKeys {
    double keys;
    double seconds;
};

struct Load {
    double keys = 0; ///< With a deadline, on average over the run.
    double deathRate = 0;
    double deaths = 0;
    std::vector<LoadedKeys> cohorts;
};

struct Outline {
    std::map<std::int64_t, Load> databases;
    double mostKeys = 0;
    double mostBytes = 0;
};

Outline outlineOf(const Scenario& scenario) {
    Outline outline;
    const Time end = scenario.end();
    for (const Stream& stream : scenario.streams) {
        const Population population(stream);
        Load& load = outline.databases[stream.database];
        double mean = 0;
        double most = 0;
        for (int instant = 0; instant <= kInstantsLookedAt; ++instant) {
            const double keys = population.keysAt(end / kInstantsLookedAt * instant);
            mean += keys / (kInstantsLookedAt + 1);
            most = std::max(most, keys);
        }
        outline.mostKeys += most;
        outline.mostBytes += most * meanBytesOfOne(stream, scenario.settings);
        load.deathRate += population.deathRate();
        load.deaths += population.deathRate() * inSeconds(end);
        for (const TtlShare& share :
             stream.lifetime.ttl.empty() ? population.preloadLifetimes() : population.lifetimes()) {
            load.keys += share.shortest == kNoDeadline ? 0 : share.weight * mean;
        }
        for (const TtlShare& share : population.preloadLifetimes()) {
            if (share.shortest < wholeMillis(end) && stream.start.preload > 0 && !stream.start.deadFor) {
                const LoadedKeys cohort{share.weight * static_cast<double>(stream.start.preload),
                                        inSeconds(share.longest - share.shortest)};
                load.cohorts.push_back(cohort);
                load.deaths += cohort.keys * std::min(1.0, inSeconds(end - share.shortest) /
                                                               std::max(cohort.seconds, inSeconds(1ms)));
            }
        }
    }
    for (const Burst& burst : scenario.bursts) {
        Load& load = outline.databases[burst.database];
        load.cohorts.push_back({static_cast<double>(burst.keys), 0});
        load.deaths += static_cast<double>(burst.keys);
        outline.mostKeys += static_cast<double>(burst.keys);
    }
    return outline;
}

/// `share` of the load's keys fit under the limit.
double safeFactorOf(const Load& load, double hz, double share) {
    const double keys = load.keys * share;
    const auto byTurnover = [&](double deathRate) {
        return deathRate > 0 ? kMostDeathsPerTick * keys * hz / deathRate : HUGE_VAL;
    };
    double factor = byTurnover(load.deathRate);
    double largest = keys;
    for (const LoadedKeys& cohort : load.cohorts) {
        largest = std::max(largest, cohort.keys * share);
        if (cohort.keys >= kLeastMassShare * load.keys) {
            const double spread = cohort.seconds > 0 ? byTurnover(cohort.keys / cohort.seconds) : 0;
            factor = std::min(factor, std::max(spread, cohort.keys * share / kLeastKeysInMass));
        }
    }
    return std::min(factor, largest / kLeastKeys);
}

/// The scenario's settings at the start, and after each change.
std::vector<Settings> settingsOverTime(const Scenario& scenario) {
    std::vector<Settings> all{scenario.settings};
    for (const Change& change : scenario.changes) {
        all.push_back(all.back());
        all.back().set(change.assignment);
    }
    return all;
}

std::int64_t powerOfTwoUpTo(double factor) {
    return static_cast<std::int64_t>(
        std::bit_floor(static_cast<std::uint64_t>(std::clamp(factor, 1.0, settingInfo("reduce").range.most))));
}

} // namespace

std::int64_t safeReduction(const Scenario& scenario) {
    const auto isPlain = [](const Stream& stream) {
        return stream.lifetime.fieldTtl.empty() && stream.arrivals.scanCount == 0;
    };
    if (scenario.trace || !std::ranges::all_of(scenario.streams, isPlain)) {
        return 1;
    }
    const Outline outline = outlineOf(scenario);
    double hz = kSlowestUsualHz;
    double share = 1;
    for (const Settings& settings : settingsOverTime(scenario)) {
        // Only a cycle that samples has a lap to stretch. Under an index, residue is the wait for the next tick.
        if (!settings.applies("stale-threshold") || settings.text("clock") == "wall") {
            return 1;
        }
        hz = std::min(hz, settings.number("hz"));
        share = std::min(
            {share, settings.flag("maxmemory") ? settings.number("maxmemory") / std::max(outline.mostBytes, 1.0) : 1,
             settings.flag("max-keys") ? settings.number("max-keys") / std::max(outline.mostKeys, 1.0) : 1});
    }
    double deaths = 0;
    for (const auto& [index, load] : outline.databases) {
        deaths += load.deaths;
    }
    double factor = std::min(outline.mostKeys * share / kLeastKeys, inSeconds(scenario.end()) * hz / kLeastTicks);
    for (const auto& [index, load] : outline.databases) {
        if (load.deaths > kLeastDeathShare * deaths) {
            factor = std::min(factor, safeFactorOf(load, hz, share));
        }
    }
    return powerOfTwoUpTo(scenario.settings.flag("cluster-slots")
                              ? std::min(factor, scenario.settings.number("cluster-slots") / kLeastSlots)
                              : factor);
}

std::int64_t reductionOf(const Scenario& scenario) {
    if (const std::int64_t given = scenario.settings.count("reduce"); given > 0) {
        return given;
    }
    if (scenario.trace) {
        return 1;
    }
    // A run that would not fit is reduced past what is safe, and says so.
    return std::max(safeReduction(scenario),
                    powerOfTwoUpTo(2 * outlineOf(scenario).mostKeys / static_cast<double>(limits::kKeysUnderAuto)));
}

std::int64_t reducedPreload(const Scenario& scenario, const Stream& stream, std::int64_t factor) {
    double all = 0;
    double inDatabase = 0;
    for (const Stream& other : scenario.streams) {
        all += static_cast<double>(other.start.preload);
        inDatabase += other.database == stream.database ? static_cast<double>(other.start.preload) : 0;
    }
    auto by = static_cast<double>(factor);
    if (kLargestBatch * by < kNegligibleKeyShare * all) {
        by = std::clamp(inDatabase / kLargestBatch, 1.0, by);
    }
    return std::max<std::int64_t>(stream.start.preload > 0 && stream.arrivals.rate > 0 ? 1 : 0,
                                  std::llround(static_cast<double>(stream.start.preload) / by));
}

} // namespace ttlscope
