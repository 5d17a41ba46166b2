#include "engine/forecast/model/server_load.h"

#include <algorithm>
#include <fmt/format.h>
#include <set>

namespace ttlscope {
namespace {

/// A server this near its limit, that has evicted or refused, is at it: large values and buffers come and go.
constexpr double kNearlyFull = 0.9;

/// Keys come and go at random, so their number wanders by about the root of those that went.
double growthOf(double gain, double lossRate, double seconds) {
    constexpr double kDeviations = 4;
    constexpr double kLeastShareOfLosses = 0.05;
    const double losses = lossRate * seconds;
    return std::abs(gain) > std::max(kDeviations * std::sqrt(losses + 1), kLeastShareOfLosses * losses) ? gain / seconds
                                                                                                        : 0;
}

/// The dumps of the process that wrote the last one. The others get a warning.
std::vector<const InfoDump*> dumpsOfLastRun(std::span<const InfoDump> dumps, FoundSettings& found) {
    const InfoDump& last = dumps.back();
    const double started = last.seconds(true) - last.number("uptime_in_seconds");
    std::vector<const InfoDump*> own;
    std::set<std::string> warned;
    for (const InfoDump& dump : dumps) {
        if (dump.isOfSameRun(last)) {
            own.push_back(&dump);
        } else if (warned.insert(dump.text("run_id")).second) {
            found.warn(
                {dump.name(),
                 fmt::format("this dump and {} are of different servers{}, so its counters are "
                             "left out",
                             last.name(), dump.seconds(true) > started + 1 ? "" : ", or a restart lies between them")});
        }
    }
    return own;
}

/// The first and the last of the latest dumps between which time passed and no counter was reset. Both are the last
/// dump if there are no such.
std::pair<const InfoDump*, const InfoDump*> latestUnbroken(std::span<const InfoDump* const> own, bool byClock) {
    for (std::size_t end = own.size(); end > 0;) {
        std::size_t start = end - 1;
        while (start > 0 && !own[start]->wasResetSince(*own[start - 1])) {
            --start;
        }
        if (own[end - 1]->seconds(byClock) > own[start]->seconds(byClock)) {
            return {own[start], own[end - 1]};
        }
        end = start;
    }
    return {own.back(), own.back()};
}

} // namespace

InfoRates ratesOf(std::span<const InfoDump> dumps, FoundSettings& found) {
    const std::vector<const InfoDump*> own = dumpsOfLastRun(dumps, found);
    const bool byClock = std::ranges::all_of(own, &InfoDump::hasClock);
    const auto ends = latestUnbroken(own, byClock);
    const InfoDump& first = *ends.first;
    const InfoDump& last = *ends.second;
    const bool wasReset = std::ranges::adjacent_find(own, [](const InfoDump* earlier, const InfoDump* later) {
                              return later->wasResetSince(*earlier);
                          }) != own.end();

    InfoRates rates{.seconds = last.seconds(byClock) - first.seconds(byClock)};
    rates.measured = rates.seconds > 0;
    if (!rates.measured) {
        // The counters have run for no longer than since the dump before their reset.
        const double sinceReset = wasReset ? last.seconds(byClock) - own[own.size() - 2]->seconds(byClock) : 0;
        rates.seconds = std::max(1.0, sinceReset > 0 ? sinceReset : last.numberOr("uptime_in_seconds", 1));
    }
    if (rates.measured && wasReset) {
        found.warn({last.name(), fmt::format("there was a reset of the counters, so the rates are those from {} to "
                                             "this dump",
                                             first.name())});
    } else if (!rates.measured && own.size() > 1) {
        found.warn({last.name(), fmt::format("{}; the rates are estimated from this one alone",
                                             wasReset ? "a restart or a reset of the counters lies between the dumps"
                                                      : "no time passed between the dumps")});
    }
    const auto has = [&](std::string_view field) { return !last.text(field).empty(); };
    rates.counted = (rates.measured || has("uptime_in_seconds")) &&
                    (has("expired_keys") || has("evicted_keys") || has("keyspace_hits"));
    if (!rates.counted && !rates.measured) {
        return rates;
    }
    const auto rate = [&](std::string_view counter) {
        return std::max(0.0, last.numberOr(counter, 0) - (rates.measured ? first.numberOr(counter, 0) : 0)) /
               rates.seconds;
    };
    rates.commands = rate("total_commands_processed");
    rates.hits = rate("keyspace_hits");
    rates.misses = rate("keyspace_misses");
    rates.expired = rate("expired_keys");
    rates.expiredFields = rate("expired_subkeys") + rate("expired_fields");
    rates.evicted = rate("evicted_keys");
    rates.refused = rate("errorstat_oom");
    rates.scans =
        std::max(0.0, last.part("cmdstat_scan", "calls") - (rates.measured ? first.part("cmdstat_scan", "calls") : 0)) /
        rates.seconds;
    if (!std::isnan(last.number("expire_cycle_cpu_milliseconds"))) {
        rates.cycleCpuPercent = 100 * rate("expire_cycle_cpu_milliseconds") / inMillis(1s);
    }
    if (rates.measured) {
        const auto gain = [&](double InfoDump::DatabaseLine::* figure) {
            return last.total(figure) - first.total(figure);
        };
        const double volatileGain = gain(&InfoDump::DatabaseLine::volatileKeys);
        rates.volatileChange = volatileGain / rates.seconds;
        rates.volatileGrowth = growthOf(volatileGain, rates.expired + rates.evicted, rates.seconds);
        const double permanentGain = gain(&InfoDump::DatabaseLine::keys) - volatileGain;
        rates.permanentChange = permanentGain / rates.seconds;
        rates.permanentGrowth = growthOf(permanentGain, 0, rates.seconds);
    }
    return rates;
}

ServerLoad loadOf(const InfoDump& dump, const InfoRates& rates, const Settings& settings) {
    ServerLoad load{&dump, rates};
    if (const double used = dump.number("used_memory"); !std::isnan(used)) {
        load.usedBytes = std::max(0.0, used - dump.numberOr("mem_not_counted_for_evict", 0));
    }
    const double limit = dump.numberOr("maxmemory", settings.number("maxmemory"));
    const bool metLimit = rates.evicted + rates.refused > 0;
    load.isFull = metLimit && limit > 0 && load.usedBytes >= kNearlyFull * limit;
    if (load.isFull && load.usedBytes * kNearlyFull < limit) {
        load.usedBytes = limit;
    }
    load.wasFull = metLimit && !load.isFull && !rates.measured;
    if (load.wasFull) {
        load.rates.evicted = load.rates.refused = 0;
    }
    // A write is refused only when no key is left to evict. If writes were refused, and the policy may still take
    // under a hundredth of the keys, then those few leave at once and the hits are on the others.
    const bool ranOut =
        rates.refused > 0 && settings.policy().among == PolicyInfo::Among::VolatileKeys &&
        dump.total(&InfoDump::DatabaseLine::volatileKeys) < dump.total(&InfoDump::DatabaseLine::keys) / 100;
    load.evictsReadKeys = load.isFull && rates.evicted > 0 && !ranOut;
    return load;
}

/// An allkeys policy is taken to evict both kinds in proportion: withTtl = evicted * volatileKeys / keys.
Evictions evictionsOf(const ServerLoad& load, const PolicyInfo& policy, double keys, double volatileKeys) {
    const double evicted = policy.evicts && load.isFull ? load.rates.evicted : 0;
    const double withTtl =
        policy.among == PolicyInfo::Among::VolatileKeys ? evicted : evicted * volatileKeys / std::max(keys, 1.0);
    return {withTtl, evicted - withTtl};
}

} // namespace ttlscope
