#pragma once

#include "engine/evidence/snapshot/rdb_value.h"

#include <optional>

namespace ttlscope {

/// What comes before a key's value.
struct RdbKey {
    std::uint64_t database = 0;
    std::string_view name{}; ///< Its start, if it is very long.
    std::uint64_t nameSize = 0;
    RdbType type{};
    Millis deadline = kNoDeadline; ///< In Unix time.
    std::optional<std::uint64_t> idleSeconds{};
    std::optional<std::uint8_t> frequency{};
};

/// Hears a snapshot's contents in order: for each key, key(), any fieldDeadline(), and value().
class RdbListener {
public:
    static constexpr std::size_t kLongestName = 256;

    RdbListener() = default;
    RdbListener(const RdbListener&) = delete;
    RdbListener& operator=(const RdbListener&) = delete;
    virtual ~RdbListener() = default;

    /// Such as the server's version, or the time.
    virtual void property(std::string_view name, std::string_view text) = 0;
    /// The keys that a cluster node has in this slot follow. That comes again for each database.
    virtual void slot(std::uint64_t number) = 0;
    /// How much of a key's name it wants.
    [[nodiscard]] virtual std::size_t longestName() const { return kLongestName; }
    virtual void key(const RdbKey& key) = 0;
    /// Where to put a glimpse of that key's value; null if it wants none.
    virtual Glimpse* glimpse() { return nullptr; }
    virtual void fieldDeadline(Millis deadline) = 0;
    virtual void value(const RdbKey& key, const RdbValue& value) = 0;
};

/// Whether bytes start as a snapshot does.
bool isSnapshot(std::string_view start);

/// Reads up to the checksum, and leaves what follows. Throws InputError, with the offset, for a file that is damaged,
/// is truncated or has an unknown type.
RdbFormat readRdb(RdbInput& input, RdbListener& listener);

} // namespace ttlscope
