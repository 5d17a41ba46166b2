#pragma once

#include "engine/base/units.h"

#include <bit>

/// What a 64-bit Redis with jemalloc allocates.
namespace ttlscope::memory {

/// Redis builds its own jemalloc with size classes 8 bytes apart. A distribution's has them 16 apart, which
/// makes a small key about an eighth larger. In the order of the setting's choices.
enum class Jemalloc { Bundled, System };

constexpr Bytes kBucket{8};
constexpr Bytes kObject{16};

/// Rounds up to a size class: even steps at first, then four classes for each doubling.
constexpr Bytes block(std::uint64_t size, Jemalloc heap = Jemalloc::Bundled) {
    const std::uint64_t least = heap == Jemalloc::System && size > 8 ? 16 : 8;
    const std::uint64_t step = size <= 64 ? least : std::bit_floor(size - 1) / 4;
    return {static_cast<std::int64_t>((size + step - 1) & ~(step - 1))};
}

constexpr Bytes tableEntry(Jemalloc heap = Jemalloc::Bundled) { return block(24, heap); }

constexpr Bytes string(std::uint64_t length, Jemalloc heap) {
    return block(length + (length < 32 ? 2 : length < 256 ? 4 : length < 65'536 ? 6 : 10), heap);
}

/// A collection is charged as a hash in table encoding: `elements` short field names, each with `size` bytes.
constexpr Bytes value(std::uint64_t size, std::uint64_t elements, Jemalloc heap) {
    if (elements > 1) {
        constexpr std::uint64_t kTableHeader = 56;
        constexpr std::uint64_t kFieldName = 10;
        const Bytes element = tableEntry(heap) + string(kFieldName, heap) + string(size, heap);
        return kObject + block(kTableHeader, heap) + kBucket * static_cast<std::int64_t>(std::bit_ceil(elements)) +
               element * static_cast<std::int64_t>(elements);
    }
    constexpr std::uint64_t kLongestEmbedded = 44;
    return size <= kLongestEmbedded ? block(size + 20, heap) : kObject + string(size, heap);
}

/// A key without a deadline; a deadline adds one more table entry.
constexpr Bytes key(std::uint64_t keySize, std::uint64_t valueSize, std::uint64_t elements,
                    Jemalloc heap = Jemalloc::Bundled) {
    return tableEntry(heap) + string(keySize, heap) + value(valueSize, elements, heap);
}

} // namespace ttlscope::memory
