#include "engine/advice/remedies/gate.h"

#include "engine/advice/remedies/losses.h"
#include "engine/base/text.h"

namespace ttlscope {
namespace {

/// Whether the remedy has the server evict by another policy, or at a lower limit.
bool changesEviction(const Settings& before, const Settings& after) {
    const bool lowersLimit = after.flag("maxmemory") &&
                             (!before.flag("maxmemory") || after.number("maxmemory") < before.number("maxmemory"));
    return after.policy().evicts && (lowersLimit || after.policy().name != before.policy().name);
}

/// False if the policy could evict waiting work.
bool priceEviction(Remedy& remedy, const Stakes& stakes, const PolicyInfo& policy, bool evictedBefore) {
    const bool takesAny = policy.among == PolicyInfo::Among::AllKeys;
    if (takesAny ? stakes.hasLastingKeys()
                 : std::ranges::any_of(stakes.all(), [](const Stake& stake) { return stake.holdsWork(true); })) {
        return false;
    }
    bool allAreCaches = !stakes.all().empty();
    for (const Stake& stake : stakes.all()) {
        if (!takesAny && !stake.hasVolatileKeys) {
            continue;
        }
        allAreCaches = allAreCaches && stake.isCache;
        if (stake.known != nullptr && stake.known->holds == Holds::Logins && remedy.losses.empty()) {
            remedy.losses.say("{} can {}be evicted.", stake.inWords(), evictedBefore ? "still " : "");
        }
    }
    remedy.loses = std::max(remedy.loses, allAreCaches ? Loses::Cache : Loses::Data);
    remedy.lost =
        fmt::format("at the limit, {} deletes {}", policy.name,
                    takesAny ? "any key, even one that has no TTL" : "keys with a TTL that have not expired yet");
    return true;
}

void priceDrop(Remedy& remedy, const Stake& stake) {
    remedy.loses = std::max(remedy.loses, stake.isCache ? Loses::Cache : Loses::Data);
    remedy.lost = stake.known != nullptr && stake.known->holds == Holds::Logins
                      ? "a login or a lock ends when its key expires"
                  : isGuessedFamily(stake.pattern) ? "the keys that expire are gone for good"
                  : stake.isCache                  ? "what is removed has to be made again"
                                  : "what is removed from " + printable(stake.pattern) + " is gone for good";
}

/// The families of that pattern in any database, as advice for the application reaches them all.
std::vector<Stake> droppedBy(const Remedy& remedy, const Stakes& stakes) {
    std::vector<Stake> dropped;
    std::ranges::copy_if(stakes.all(), std::back_inserter(dropped),
                         [&](const Stake& stake) { return printable(stake.pattern) == printable(remedy.drops); });
    return dropped.empty() ? std::vector{stakes.of(remedy.drops, 0)} : dropped;
}

/// The remedy with its price, or whatever takes its place.
std::vector<Remedy> passedFor(Remedy remedy, const Stakes& stakes, const Settings& settings) {
    Settings after = settings;
    for (const Assignment& one : remedy.settings) {
        after.set(one);
    }
    if (changesEviction(settings, after) &&
        !priceEviction(remedy, stakes, after.policy(), settings.policy().evicts && settings.flag("maxmemory"))) {
        return {};
    }
    if (remedy.drops.empty()) {
        return {remedy};
    }
    const std::vector<Stake> dropped = droppedBy(remedy, stakes);
    if (const auto kept = std::ranges::find_if(dropped, &Stake::isProtected); kept != dropped.end()) {
        return kept->cures();
    }
    priceDrop(remedy, dropped.front());
    // The framework's way comes first. Other advice stays beside it only if it was played, and so has figures.
    if (const std::optional<Remedy> own = dropped.front().cleanUp()) {
        return remedy.gain ? std::vector{*own, remedy} : std::vector{*own};
    }
    return {remedy};
}

} // namespace

std::vector<Remedy> throughGate(const std::vector<Remedy>& offered, const Stakes& stakes, const Settings& settings) {
    std::vector<Remedy> passed;
    for (const Remedy& remedy : offered) {
        for (Remedy& one : passedFor(remedy, stakes, settings)) {
            if (std::ranges::count(passed, one.words, &Remedy::words) == 0) {
                passed.push_back(std::move(one));
            }
        }
    }
    return passed;
}

} // namespace ttlscope
