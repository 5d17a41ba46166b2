// The one place that knows what a collection takes. Each formula adds up the blocks that the server allocates, rounded
// to jemalloc's size classes. Where chance decides, as in a bucket or a skiplist's node, it takes the mean.
#include "engine/cache/store/value_layout.h"

#include <algorithm>
#include <cmath>

namespace ttlscope {
namespace {

class ValuePricer {
public:
    ValuePricer(const ValueLayout& layout, const CollectionShape& value, memory::Jemalloc heap)
        : layout_(layout), value_(value), heap_(heap) {}

    [[nodiscard]] Bytes price() const {
        const bool packed = value_.encoding == CollectionShape::Encoding::Packed;
        if (value_.encoding == CollectionShape::Encoding::Opaque) {
            return {static_cast<std::int64_t>(value_.packedBytes)};
        }
        switch (value_.type) {
        case ValueType::Hash:
            return packed && (layout_.packsDeadlines || !value_.hasHadDeadline) ? packedHash() : hashInTable();
        case ValueType::List:
            return list();
        case ValueType::Stream:
            return stream();
        default:
            return packed ? block(value_.packedBytes) : value_.type == ValueType::Set ? set() : sortedSet();
        }
    }

private:
    static Bytes times(Bytes each, std::uint64_t count) { return each * static_cast<std::int64_t>(count); }
    static double number(Bytes bytes) { return static_cast<double>(bytes.count); }
    [[nodiscard]] Bytes block(std::uint64_t size) const { return memory::block(size, heap_); }
    [[nodiscard]] Bytes string(std::uint64_t length) const { return memory::string(length, heap_); }

    /// With `pointsAtElements`, a dict needs an entry only for an element that meets another in its bucket. Of n
    /// elements in b buckets, n - b (1 - e^(-n/b)) do.
    [[nodiscard]] Bytes table(bool pointsAtElements) const {
        constexpr double kEntryWithoutValue = 16;
        const TableKind& kind = layout_.table;
        const std::uint64_t count = value_.elements;
        const std::size_t buckets =
            std::max(kind.leastBuckets, std::bit_ceil((count + kind.keysPerBucket - 1) / kind.keysPerBucket));
        const Bytes bare =
            block(value_.hasHadDeadline ? layout_.timedTableHeader : layout_.tableHeader) + kind.bytes(buckets, count);
        if (!kind.chained()) {
            return bare + unfinishedRehash(buckets / 2);
        }
        if (!pointsAtElements) {
            return bare + times(memory::tableEntry(heap_), count);
        }
        const double load = static_cast<double>(count) / static_cast<double>(buckets);
        return bare +
               Bytes{std::llround(kEntryWithoutValue * static_cast<double>(buckets) * (load + std::expm1(-load)))};
    }

    /// No tick rehashes a collection: each access moves one bucket. A table that has just outgrown `old` full buckets
    /// therefore keeps them for `old` more writes, and they are a quarter of a large set. Reads would end that sooner,
    /// but a shape does not tell of them; giving fields their deadlines does.
    [[nodiscard]] Bytes unfinishedRehash(std::size_t old) const {
        const std::size_t held = old * layout_.table.keysPerBucket;
        return value_.elements < held + old && !value_.hasHadDeadline && !layout_.isJustLoaded
                   ? layout_.table.bytes(old, held)
                   : Bytes{};
    }

    /// Each field is a name and a value, and once any has had a deadline, a third item.
    [[nodiscard]] Bytes packedHash() const {
        constexpr std::uint64_t kHeaderAndEnd = 7;
        constexpr std::uint64_t kDeadlineItem = 10;
        constexpr std::uint64_t kNoDeadlineItem = 2;
        constexpr std::uint64_t kTimedHeader = 32;
        const auto item = [](std::uint64_t size) { return size + (size < 64 ? 2 : 3); };
        const std::uint64_t deadlines =
            value_.withDeadline * kDeadlineItem + (value_.elements - value_.withDeadline) * kNoDeadlineItem;
        const std::uint64_t reckoned = kHeaderAndEnd +
                                       value_.elements * (item(value_.memberSize) + item(value_.valueSize)) +
                                       (value_.hasHadDeadline ? deadlines : 0);
        return block(value_.packedBytes > 0 ? value_.packedBytes : reckoned) +
               (value_.hasHadDeadline ? block(kTimedHeader) : Bytes{});
    }

    [[nodiscard]] Bytes field(bool hasDeadline) const {
        constexpr std::uint64_t kMostInOneBlock = 128;
        constexpr std::uint64_t kFlags = 2; // that announce a deadline, or a pointer to the value
        constexpr std::uint64_t kValueFrame = 4;
        const std::uint64_t name = memory::stringSize(value_.memberSize);
        if (!layout_.fieldsInOneBlock) {
            return block(name + (hasDeadline ? layout_.fieldDeadline + kFlags : 0)) + string(value_.valueSize);
        }
        const std::uint64_t flagged =
            std::max(name, value_.memberSize + kValueFrame) + (hasDeadline ? layout_.fieldDeadline : 0);
        const std::uint64_t whole = (hasDeadline ? flagged : name) + kValueFrame + value_.valueSize;
        return whole <= kMostInOneBlock ? block(whole)
                                        : block(flagged + memory::kPointer.count) + string(value_.valueSize);
    }

    /// Valkey lists deadlines in a vector, from the second on.
    [[nodiscard]] Bytes hashInTable() const {
        const std::uint64_t timed = value_.withDeadline;
        return table(layout_.fieldsInOneBlock) + times(field(true), timed) +
               times(field(false), value_.elements - timed) +
               (timed > 1 && !layout_.packsDeadlines ? block(layout_.fieldDeadline * (1 + timed)) : Bytes{});
    }

    [[nodiscard]] Bytes set() const {
        return table(layout_.compactSets) + times(string(value_.memberSize), value_.elements);
    }

    /// A node has a score, a link back, and its member or a pointer to it; and 16 bytes for each level. A quarter of
    /// the nodes that reach one level reach the next.
    [[nodiscard]] Bytes sortedSet() const {
        constexpr Bytes kHeaders{16 + 32 + 640}; // the last is the skiplist's head, which has all 32 levels
        constexpr std::uint64_t kScoreAndLink = 16;
        constexpr std::uint64_t kLevel = 16;
        constexpr std::uint64_t kLevelsThatMatter = 8;
        const std::uint64_t member =
            layout_.membersInNodes ? memory::stringSize(value_.memberSize) : memory::kPointer.count;
        double each = layout_.membersInNodes ? 0 : number(string(value_.memberSize));
        double share = 0.75;
        for (std::uint64_t levels = 1; levels <= kLevelsThatMatter; ++levels, share /= 4) {
            each += share * number(block(kScoreAndLink + member + kLevel * levels));
        }
        return kHeaders + table(layout_.membersInNodes) +
               Bytes{std::llround(each * static_cast<double>(value_.elements))};
    }

    [[nodiscard]] Bytes closedNodes() const {
        const std::uint64_t closed = std::max<std::uint64_t>(1, value_.nodes) - 1;
        return times(block(meanSize(value_.packedBytes - value_.openNodeBytes, closed)), closed);
    }

    [[nodiscard]] Bytes list() const {
        constexpr std::uint64_t kQuicklist = 40;
        return value_.nodes <= 1 && layout_.compactSets
                   ? block(value_.packedBytes)
                   : block(kQuicklist) + times(block(layout_.listNode), value_.nodes) + closedNodes() +
                         block(value_.openNodeBytes);
    }

    /// A radix tree of IDs. Each has a leaf of 16 bytes, and 10 in its parent: a byte and a pointer, rounded up. The
    /// IDs of one millisecond share a node of 24 that spells the start of their sequence numbers.
    static Bytes idTree(std::uint64_t ids, std::uint64_t millis) { return times({16 + 10}, ids) + times({24}, millis); }

    /// A pending entry is in its group's tree and in its consumer's.
    [[nodiscard]] Bytes stream() const {
        constexpr Bytes kHeaderAndTree{128}; // a group's or a consumer's, with its name, is much the same
        constexpr std::uint64_t kNodeBytes = 4096;
        constexpr Bytes kListOfOneGroup{48 + 24};
        const std::uint64_t reserved = layout_.reservesStreamNode && value_.nodes > 0 ? kNodeBytes : 0;
        const Bytes pendingTree = idTree(value_.pending, value_.pendingMillis);
        return times(kHeaderAndTree, 1 + value_.readers) + idTree(value_.nodes, value_.nodes) + closedNodes() +
               block(std::max(reserved, value_.openNodeBytes)) + times(block(layout_.pendingEntry), value_.pending) +
               pendingTree * 2 +
               (layout_.indexesPending ? pendingTree + times(kListOfOneGroup, value_.pending) : Bytes{});
    }

    const ValueLayout& layout_;
    const CollectionShape& value_;
    memory::Jemalloc heap_;
};

} // namespace

Bytes ValueLayout::bytesOf(const CollectionShape& value, memory::Jemalloc heap) const {
    return ValuePricer(*this, value, heap).price();
}

} // namespace ttlscope
