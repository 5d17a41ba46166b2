#pragma once

#include "engine/evidence/snapshot/family_index.h"
#include "engine/evidence/snapshot/map_caches.h"
#include "engine/evidence/snapshot/rdb_reader.h"

namespace ttlscope {

/// Counts the entries of Redisson's map caches, from the scores of their timeout sets and idle sets.
class MapCacheTally {
public:
    /// For each key, before its value. Null unless it is one of those sets, and the snapshot's time is known.
    Glimpse* expect(const RdbKey& key, std::optional<Seconds> now);
    /// Gives each map's entries to the family of its hash, once all keys are read. That may add an empty family.
    void creditFamilies(FamilyIndex& index);
    /// After the index has finished.
    std::vector<MapCache> finish(const FamilyIndex& index, bool showsNames);

private:
    struct Deadlines {
        double entries = 0;
        double dead = 0;
        std::vector<std::uint64_t> deadHashes{}; ///< An entry may be dead in both sets, and counts once.
    };
    struct Map {
        MapCache figures{};
        std::array<Deadlines, 2> sets{};
    };

    std::map<std::pair<std::int64_t, std::string>, Map> maps_;
    std::size_t hashes_ = 0;
    Glimpse glimpse_;
};

} // namespace ttlscope
