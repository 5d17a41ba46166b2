#include "engine/evidence/snapshot/map_cache_tally.h"

namespace ttlscope {
namespace {

constexpr std::array<std::string_view, 2> kDeadlineSets{"redisson__timeout__set:", "redisson__idle__set:"};
/// Redisson keeps a set alive with this member, which is no entry.
constexpr std::string_view kPlaceholder = "redisson__expiretag";
/// That is 32 MB. Past it, a map's dead entries are those of the set that has more, which is the least they can be.
constexpr std::size_t kMostHashes = 4'000'000;

/// Redisson puts braces round a name that has none.
std::string_view nameOfMap(std::string_view suffix) {
    return suffix.starts_with('{') && suffix.find('}') == suffix.size() - 1 ? suffix.substr(1, suffix.size() - 2)
                                                                            : suffix;
}

} // namespace

Glimpse* MapCacheTally::expect(const RdbKey& key, std::optional<Seconds> now) {
    const auto* set = std::ranges::find_if(kDeadlineSets, [&](auto start) { return key.name.starts_with(start); });
    if (set == kDeadlineSets.end() || !now) [[likely]] {
        return nullptr;
    }
    Map& map = maps_[{key.database, std::string(nameOfMap(key.name.substr(set->size())))}];
    Deadlines& deadlines = map.sets.at(static_cast<std::size_t>(set - kDeadlineSets.begin()));
    glimpse_ = {.onScore = [this, &map, &deadlines, now = inSeconds(*now)](std::string_view entry, double millis) {
        const double left = millis / 1000 - now;
        if (entry == kPlaceholder || !(std::abs(left) < now)) {
            return;
        }
        ++deadlines.entries;
        map.figures.longestDeadSeconds = std::max(map.figures.longestDeadSeconds, -left);
        deadlines.dead += left < 0 ? 1 : 0;
        if (left < 0 && ++hashes_ <= kMostHashes) {
            deadlines.deadHashes.push_back(hashOfKeyName(entry));
        }
    }};
    return &glimpse_;
}

void MapCacheTally::creditFamilies(FamilyIndex& index) {
    for (auto& [place, map] : maps_) {
        auto& [timeout, idle] = map.sets;
        std::vector<std::uint64_t> dead = std::move(timeout.deadHashes);
        dead.insert(dead.end(), idle.deadHashes.begin(), idle.deadHashes.end());
        std::ranges::sort(dead);
        const auto distinct = static_cast<double>(dead.size() - std::ranges::unique(dead).size());
        map.figures.dead = std::max({timeout.dead, idle.dead, distinct});
        map.figures.entries = std::max({timeout.entries, idle.entries, map.figures.dead});
        Family& family = index.familyOf(place.first, place.second);
        family.mapEntries += map.figures.entries;
        family.deadMapEntries += map.figures.dead;
        family.recognise(&kRedissonMap, 1);
    }
}

std::vector<MapCache> MapCacheTally::finish(const FamilyIndex& index, bool showsNames) {
    std::vector<MapCache> all;
    for (auto& [place, map] : maps_) {
        map.figures.database = place.first;
        map.figures.name = showsNames ? place.second : index.masked(place.first, place.second);
        all.push_back(std::move(map.figures));
    }
    keepWorst(all);
    return all;
}

} // namespace ttlscope
