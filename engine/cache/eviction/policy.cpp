#include "engine/cache/eviction/policy.h"

#include "engine/base/quantities.h"

#include <algorithm>

namespace ttlscope {

void Policy::added(EntryId id) {
    scope_.setUsedAt(id, second());
    scope_.setFrequency(id, kFirstFrequency);
}

/// The clock wraps, as Redis's does, so a time before zero gives the right idle time.
void Policy::restored(EntryId id, const PastUse& use) {
    scope_.setUsedAt(id, second() - static_cast<std::uint32_t>(use.idle.count()));
}

void Policy::used(EntryId id) { scope_.setUsedAt(id, second()); }

Seconds Policy::idleTime(EntryId id) const { return Seconds(second() - scope_.keyspace()[id].usedAtSecond); }

std::string Policy::scoreText(std::int64_t score) const { return briefSeconds(static_cast<double>(score)); }

RankedKey Policy::ranked(EntryId id) const {
    const Entry& entry = scope_.keyspace()[id];
    const bool evictable = evicts_ && isCandidate(id);
    return {.rank = evictable ? score(id) : 0,
            .score = evictable ? scoreText(score(id)) : "",
            .hash = entry.hash,
            .source =
                entry.generated ? scope_.keyspace().families().rows()[entry.keySizeOrRow].source : std::uint16_t{0},
            .dead = scope_.isDead(id),
            .evictable = evictable};
}

std::uint32_t Policy::second() const { return static_cast<std::uint32_t>(scope_.now() / 1s); }

const Table& Policy::candidates(int db) const {
    const Database& database = scope_.keyspace().database(db);
    return among_ == PolicyInfo::Among::AllKeys ? database.keys : database.deadlines;
}

bool Policy::hasCandidates() const {
    const Keyspace& keyspace = scope_.keyspace();
    return (among_ == PolicyInfo::Among::AllKeys ? keyspace.keys() : keyspace.volatileKeys()) > 0;
}

bool Policy::isCandidate(EntryId id) const {
    return id != kNoEntry && (among_ == PolicyInfo::Among::AllKeys || scope_.keyspace()[id].hasDeadline());
}

std::vector<EntryId> Policy::keysByLastUse() const {
    const Keyspace& keyspace = scope_.keyspace();
    std::vector<EntryId> ids;
    keyspace.forEach([&](EntryId id) { ids.push_back(id); });
    std::ranges::stable_sort(ids, [&](EntryId a, EntryId b) { return idleTime(a) > idleTime(b); });
    return ids;
}

std::vector<PolicyInfo> noEvictionPolicies() {
    return {{.name = "noeviction",
             .summary = "Evicts nothing: writes are refused at the limit.",
             .create = makePolicy<Policy>,
             .since = "2.2",
             .evicts = false}};
}

} // namespace ttlscope
