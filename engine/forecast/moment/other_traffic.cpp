#include "engine/forecast/moment/other_traffic.h"

#include "engine/simulation/workload/population.h"

namespace ttlscope {
namespace {

/// Fewer commands than this share are not worth a stream.
constexpr double kNegligibleShare = 0.01;

/// The group for which a figure is largest, and its family. Both are null if there are no groups.
template <class Figure> std::pair<FamilyModel*, KeyGroup*> largestGroup(ServerModel& model, Figure figure) {
    std::pair<FamilyModel*, KeyGroup*> best{};
    for (FamilyModel& family : model.families) {
        for (KeyGroup& group : family.groups) {
            if (best.second == nullptr || figure(group.stream) > figure(best.second->stream)) {
                best = {&family, &group};
            }
        }
    }
    return best;
}

/// Under noeviction, they are like the writes that get through. Under a volatile policy, only keys without a TTL can
/// have brought them about.
void addRefusals(ServerModel& model, const Settings& settings) {
    const auto [family, busiest] = largestGroup(
        model, [](const Stream& stream) { return stream.lifetime.ttl.empty() ? 0 : stream.arrivals.rate; });
    KeyGroup group = KeyGroup::of(KeyRole::Refused, Basis::Guessed, 0, model.meanKey.value);
    group.stream.arrivals.rate = rateOf(model.load.rates.refused);
    if (busiest != nullptr && !settings.policy().evicts) {
        group.stream.lifetime.ttl = busiest->stream.lifetime.ttl;
    }
    model.families.push_back({"refused", family == nullptr ? 0 : family->database, {group}});
}

/// SCAN removes the dead keys that it meets. That matters once it visits a tenth as many keys as the cycle does at
/// least: scans * COUNT >= hz * sample-size / 10.
void addScans(ServerModel& model, const Settings& settings) {
    constexpr std::int64_t kDefaultCount = 10;
    constexpr double kMostKeys = 2'000'000; // a run with SCAN cannot be reduced
    const double rate = model.load.rates.scans;
    const FamilyModel* largest = largestGroup(model, [](const Stream& stream) { return stream.start.preload; }).first;
    if (rate * kDefaultCount < static_cast<double>(settings.runningHz()) * settings.number("sample-size") / 10 ||
        largest == nullptr) {
        return;
    }
    if (model.keys > kMostKeys) {
        model.gaps.push_back({ModelGap::Kind::Scans, rate});
        return;
    }
    KeyGroup group = KeyGroup::of(KeyRole::Scans, Basis::Guessed, 0);
    group.stream.arrivals = {.rate = rateOf(rate), .scanCount = kDefaultCount};
    model.families.push_back({"scans", largest->database, {group}});
}

/// Streams never share keys, so a busy one takes up to `most` from the largest group, and joins its family. It takes a
/// tenth at most, and a hundredth of keys that expire within the hour, whose expiries would be missed. Returns null if
/// there are no keys to spare.
KeyGroup* takeBusyKeys(ServerModel& model, KeyRole role, std::int64_t most) {
    const auto spare = [](const Stream& stream) {
        return stream.start.deadFor || !stream.lifetime.fieldTtl.empty() || stream.lifetime.expireDaily
                   ? 0
                   : stream.start.preload;
    };
    const auto [family, largest] = largestGroup(model, spare);
    if (largest == nullptr) {
        return nullptr;
    }
    Stream& from = largest->stream;
    const bool dying =
        from.hasDeadlines() && Population(from).deathRate() * inSeconds(1h) > static_cast<double>(from.start.preload);
    const std::int64_t count = std::min(most, spare(from) / (dying || model.followsDays ? 100 : 10));
    if (count == 0) {
        return nullptr;
    }
    from.start.preload -= count;
    KeyGroup busy = KeyGroup::of(role, Basis::Guessed, static_cast<double>(count), largest->size);
    busy.stream.lifetime.ttl = from.hasDeadlines() ? onlyTtl(kBeyondAnyRun) : std::vector<TtlShare>{};
    return &family->groups.emplace_back(busy);
}

/// They pick evenly, so keyspace = keys / hit ratio. With no keys to spare, a few are made up, or all would miss.
void addReads(ServerModel& model, double hits, double reads) {
    constexpr std::int64_t kMostKeys = 1000;
    constexpr double kMadeUpKeys = 100;
    KeyGroup* group = hits > 0 ? takeBusyKeys(model, KeyRole::Reads, kMostKeys) : nullptr;
    if (group == nullptr) {
        const FamilyModel* largest =
            largestGroup(model, [](const Stream& stream) { return stream.start.preload; }).first;
        model.families.push_back(
            {"reads",
             largest == nullptr ? 0 : largest->database,
             {KeyGroup::of(KeyRole::Reads, Basis::Guessed, hits > 0 ? kMadeUpKeys : 0, model.meanKey.value)}});
        group = &model.families.back().groups.back();
    }
    group->hits = hits;
    group->misses = reads - hits;
    group->stream.arrivals = {.rate = rateOf(reads), .reads = 1};
    group->stream.lifetime.renew =
        model.followsDays; // they stand for reads of any keys, so no what-if must end their hits
    group->stream.choice.keyspace = std::max<std::int64_t>(
        1, std::llround(static_cast<double>(group->stream.start.preload) / std::max(hits / reads, 1e-6)));
}

} // namespace

ServerModel withOtherTraffic(ServerModel model, const Settings& settings) {
    const InfoRates rates = model.load.rates;
    if (rates.refused > 0) {
        addRefusals(model, settings);
    }
    addScans(model, settings);

    const auto [hitsLeft, missesLeft] = model.usualReads.value_or(
        std::pair(rates.hits - model.sum(&KeyGroup::hits), rates.misses - model.sum(&KeyGroup::misses)));
    const double hits = hitsLeft > kNegligibleShare * rates.reads() ? hitsLeft : 0;
    if (const double reads = hits + std::max(0.0, missesLeft); reads > kNegligibleShare * rates.reads()) {
        addReads(model, hits, reads);
    }

    // A request that fills on a miss is two commands.
    const double others = rates.commands - model.sum([&](const KeyGroup& group) {
        const Arrivals& arrivals = group.stream.arrivals;
        return arrivals.rate * arrivals.rhythm.at(inSeconds(model.date.value_or(0s))) *
               (1 + (arrivals.fillOnMiss ? rates.misses / std::max(rates.reads(), arrivals.rate) : 0));
    });
    // They are played as writes, which a server that refuses writes would count as refused too.
    const double chance = model.followsDays ? 3 * std::sqrt(rates.commands / rates.seconds) + 0.1 * rates.commands : 0;
    if (others > std::fmax(chance, kNegligibleShare * rates.commands) && !(model.load.isFull && rates.refused > 0)) {
        if (KeyGroup* group = takeBusyKeys(model, KeyRole::Other, 1)) {
            group->stream.arrivals.rate = rateOf(others);
            group->stream.choice.keyspace = 1;
        }
    }
    return model;
}

} // namespace ttlscope
