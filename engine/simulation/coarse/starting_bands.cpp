#include "engine/simulation/coarse/starting_bands.h"

#include "engine/simulation/workload/popularity.h"

namespace ttlscope::coarse {
namespace {

constexpr double kEndlessKeys = 1e15;
/// Each band ends this many times as far down the ranks as it starts.
constexpr double kBandStep = 1.8;
/// Keys that were there before the run are cut into so many cohorts, by their age.
constexpr int kAges = 24;
/// For warm keys that no request picks.
constexpr double kLongIdle = 86'400;

bool picksKeys(const Stream& stream) { return stream.choice.keyspace > 0 && stream.lifetime.fieldTtl.empty(); }

/// The keys' ages lie evenly up to `oldest`, and the oldest have the nearest deadlines.
void addAged(PopularityBand& band, double keys, double bytesEach, std::span<const Life> lives, double now,
             double oldest) {
    const int ages = oldest > 0 ? kAges : 1;
    for (const Life& life : lives) {
        const double first = life.ttl.from + (life.isDeadline ? 0 : now);
        const double length = life.ttl.length() / ages;
        for (int age = 0; age < ages; ++age) {
            const double written = now - oldest + oldest * age / ages;
            band.add({keys * life.weight / ages,
                      bytesEach,
                      {written, written + oldest / ages},
                      {first + length * age, first + length * (age + 1)},
                      {0, 0}});
        }
    }
}

/// Each request renews its key, so a key's deadline is its last use plus its TTL. It was last used between x and y
/// seconds ago with the chance exp(-p R(x)) - exp(-p R(y)), where p is its share of the R requests since then.
void addRenewed(std::vector<PopularityBand>& bands, const Stream& stream, std::span<const Life> lives,
                double bytesEach) {
    const auto eachCohort = [&](const auto& use) {
        for (const Life& life : lives) {
            const double ttl = life.ttl.middle();
            for (int age = kAges; age > 0; --age) {
                const TimeSpan written{-ttl * age / kAges, -ttl * (age - 1) / kAges};
                const double older = stream.requestsBetween(written.from, 0);
                const double newer = stream.requestsBetween(written.to, 0);
                for (PopularityBand& band : bands) {
                    const double share = band.share();
                    use(band,
                        life.weight * band.size() * std::exp(-share * newer) * -std::expm1(-share * (older - newer)),
                        written, ttl);
                }
            }
        }
    };
    double all = 0;
    eachCohort(
        [&](PopularityBand& /*band*/, double keys, const TimeSpan& /*written*/, double /*ttl*/) { all += keys; });
    const double scale = static_cast<double>(stream.start.preload) / std::max(all, 1e-9);
    eachCohort([&](PopularityBand& band, double keys, const TimeSpan& written, double ttl) {
        band.add({keys * scale, bytesEach, written, {written.from + ttl, written.to + ttl}, {0, 0}});
    });
}

/// The keys are those that an LRU cache of the preload's size holds.
void addPopular(std::vector<PopularityBand>& bands, const Stream& stream, std::span<const Life> lives, double ttl,
                double bytesEach) {
    const auto preload = static_cast<double>(stream.start.preload);
    const auto popularityFor = [&](double life) {
        return Popularity(static_cast<double>(stream.choice.keyspace), stream.choice.zipf, stream.arrivals.rate, life,
                          kBandStep);
    };
    Popularity popularity = popularityFor(ttl);
    double window = std::min(ttl, popularity.windowFor(preload));
    if (popularity.keysUsedIn(window) < preload / 1.001) { // more are alive than its TTL allows
        popularity = popularityFor(HUGE_VAL);
        window = popularity.windowFor(preload);
    }
    const double scale = preload / popularity.keysUsedIn(window);
    for (std::size_t i = 0; i < bands.size(); ++i) {
        const double chance = std::min(1.0, scale * popularity.chanceOf(popularity.ranks()[i], window));
        // Under a rate r, the idle times of the keys that are there have a mean of at most 1 / r.
        addAged(bands[i], bands[i].size() * chance, bytesEach, lives, 0,
                std::min(window, 2 / popularity.ranks()[i].rate));
    }
}

} // namespace

std::vector<Life> livesOf(const std::vector<TtlShare>& ttl, double longest) {
    const auto seconds = [&](Millis time) {
        return std::min(longest, time == kNoDeadline ? HUGE_VAL : static_cast<double>(time.count()) / 1000);
    };
    double weights = 0;
    for (const TtlShare& share : ttl) {
        weights += share.weight;
    }
    std::vector<Life> lives;
    lives.reserve(ttl.size());
    for (const TtlShare& share : ttl) {
        lives.push_back({{seconds(share.shortest), seconds(share.longest)}, share.weight / weights});
    }
    return lives.empty() ? std::vector<Life>{{{longest, longest}}} : lives;
}

std::vector<PopularityBand> bandsOf(const Stream& stream) {
    if (!picksKeys(stream)) {
        return {PopularityBand(kEndlessKeys, 1 / kEndlessKeys)};
    }
    std::vector<PopularityBand> bands;
    const Popularity popularity(static_cast<double>(stream.choice.keyspace), stream.choice.zipf, 1, HUGE_VAL,
                                stream.choice.zipf > 0 || stream.start.preload > 0 ? kBandStep : kEndlessKeys);
    for (const Popularity::Ranks& ranks : popularity.ranks()) {
        bands.emplace_back(ranks.keys, ranks.rate);
    }
    if (stream.start.preload > stream.choice.keyspace) { // no request picks the rest of its preload
        bands.emplace_back(static_cast<double>(stream.start.preload - stream.choice.keyspace), 0);
    }
    return bands;
}

void loadInto(std::vector<PopularityBand>& bands, const Stream& stream, std::vector<Life> lives, double bytesEach,
              double now) {
    auto left = static_cast<double>(stream.start.preload);
    const bool isOld = stream.start.estimated && now == 0;
    if (isOld && stream.start.deadFor) {
        bands.front().dead = left;
        bands.front().deadBytes = left * bytesEach;
        return;
    }
    const double ttl = lives.back().isDeadline ? HUGE_VAL : lives.back().ttl.middle();
    const bool knowsDeadlines = !stream.start.ttlLeft.empty();
    lives = knowsDeadlines ? livesOf(stream.start.ttlLeft) : lives;
    const bool isWarm = isOld && stream.start.warm;
    if (isWarm && picksKeys(stream) && stream.arrivals.rate > 0 && stream.choice.keyspace > stream.start.preload) {
        if (stream.renewsEachKey() && !knowsDeadlines && !std::isinf(ttl)) {
            addRenewed(bands, stream, lives, bytesEach);
        } else {
            addPopular(bands, stream, lives, stream.arrivals.fillOnMiss ? ttl : HUGE_VAL, bytesEach);
        }
        return;
    }
    const double oldest = !isWarm ? 0 : stream.arrivals.rate > 0 ? left / stream.arrivals.rate : kLongIdle;
    for (PopularityBand& band : bands) {
        const double keys = std::min(left, band.size());
        if (keys > 0) {
            addAged(band, keys, bytesEach, lives, now, oldest);
        }
        left -= keys;
    }
}

} // namespace ttlscope::coarse
