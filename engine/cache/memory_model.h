#pragma once

#include "engine/base/units.h"

#include <bit>

/// What a 64-bit Redis with jemalloc allocates.
namespace ttlscope::memory {

constexpr Bytes kTableEntry{24};
constexpr Bytes kBucket{8};
constexpr Bytes kObject{16};

/// Rounds up to a size class: multiples of 8 up to 64, then four classes for each doubling.
constexpr Bytes block(std::uint64_t size) {
    const std::uint64_t step = size <= 64 ? 8 : std::bit_floor(size - 1) / 4;
    return {static_cast<std::int64_t>((size + step - 1) & ~(step - 1))};
}

constexpr Bytes string(std::uint64_t length) {
    return block(length + (length < 32 ? 2 : length < 256 ? 4 : length < 65'536 ? 6 : 10));
}

/// A collection is charged as a hash in table encoding: `elements` short field names, each with `size` bytes.
constexpr Bytes value(std::uint64_t size, std::uint64_t elements) {
    if (elements > 1) {
        constexpr Bytes kTableHeader{56};
        constexpr std::uint64_t kFieldName = 10;
        const Bytes element = kTableEntry + string(kFieldName) + string(size);
        return kObject + kTableHeader + kBucket * static_cast<std::int64_t>(std::bit_ceil(elements)) +
               element * static_cast<std::int64_t>(elements);
    }
    constexpr std::uint64_t kLongestEmbedded = 44;
    return size <= kLongestEmbedded ? block(size + 20) : kObject + string(size);
}

/// A key without a deadline; a deadline adds one more table entry.
constexpr Bytes key(std::uint64_t keySize, std::uint64_t valueSize, std::uint64_t elements) {
    return kTableEntry + string(keySize) + value(valueSize, elements);
}

} // namespace ttlscope::memory
