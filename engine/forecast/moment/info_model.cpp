#include "engine/forecast/moment/info_model.h"

#include "engine/base/binomial.h"
#include "engine/base/fail.h"
#include "engine/base/limits.h"
#include "engine/forecast/model/memory_fit.h"
#include "engine/simulation/workload/population.h"

#include <algorithm>

namespace ttlscope {
namespace {

using DatabaseLine = InfoDump::DatabaseLine;

/// INFO counts only the hashes. The number decides how long a field lives, but not how many expire or the memory.
constexpr double kGuessedFieldsPerHash = 5;

/// Keys of one TTL, written steadily, have half of it left on average. avg_ttl is 0 until a cycle has sampled it.
double fullTtlOf(const DatabaseLine& line) { return line.meanTtlSeconds > 0 ? 2 * line.meanTtlSeconds : inSeconds(1h); }

/// The share of dead keys in its samples at which the cycle removes `rate` a second. A cycle goes on until a batch is
/// under the threshold, so it takes one over that chance in batches.
double sampledDeadShare(double rate, const Settings& settings) {
    if (rate <= 0 || !settings.applies("stale-threshold")) {
        return 0;
    }
    const double size = settings.number("sample-size");
    const auto allowed = static_cast<int>(size * settings.number("stale-threshold") / 100);
    return solveRising(1e-9, 0.99, [&](double share) {
        return static_cast<double>(settings.runningHz()) * size * share - rate * chanceOfAtMost(allowed, size, share);
    });
}

/// A population that stays level: by Little's law, TTL = keys / rate.
KeyGroup levelKeys(KeyRole role, Basis basis, double keys, double rate, double pace) {
    const Millis ttl = rate > 0 ? ttlOf(keys / rate) : kBeyondAnyRun;
    KeyGroup group = KeyGroup::of(role, basis, keys);
    group.stream.arrivals.rate = keys > 0 ? rateOf(rate * pace) : 0;
    group.stream.lifetime.ttl = onlyTtl(ttl);
    group.stream.start.ttlLeft = {{rate > 0 ? 1ms : ttl, ttl}};
    return group;
}

/// The most that a key can take on average, if Keysizes shows that all are strings. Rounding adds up to a quarter to
/// a value, and a long name with the headers 400 bytes.
double mostBytesPerKey(double keys, const KeySizes& sizes) {
    return sizes.strings > 0 && sizes.collections == 0 && sizes.strings >= keys
               ? 1.25 * sizes.mostStringBytes / sizes.strings + 400
               : HUGE_VAL;
}

/// INFO's counters are of the whole server. These estimates are shared out among the databases by their keys.
struct WholeServer {
    const ServerLoad& load;
    double keys = load.dump->total(&DatabaseLine::keys);
    double volatileKeys = load.dump->total(&DatabaseLine::volatileKeys);
    Evictions evictions{};
    Estimate<double> deadShare{};
    double expiringShare = 0; ///< Of all keys with a TTL, the dead ones included.
    Turnover turnover{};

    /// They get the same share of the reads as of the evictions.
    void addEvicted(FamilyModel& family, double count, double rate, double ttlSeconds) const {
        const double share = load.evictsReadKeys && load.rates.hits > 0
                                 ? rate / std::max(evictions.withTtl + evictions.withoutTtl, 1e-9)
                                 : 0;
        for (const KeyGroup& group :
             evictedKeysOf({count, rate, ttlSeconds, load.rates.hits * share, load.rates.misses * share})) {
            family.add(group);
        }
    }
};

KeyGroup growthKeys(double rate, std::vector<TtlShare> ttl) {
    KeyGroup group = KeyGroup::of(KeyRole::Growth, Basis::Modelled, 0);
    group.stream.arrivals.rate = rateOf(std::max(0.0, rate));
    group.stream.lifetime.ttl = std::move(ttl);
    return group;
}

FamilyModel familyWithTtl(const DatabaseLine& line, const WholeServer& server) {
    const InfoRates& rates = server.load.rates;
    const double share = line.volatileKeys / std::max(server.volatileKeys, 1.0);
    const double dead = std::round(line.volatileKeys * server.deadShare.value);
    const double expiring = std::min(std::round(line.volatileKeys * server.expiringShare), line.volatileKeys - dead);
    const double rate = server.turnover.ratio * line.volatileKeys * server.expiringShare / fullTtlOf(line);
    // Where their number falls, fewer are written than go: pace = 1 - fall / (expired + evicted).
    const double pace =
        std::clamp(1 + rates.volatileGrowth / std::max(rates.expired + server.evictions.withTtl, 1e-9), 0.0, 1.0);

    FamilyModel family{"keys-with-ttl", line.index};
    KeyGroup deadKeys = KeyGroup::of(KeyRole::Dead, server.deadShare.basis, dead);
    // A dead key waits for half a lap of the cursor on average, so by Little's law a lap is 2 * dead / rate.
    deadKeys.stream.start.deadFor = ttlOf(rate > 0 ? 2 * dead / rate : 1);
    family.add(deadKeys);
    for (const KeyGroup& group : expiringKeysOf(expiring, rate, server.turnover, pace)) {
        family.add(group);
    }
    // An evicted key is half way through its stay on average. Its TTL is at least three stays, so that it does not
    // expire first even if sampling passes it over.
    const double evicted = line.volatileKeys - dead - expiring;
    const double stay = evicted / std::max(server.evictions.withTtl * share, 1e-9);
    server.addEvicted(family, evicted, server.evictions.withTtl * share * pace,
                      std::max(line.meanTtlSeconds + stay / 2, 3 * stay));
    family.add(growthKeys(rates.volatileGrowth * share, onlyTtl(ttlOf(fullTtlOf(line)))));
    return family;
}

/// `hashes` of them are in a family of their own.
FamilyModel familyWithoutTtl(const DatabaseLine& line, const WholeServer& server, double hashes) {
    const double keys = line.keys - line.volatileKeys;
    const double share = keys / std::max(server.keys - server.volatileKeys, 1.0);
    FamilyModel family{"keys-without-ttl", line.index};
    if (server.evictions.withoutTtl > 0) {
        server.addEvicted(family, keys - hashes, server.evictions.withoutTtl * share, HUGE_VAL);
    } else {
        family.add(KeyGroup::of(KeyRole::Permanent, Basis::Measured, keys - hashes));
    }
    family.add(growthKeys(server.load.rates.permanentGrowth * share, {}));
    return family;
}

void giveEvenSizes(ServerModel& model, const Settings& settings) {
    const KeySizes sizes = KeySizes::of(*model.load.dump);
    model.otherBytes = otherMemoryOf(*model.load.dump, settings);
    const double inKeys = model.usedBytes - model.otherBytes;
    const KeySize size = evenSizeOf(inKeys, model.keys, sizes);
    model.meanKey = {size, Basis::Guessed};
    model.mostSizeFactor = std::max(1.0, mostBytesPerKey(model.keys, sizes) / (inKeys / std::max(model.keys, 1.0)));
    for (FamilyModel& family : model.families) {
        for (KeyGroup& group : family.groups) {
            group.size = group.role == KeyRole::Fields ? KeySize{size.bytes / kGuessedFieldsPerHash} : size;
        }
    }
}

} // namespace

/// The share in the cycle's samples is the server's own estimate, or else the one at which the cycle removes keys as
/// fast as they expire. From Redis 6 a cursor takes the samples, from the keys that have waited longest, among which
/// dead ones are twice as common: share = sampled / 2. Above a half, the cycle is in a burst and not in a level state.
Estimate<double> deadShareOf(double stalePercent, double expiredRate, const Settings& settings) {
    const double sampled = stalePercent > 0 ? stalePercent / 100 : sampledDeadShare(expiredRate, settings);
    return {std::min(0.5, settings.applies("active-expire-effort") ? sampled / 2 : sampled),
            stalePercent > 0 ? Basis::Modelled : Basis::Guessed};
}

/// A key that is evicted has outlived those that expired, and is taken to stay twice as long. By Little's law,
/// share = expired / (expired + 2 * evicted).
double expiringShareOf(double expiredRate, double evictedRate) {
    return evictedRate > 0 ? expiredRate / (expiredRate + 2 * evictedRate) : 1;
}

/// ratio = expired / impliedRate, where impliedRate is the sum of keys / TTL over the databases.
Turnover turnoverOf(const InfoRates& rates, double expiringKeys, double impliedRate, double evictedRate) {
    // avg_ttl is a moving mean of small samples, and TTLs that are spread evenly from 0 give a ratio of 4/3.
    constexpr double kLeastForOneTtl = 0.8;
    constexpr double kMostForOneTtl = 1.5;
    // Nothing expires during the first TTL of the uptime, so the mean over n TTLs is 1/n too low.
    constexpr double kTtlsToWarmUp = 4;
    const double ratio = impliedRate > 0 ? rates.expired / impliedRate : 0;
    if (!rates.counted || (!rates.measured && evictedRate == 0 && ratio < 1 &&
                           rates.seconds * impliedRate < kTtlsToWarmUp * expiringKeys)) {
        return {1, Turnover::Cause::OneTtl, Basis::Guessed};
    }
    // Where most keys are evicted, the mean TTL is theirs, and says nothing of the others.
    if (evictedRate > rates.expired || (ratio >= kLeastForOneTtl && ratio <= kMostForOneTtl)) {
        return {ratio, Turnover::Cause::OneTtl};
    }
    return {ratio, ratio < 1 ? Turnover::Cause::Renewals : Turnover::Cause::ShortTtls};
}

/// With renewals, keys * ratio expire and the rest never do. With short TTLs, INFO cannot tell how many keys have
/// one, so it is a share s = 1/20 that hardly moves the mean. The others then have the TTL T / (1 - s), and expire at
/// (1 - s)^2 times the implied rate. The short-lived keys make up the rest of the rate.
std::vector<KeyGroup> expiringKeysOf(double keys, double rate, const Turnover& turnover, double pace) {
    constexpr double kShortShare = 0.05;
    if (turnover.cause == Turnover::Cause::OneTtl) {
        return {levelKeys(KeyRole::Steady, turnover.basis, keys, rate, pace)};
    }
    if (turnover.cause == Turnover::Cause::Renewals) {
        const double expiring = std::round(keys * turnover.ratio);
        KeyGroup renewed = KeyGroup::of(KeyRole::Renewed, Basis::Guessed, keys - expiring);
        renewed.stream.lifetime.ttl = onlyTtl(kBeyondAnyRun);
        return {renewed, levelKeys(KeyRole::Steady, turnover.basis, expiring, rate, pace)};
    }
    const double shortLived = std::round(keys * kShortShare);
    const double longRate = rate / turnover.ratio * (1 - kShortShare) * (1 - kShortShare);
    return {levelKeys(KeyRole::Steady, turnover.basis, keys - shortLived, longRate, pace),
            levelKeys(KeyRole::Short, Basis::Guessed, shortLived, rate - longRate, pace)};
}

/// filled = min(rate, misses) of the new keys follow a miss, and the rest are plain writes. Both kinds leave after
/// the same idle time W. The written ones hold (rate - filled) * W keys. The ones that are read hold more than
/// filled * W, as each read starts their idle time again, so their number is found by iteration.
std::array<KeyGroup, 2> evictedKeysOf(const EvictedKeys& evicted) {
    constexpr int kPasses = 4;
    const auto [keys, rate, ttl, hits, misses] = evicted;
    KeyGroup written = KeyGroup::of(KeyRole::Evicted, Basis::Guessed, 0);
    if (keys <= 0) {
        return {written, written};
    }
    written.stream.start.warm = true;
    if (!std::isinf(ttl)) {
        written.stream.lifetime.ttl = onlyTtl(ttlOf(ttl));
        written.stream.start.ttlLeft = {{ttlOf(ttl - std::min(keys / std::max(rate, 1e-9), ttl / 2)), ttlOf(ttl)}};
    }
    const double filled = std::min(rate, misses);
    KeyGroup read{KeyRole::Read, Basis::Guessed, written.stream, {}, hits, filled};
    double weight = filled; // the keys that are read, over W
    for (int pass = 0; filled > 0 && pass < kPasses; ++pass) {
        read.stream.start.preload = std::max<std::int64_t>(1, std::llround(keys * weight / (weight + rate - filled)));
        read.stream.arrivals = {.rate = rateOf(filled + hits), .reads = 1, .fillOnMiss = true};
        read.stream.choice.zipf = kGuessedSkew;
        weight = static_cast<double>(read.stream.start.preload) / fitKeyspace(read.stream, filled);
    }
    written.stream.start.preload = std::llround(keys) - read.stream.start.preload;
    written.stream.arrivals.rate = rateOf(rate - filled);
    return {read, written};
}

/// By Little's law, TTL = 5 * hashes / rate.
KeyGroup guessedFieldsOf(double hashes, double rate) {
    const double fields = std::min(hashes * kGuessedFieldsPerHash, static_cast<double>(limits::kServerKeys));
    KeyGroup group = levelKeys(KeyRole::Fields, Basis::Guessed, fields, rate, 1);
    std::swap(group.stream.lifetime.ttl, group.stream.lifetime.fieldTtl);
    group.stream.choice.keyspace = std::llround(hashes);
    return group;
}

/// Each takes bytes / keys. If most keys are collections, each has the mean number of elements.
KeySize evenSizeOf(double bytes, double keys, const KeySizes& sizes) {
    const double elements =
        sizes.collections > sizes.strings ? sizes.elements / (sizes.collections + sizes.strings) : 1;
    return {.bytes = std::min(bytes / std::max(keys, 1.0), mostBytesPerKey(keys, sizes)),
            .elements = std::llround(std::clamp(elements, 1.0, static_cast<double>(limits::kElements)))};
}

ServerModel modelFromInfo(const ServerLoad& load, const Settings& settings) {
    const InfoDump& dump = *load.dump;
    if (!dump.hasSection("keyspace")) {
        fail("{}: it has no Keyspace section, which comes last; expected the whole output of INFO. ttlscope check also "
             "accepts a part of it",
             dump.name());
    }
    WholeServer server{load};
    server.evictions = evictionsOf(load, settings.policy(), server.keys, server.volatileKeys);
    server.deadShare = deadShareOf(dump.numberOr("expired_stale_perc", 0), load.rates.expired, settings);
    server.expiringShare = (1 - server.deadShare.value) * expiringShareOf(load.rates.expired, server.evictions.withTtl);
    double impliedRate = 0;
    for (const DatabaseLine& line : dump.databases()) {
        impliedRate += line.volatileKeys * server.expiringShare / fullTtlOf(line);
    }
    server.turnover =
        turnoverOf(load.rates, server.volatileKeys * server.expiringShare, impliedRate, server.evictions.withTtl);

    ServerModel model{.load = load, .keys = server.keys, .usedBytes = load.usedBytes};
    for (const DatabaseLine& line : dump.databases()) {
        model.families.push_back(familyWithTtl(line, server));
        if (line.volatileKeys > 0 && line.meanTtlSeconds == 0) {
            model.gaps.push_back({.kind = ModelGap::Kind::NoMeanTtl, .database = line.index});
        }
        const double fieldRate = load.rates.expiredFields * line.hashesWithFieldTtls /
                                 std::max(dump.total(&DatabaseLine::hashesWithFieldTtls), 1.0);
        const double hashes = fieldRate > 0 && settings.strategy().expiry.fields
                                  ? std::min(line.keys - line.volatileKeys, line.hashesWithFieldTtls)
                                  : 0;
        if (hashes > 0) {
            model.families.push_back({"hashes-with-field-ttls", line.index, {guessedFieldsOf(hashes, fieldRate)}});
        } else if (line.hashesWithFieldTtls > 0) {
            model.gaps.push_back({ModelGap::Kind::UnknownFieldTtls, line.hashesWithFieldTtls, line.index});
        }
        model.families.push_back(familyWithoutTtl(line, server, hashes));
    }
    if (!std::isnan(model.usedBytes)) {
        giveEvenSizes(model, settings);
    }
    return model;
}

} // namespace ttlscope
