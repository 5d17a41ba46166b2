#pragma once

#include "engine/cache/store/value_layout.h"

#include <optional>

namespace ttlscope {

/// What decides a key's memory.
struct KeyShape {
    std::uint64_t keySize = 0;
    std::uint64_t valueSize = 0;
    std::uint64_t elements = 1; ///< With more, it is a generated hash in a table, and `valueSize` is that of a field.
    bool hasDeadline = false;
    memory::Jemalloc heap = memory::Jemalloc::Bundled;
    const CollectionShape* value = nullptr; ///< Instead of `valueSize` and `elements`, where more is known.

    /// A string that is a whole number lives in its object. Before names did too, the small ones were shared.
    enum class Integer { No, Own, Shared };
    Integer integer = Integer::No;
};

/// The memory of a value that is not a plain string, without its object.
using Body = std::optional<Bytes>;

// The layouts of keys that releases share. Each is a way of putting the same parts into blocks.

/// The value in an object of its own, which a short string shares.
Bytes valueInOwnObject(const KeyShape& key, Body body);
/// A table entry, the name and the value, each in blocks of their own, and one more entry for a deadline.
Bytes keyInSeparateBlocks(const KeyShape& key, Body body);
/// One object holds the name and the deadline, and if `embedded` is not 0, that many bytes of the value instead of a
/// pointer to it. Tables point straight at the object.
Bytes keyInItsObject(const KeyShape& key, Body body, std::uint64_t embedded);
/// The bytes of such an object's deadline. A long name always leaves room for one.
std::uint64_t deadlineInObject(const KeyShape& key);

/// What being a node of a cluster adds.
struct ClusterLayout {
    Bytes atRest;
    Bytes perKey{};                     ///< Before there was a table for each slot, the keys of one were linked.
    std::optional<SlotHeaders> slots{}; ///< With these, there is a table for each.
};

/// How a release lays its keys out in memory. Its tables count their own buckets.
struct MemoryLayout {
    Bytes atRest;
    Bytes (*object)(const KeyShape&, Body) = keyInSeparateBlocks;
    ValueLayout values{};
    std::optional<ClusterLayout> cluster{}; ///< Nothing if its cluster is not modelled.

    /// What a key takes with its value. The model, snapshots and traces all ask here.
    [[nodiscard]] Bytes key(const KeyShape& shape) const {
        return object(shape, shape.value != nullptr || shape.elements > 1 ? Body(body(shape)) : std::nullopt);
    }
    [[nodiscard]] Bytes body(const KeyShape& shape) const;
};

} // namespace ttlscope
