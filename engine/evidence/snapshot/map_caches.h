#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace ttlscope {

/// One RMapCache of Redisson. To the server it is a hash without TTLs, and sorted sets hold its entries' deadlines.
struct MapCache {
    std::int64_t database = 0;
    std::string name{}; ///< Its family's pattern, unless the request asked for names.
    double entries = 0; ///< That have a deadline.
    double dead = 0;
    double longestDeadSeconds = 0;
};

/// Leaves the few with most dead entries, the worst first.
inline void keepWorst(std::vector<MapCache>& maps) {
    constexpr std::size_t kMostMaps = 5;
    std::ranges::stable_sort(maps, std::greater(), &MapCache::dead);
    maps.resize(std::min(maps.size(), kMostMaps));
}

} // namespace ttlscope
