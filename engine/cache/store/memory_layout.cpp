#include "engine/cache/store/memory_layout.h"

namespace ttlscope {
namespace {

constexpr std::uint64_t kDeadline = 8;

} // namespace

Bytes valueInOwnObject(const KeyShape& key, Body body) {
    constexpr std::uint64_t kLongestEmbedded = 44;
    constexpr std::uint64_t kObjectAndHeader = 20;
    if (body) {
        return memory::kObject + *body;
    }
    if (key.integer != KeyShape::Integer::No) {
        return key.integer == KeyShape::Integer::Own ? memory::kObject : Bytes{};
    }
    return key.valueSize <= kLongestEmbedded ? memory::block(key.valueSize + kObjectAndHeader, key.heap)
                                             : memory::kObject + memory::string(key.valueSize, key.heap);
}

Bytes keyInSeparateBlocks(const KeyShape& key, Body body) {
    return memory::tableEntry(key.heap) * (key.hasDeadline ? 2 : 1) + memory::string(key.keySize, key.heap) +
           valueInOwnObject(key, body);
}

std::uint64_t deadlineInObject(const KeyShape& key) {
    constexpr std::uint64_t kLongName = 128;
    return key.hasDeadline || key.keySize >= kLongName ? kDeadline : 0;
}

Bytes keyInItsObject(const KeyShape& key, Body body, std::uint64_t embedded) {
    constexpr std::uint64_t kTypeAndCounts = 8;
    constexpr std::uint64_t kNameOffset = 1;
    const std::uint64_t object = kTypeAndCounts + deadlineInObject(key) + kNameOffset + memory::stringSize(key.keySize);
    if (key.integer != KeyShape::Integer::No) {
        return memory::block(object + memory::kPointer.count, key.heap);
    }
    if (embedded > 0 && !body) {
        return memory::block(object + embedded, key.heap);
    }
    return memory::block(object + memory::kPointer.count, key.heap) +
           (body ? *body : memory::string(key.valueSize, key.heap));
}

Bytes MemoryLayout::body(const KeyShape& shape) const {
    const CollectionShape generated{
        .elements = shape.elements, .memberSize = CollectionShape::kGeneratedNameSize, .valueSize = shape.valueSize};
    return values.bytesOf(shape.value != nullptr ? *shape.value : generated, shape.heap);
}

} // namespace ttlscope
