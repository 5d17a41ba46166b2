#pragma once

#include "engine/cache/store/allocator.h"
#include "engine/cache/store/collection_shape.h"
#include "engine/cache/store/table_rules.h"

namespace ttlscope {

/// How a release lays collections out. The defaults are those of Redis 7.2 to 8.0, and sizes are those of its structs.
struct ValueLayout {
    TableKind table = kDict;
    std::uint64_t tableHeader = 56;
    std::uint64_t timedTableHeader = 88; ///< Of a hash in which a field has had a deadline.
    std::uint64_t fieldDeadline = 16;
    std::uint64_t listNode = 40;
    std::uint64_t pendingEntry = 24;
    /// A small list or set is a bare listpack, and a large set's buckets point straight at its members.
    bool compactSets = true;
    bool fieldsInOneBlock = false;  ///< A field's name, deadline and short value share a block.
    bool membersInNodes = false;    ///< A skiplist's node holds its member, and buckets point straight at it.
    bool packsDeadlines = true;     ///< A listpack can hold fields' deadlines. Otherwise a table and a vector do.
    bool reservesStreamNode = true; ///< A stream's last node is allocated at its full size.
    bool indexesPending = false;    ///< A stream lists, for each pending ID, the groups that wait for it.

    bool isJustLoaded = false; ///< From a snapshot, so that no table is half way through growing.

    /// The memory of a value, without its key and its object.
    [[nodiscard]] Bytes bytesOf(const CollectionShape& value, memory::Jemalloc heap) const;
    bool operator==(const ValueLayout&) const = default;
};

} // namespace ttlscope
