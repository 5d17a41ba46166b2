#include "engine/cache/eviction/sampled_policy.h"

#include <algorithm>

namespace ttlscope {

void SampledPolicy::configure(const SettingValues& settings) {
    sample_.resize(static_cast<std::size_t>(settings.count("maxmemory-samples")));
}

void SampledPolicy::notePool(EvictionRecord& record) const {
    record.pool.clear();
    record.passedOver = 0;
    for (const Candidate& held : pool_) {
        const EntryId id = scope_.keyspace().findByHash(held.database, held.hash);
        RankedKey key = id != kNoEntry ? ranked(id) : RankedKey();
        key.rank = held.score;
        key.score = scoreText(held.score);
        record.pool.insert(record.pool.begin(), std::move(key));
        record.passedOver = isCandidate(id) ? 0 : record.passedOver + 1;
    }
}

EntryId SampledPolicy::choose(EvictionRecord* record) {
    const Keyspace& keyspace = scope_.keyspace();
    while (hasCandidates()) {
        for (int db = 0; db < keyspace.databases(); ++db) {
            sampleFrom(db, record);
        }
        if (record != nullptr) [[unlikely]] {
            notePool(*record);
        }
        while (!pool_.empty()) {
            const EntryId id = keyspace.findByHash(pool_.back().database, pool_.back().hash);
            pool_.pop_back();
            if (isCandidate(id)) {
                return id;
            }
        }
    }
    return kNoEntry;
}

/// In a cluster, a slot may have fewer keys than are wanted. Others follow it, unless the whole database is small.
void SampledPolicy::sampleFrom(int db, EvictionRecord* record) {
    constexpr std::size_t kSamplesInASmallDatabase = 10;
    const Table& table = candidates(db);
    const bool goesOn = table.slots() > 1 && table.size() >= kSamplesInASmallDatabase * sample_.size();
    for (std::size_t seen = 0; !table.empty() && seen < sample_.size();) {
        const std::size_t found = table.sample(scope_.random(), sample_);
        for (const EntryId id : std::span(sample_).first(found)) {
            scope_.keyspace().note(id, Touch::Sampled);
            offer({score(id), scope_.keyspace()[id].hash, db});
            if (record != nullptr && record->samples.size() < EvictionRecord::kMostSamples) [[unlikely]] {
                record->samples.push_back(ranked(id));
            }
        }
        seen += goesOn ? found : sample_.size();
    }
}

void SampledPolicy::offer(const Candidate& candidate) {
    constexpr std::size_t kPoolSize = 16;
    const auto place =
        std::ranges::find_if(pool_, [&](const Candidate& held) { return held.score >= candidate.score; });
    if (pool_.size() < kPoolSize) {
        pool_.insert(place, candidate);
    } else if (place != pool_.begin()) {
        *std::move(pool_.begin() + 1, place, pool_.begin()) = candidate;
    }
}

} // namespace ttlscope
