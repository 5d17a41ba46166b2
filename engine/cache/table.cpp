#include "engine/cache/table.h"

#include <algorithm>

namespace ttlscope {

void Table::resize(std::size_t buckets) {
    MappedArray<EntryId> old;
    old.growTo(buckets);
    std::swap(old, heads_);
    size_ = 0;
    constexpr std::size_t kLookAhead = 32;
    for (std::size_t bucket = 0; bucket < old.size(); ++bucket) {
        if (bucket + kLookAhead < old.size()) {
            prefetchLine(&(*entries_)[old[bucket + kLookAhead]]);
            prefetchLine(&(*entries_)[next(old[bucket + kLookAhead / 2])]);
        }
        for (EntryId id = old[bucket]; id != kNoEntry;) {
            insert(std::exchange(id, next(id)));
        }
    }
}

EntryId Table::randomEntry(Random& random) const {
    EntryId id = kNoEntry;
    while (id == kNoEntry) {
        id = head(random.next());
    }
    std::size_t length = 0;
    for (EntryId walker = id; walker != kNoEntry; walker = next(walker)) {
        ++length;
    }
    for (std::uint64_t skip = random.below(length); skip > 0; --skip) {
        id = next(id);
    }
    return id;
}

std::size_t Table::sample(Random& random, std::span<EntryId> out) const {
    const std::size_t wanted = std::min(out.size(), size_);
    std::size_t seen = 0;
    std::size_t emptyRun = 0;
    std::uint64_t bucket = random.next();
    for (std::size_t steps = wanted * 10; seen < wanted && steps > 0; --steps, ++bucket) {
        emptyRun = head(bucket) == kNoEntry ? emptyRun + 1 : 0;
        // The last chain is sampled evenly, so that its old end is not safe from eviction.
        for (EntryId id = head(bucket); id != kNoEntry; id = next(id), ++seen) {
            const std::uint64_t place = seen < wanted ? seen : random.below(seen + 1);
            if (place < wanted) {
                out[place] = id;
            }
        }
        if (emptyRun >= 5 && emptyRun > wanted) {
            bucket = random.next();
            emptyRun = 0;
        }
    }
    return std::min(seen, wanted);
}

} // namespace ttlscope
