#pragma once

#include "engine/base/random.h"
#include "engine/cache/entry.h"
#include "engine/cache/mapped_array.h"

#include <span>

namespace ttlscope {

using Entries = MappedArray<Entry>;

/// A chained hash table shaped like Redis's dict, threaded through the entries by one of their links.
/// The expiry cursor and the eviction samples depend on that shape. The keyspace decides when to resize.
class Table {
public:
    static constexpr std::size_t kLeastBuckets = 4;

    Table(Entries& entries, EntryId Entry::*link) : entries_(&entries), link_(link) {}

    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] bool empty() const { return size_ == 0; }
    [[nodiscard]] std::size_t buckets() const { return heads_.size(); }
    [[nodiscard]] std::uint64_t mask() const { return buckets() - 1; }

    /// The chain that a hash or a cursor selects. The table must have buckets.
    [[nodiscard]] const EntryId& head(std::uint64_t hash) const { return heads_[hash & mask()]; }
    [[nodiscard]] EntryId next(EntryId id) const { return (*entries_)[id].*link_; }

    void insert(EntryId id) {
        Entry& entry = (*entries_)[id];
        entry.*link_ = std::exchange(heads_[entry.hash & mask()], id);
        ++size_;
    }

    void erase(EntryId id) {
        const Entry& entry = (*entries_)[id];
        EntryId* slot = &heads_[entry.hash & mask()];
        while (*slot != id) {
            slot = &((*entries_)[*slot].*link_);
        }
        *slot = entry.*link_;
        --size_;
    }

    /// To a power of two, or to zero for an empty table.
    void resize(std::size_t buckets);

    /// A random non-empty bucket, then a random key in it: keys in short chains are favoured, as in Redis.
    [[nodiscard]] EntryId randomEntry(Random& random) const;

    /// Fills the front of `out` from consecutive buckets at a random place, and returns how many it found.
    std::size_t sample(Random& random, std::span<EntryId> out) const;

    /// The buckets of the table that this one shrank from, while Redis would still be moving keys out of them.
    struct Leftover {
        std::size_t buckets = 0;
        Duration work{};
    };
    Leftover leftover;

    /// Redis will not look for dead keys in a table that is under 1% full, leftover buckets included.
    [[nodiscard]] bool sparse() const {
        const std::size_t all = buckets() + leftover.buckets;
        return all > kLeastBuckets && size_ * 100 < all;
    }

private:
    Entries* entries_;
    EntryId Entry::*link_;
    MappedArray<EntryId> heads_;
    std::size_t size_ = 0;
};

} // namespace ttlscope
