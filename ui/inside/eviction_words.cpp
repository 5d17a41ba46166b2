#include "ui/inside/eviction_words.h"

#include "engine/base/quantities.h"
#include "ui/common/qt_text.h"

#include <fmt/format.h>

namespace ttlscope {

PolicyWords wordsOf(const PolicyInfo& policy) {
    if (!policy.evicts) {
        return {"Stored keys. This policy evicts none of them.", "", ""};
    }
    switch (policy.by) {
    case PolicyInfo::By::LastUse:
        return {"Keys, from just used to longest idle", "longest idle",
                "LRU knows when a key was last used, but not how often. So new keys push out popular ones."};
    case PolicyInfo::By::LastWrite:
        return {"Keys, from just written to longest unchanged", "longest unchanged",
                "LRM knows only when a key was last written. Reads do not protect it."};
    case PolicyInfo::By::Frequency:
        return {"Keys by use counter, from high to low", "least used",
                "LFU counts uses, so a key that was read outranks a new key that nobody has read."};
    case PolicyInfo::By::Deadline:
        return {"Keys, from longest TTL to shortest", "shortest TTL",
                "This policy ignores use. It is the only one that evicts dead keys first."};
    case PolicyInfo::By::Chance:
        break;
    }
    return {"Keys, in no order", "", "This policy knows nothing about a key, so popular keys go as often as others."};
}

namespace {

std::string headingOf(const EvictionRecord& eviction, const PolicyInfo& policy, const Settings& settings) {
    const auto samples = std::ssize(eviction.samples);
    if (policy.by == PolicyInfo::By::Chance) {
        return "It evicts a random key";
    }
    if (samples == 0) {
        return fmt::format("It evicts the {} of all keys", wordsOf(policy).choice);
    }
    // Redis gives up after a few empty buckets.
    const std::int64_t wanted = settings.count("maxmemory-samples");
    return samples < wanted && std::cmp_less(samples, EvictionRecord::kMostSamples)
               ? fmt::format("It looks for {} samples, and finds {}", wanted, samples)
               : fmt::format("It samples {} for the {}", roundedKeys(static_cast<double>(std::max(samples, wanted))),
                             wordsOf(policy).choice);
}

/// The pool holds the victim and its rivals.
std::string whyThisVictim(const EvictionRecord& eviction, const PolicyInfo& policy) {
    using enum PolicyInfo::By;
    const std::span pool = std::span(eviction.pool).subspan(std::min(eviction.passedOver, eviction.pool.size()));
    if (pool.size() < 2) {
        return wordsOf(policy).reason;
    }
    const RankedKey& victim = pool.front();
    const auto ties =
        std::ranges::count_if(pool, [&](const RankedKey& key) { return key.rank == victim.rank && key.hash != 0; });
    const char* measure = policy.by == Frequency   ? "a use counter of"
                          : policy.by == Deadline  ? "a TTL of"
                          : policy.by == LastWrite ? "an age of"
                                                   : "an idle time of";
    if (ties < 2) {
        return fmt::format("It was the {} in the pool, with {} {}. The next has {}.", wordsOf(policy).choice, measure,
                           victim.score, pool[1].score);
    }
    return fmt::format("{} candidates tie with {} {}, as {}. Among equals, the one that was sampled first goes.", ties,
                       measure, victim.score,
                       policy.by == Frequency  ? "a new key starts at 5 and counts up slowly"
                       : policy.by == Deadline ? "they expire together"
                                               : "Redis counts it in whole seconds");
}

} // namespace

EvictionWords wordsOf(const Stepper& stepper, const PolicyInfo& policy) {
    if (stepper.refusing()) {
        return {"The server refuses a write", "The client gets an OOM error.",
                qt(std::string(policy.name) +
                   (policy.evicts ? " evicts only keys with a TTL, and none is left." : " never evicts a key.") +
                   " Reads and deletes still work.")};
    }
    const auto& eviction = stepper.eviction();
    if (!eviction) {
        return {policy.evicts ? "This policy has evicted no key yet" : "The server has room for writes", "",
                policy.evicts ? "At the limit, the server evicts keys to make room. Step plays on to the next eviction."
                              : "At the limit, it will refuse them. Step plays on to the next refused write."};
    }
    return {qt(headingOf(*eviction, policy, stepper.settings())),
            qt(fmt::format("It evicts {}, a {} key that was last used {} ago.", excerpt(eviction->victimName),
                           eviction->victim.dead ? "dead" : "live",
                           eviction->idle == 0s ? "under a second" : roundedSeconds(inSeconds(eviction->idle)))),
            qt(whyThisVictim(*eviction, policy))};
}

} // namespace ttlscope
