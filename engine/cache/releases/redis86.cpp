// From 8.2 a key's name, deadline and short value share one object. A bucket points straight at it, and only a key
// that meets another there needs an entry. In a cluster, a call of the field cycle serves one slot, and from 8.8 a slot
// has no histogram.
#include "engine/cache/releases/lineage.h"
#include "engine/cache/releases/strategy.h"
#include <algorithm>

namespace ttlscope {
namespace {

Bytes redis86Key(const KeyShape& key, Body body) {
    constexpr std::uint64_t kMostInACacheLine = 41;
    constexpr std::uint64_t kPointerAndHeader = 8 + 4;
    return keyInItsObject(key, body,
                          key.keySize + key.valueSize <= kMostInACacheLine ? kPointerAndHeader + key.valueSize : 0);
}

/// A field is one block too, and so is a sorted set's member. A pending entry is linked in order of time.
constexpr ValueLayout kRedis86Values{
    .tableHeader = 64, .pendingEntry = 64, .fieldsInOneBlock = true, .membersInNodes = true, .indexesPending = true};

} // namespace

Strategy redis86() {
    TableRules tables = kTablesAtTheFork;
    tables.perCollision = {16};
    CycleRules cycle = kCycleAtTheFork;
    cycle.fields = FieldIndex::BySlotAndDeadline;
    const auto memoryWith = [](Bytes slotHeader) {
        return MemoryLayout{{770'000},
                            redis86Key,
                            kRedis86Values,
                            ClusterLayout{.atRest = {1'376'000}, .slots = SlotHeaders{slotHeader, {64}}}};
    };
    const MemoryLayout withSmallSlots = memoryWith({96});
    return {.name = "redis-8.6",
            .summary = "Redis 8.6: smaller keys. On a cluster node, hash fields expire one slot at a time.",
            .product = &kRedis,
            .version = "8.6.3",
            // A scenario may name this strategy with server-version 8.8, and is then played as under redis-8.8.
            .standsFor =
                {{&kRedis, {8, 2}},
                 {&kRedis, {8, 6}, true},
                 {&kRedis, {8, 7}},
                 {.product = &kRedis, .first = {8, 8}, .memory = withSmallSlots},
                 {.product = &kRedis, .first = {8, 9}, .memory = withSmallSlots},
                 {.product = &kRedis, .first = {8, 10}, .settings = {{"fast-on-stale", 1}}, .memory = withSmallSlots}},
            .memory = memoryWith({2560}),
            .tables = tables,
            .expiry = redisCycleWithEffort(cycle, settingsAtTheFork())};
}

Strategy redis88() {
    Strategy release = redis86();
    release.name = "redis-8.8";
    release.summary = "Redis 8.8: as 8.6, but each slot of a cluster node is small again.";
    release.version = "8.8.0";
    release.memory = *std::ranges::find(release.standsFor, Version{8, 8}, &Versions::first)->memory;
    release.standsFor = {{&kRedis, {8, 8}, true},
                         {&kRedis, {8, 9}},
                         {.product = &kRedis, .first = {8, 10}, .settings = {{"fast-on-stale", 1}}}};
    return release;
}

} // namespace ttlscope
