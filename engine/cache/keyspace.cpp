#include "engine/cache/keyspace.h"

#include "engine/base/fail.h"
#include "engine/base/limits.h"

#include <algorithm>

namespace ttlscope {
namespace {

constexpr double kMostLoadAtMaxmemory = 1.618;

// Redis moves keys to a resized table for 1 ms a tick. The two costs are assumptions: a cache miss for a
// key, and a step of a sequential read for a bucket.
constexpr Duration kRehashPerTick = 1ms;
constexpr Duration kRehashPerKey = 150ns;
constexpr Duration kRehashPerBucket = 1ns;

Bytes bucketBytes(std::size_t buckets) { return memory::kBucket * static_cast<std::int64_t>(buckets); }

} // namespace

Keyspace::Keyspace(int databases, memory::Jemalloc heap) : heap_(heap) {
    entries_.growTo(1024);
    databases_.reserve(static_cast<std::size_t>(databases));
    for (int i = 0; i < databases; ++i) {
        databases_.push_back({Table(entries_, &Entry::nextKey), Table(entries_, &Entry::nextDeadline)});
    }
}

EntryId Keyspace::findByHash(int db, std::uint64_t hash) const {
    const Table& table = database(db).keys;
    EntryId id = table.empty() ? kNoEntry : table.head(hash);
    while (id != kNoEntry && entries_[id].hash != hash) {
        id = table.next(id);
    }
    return id;
}

EntryId Keyspace::insert(int db, const Key& key, const Value& value, Bytes room) {
    Table& table = databases_[static_cast<std::size_t>(db)].keys;
    makeSpace(table, room);
    EntryId id = firstFree_;
    if (id != kNoEntry) {
        firstFree_ = entries_[id].nextKey;
    } else {
        if (end_ > limits::kKeys) {
            fail("the run holds more than {} keys, which is the limit", limits::kKeys);
        }
        if (end_ == entries_.size()) {
            entries_.growTo(entries_.size() + entries_.size() / 4);
        }
        id = end_++;
    }
    if (!key.generated) {
        keyTexts_[id] = key.text;
    }
    Entry& entry = entries_[id];
    entry = {};
    entry.hash = key.hash;
    entry.deadline = kNoDeadline;
    entry.keySize = key.size;
    entry.database = static_cast<std::uint16_t>(db);
    entry.stored = true;
    entry.generated = key.generated;
    table.insert(id);
    ++keys_;
    setValue(id, value);
    return id;
}

void Keyspace::setValue(EntryId id, const Value& value) {
    Entry& entry = entries_[id];
    if (value.bytes || entry.hasBytes) {
        std::string(value.bytes.value_or("")).swap(values_[id]);
        entry.hasBytes = value.bytes.has_value();
    }
    if (entry.valueSize == value.size && entry.elements == value.elements) {
        return;
    }
    const Bytes footprint = memory::key(entry.keySize, value.size, value.elements, heap_);
    const Bytes growth = footprint - Bytes{entry.footprint};
    bytes_ += growth;
    ledger_.book(entry.deadline, {0, growth});
    entry.footprint = static_cast<std::uint32_t>(footprint.count);
    entry.valueSize = value.size;
    entry.elements = value.elements;
}

void Keyspace::setDeadlines(EntryId id, const Deadlines& deadlines, Bytes room) {
    Entry& entry = entries_[id];
    if (deadlines.idle != kNoDeadline) {
        idleLimits_[id] = deadlines;
    }
    entry.hasIdleLimit = deadlines.idle != kNoDeadline;
    const Millis deadline = std::min(deadlines.ttl, deadlines.idle);
    if (deadline == entry.deadline) {
        return;
    }
    Table& table = databaseOf(entry).deadlines;
    if (!entry.hasDeadline()) {
        makeSpace(table, room);
        table.insert(id);
        ++volatileKeys_;
        bytes_ += tableEntry_;
    } else if (deadline == kNoDeadline) {
        table.erase(id);
        --volatileKeys_;
        bytes_ -= tableEntry_;
        mayNeedTidying_ = true;
    }
    book(entry, -1);
    entry.deadline = deadline;
    book(entry, 1);
}

void Keyspace::erase(EntryId id) {
    Entry& entry = entries_[id];
    if (entry.hasDeadline()) {
        setDeadlines(id, {}, {});
    }
    if (entry.hasBytes) {
        std::string().swap(values_[id]);
    }
    databaseOf(entry).keys.erase(id);
    --keys_;
    bytes_ -= Bytes{entry.footprint};
    entry.stored = false;
    entry.nextKey = std::exchange(firstFree_, id);
    mayNeedTidying_ = true;
}

std::string_view Keyspace::keyText(EntryId id) const {
    return entries_[id].generated ? std::string_view() : keyTexts_.at(id);
}

std::string_view Keyspace::valueBytes(EntryId id) const {
    return entries_[id].hasBytes ? values_.at(id) : std::string_view();
}

Residue Keyspace::residue(Millis deadBefore) {
    if (!ledger_.covers(deadBefore)) {
        ledger_.restart(deadBefore);
        if (volatileKeys_ > 0) {
            forEach([this](EntryId id) { book(entries_[id], 1); });
        }
    }
    return ledger_.residue(deadBefore);
}

void Keyspace::makeSpace(Table& table, Bytes room) {
    if (table.size() < table.buckets()) {
        return;
    }
    const std::size_t buckets = std::max(Table::kLeastBuckets, std::bit_ceil(table.size() + 1));
    const bool crowded =
        static_cast<double>(table.size()) > kMostLoadAtMaxmemory * static_cast<double>(table.buckets());
    if (table.buckets() == 0 || !rules_.growthHeedsMaxmemory || crowded || bucketBytes(buckets) <= room) {
        resize(table, buckets);
    }
}

void Keyspace::shrinkTables(int db) {
    shrink(databases_[static_cast<std::size_t>(db)].keys);
    shrink(databases_[static_cast<std::size_t>(db)].deadlines);
}

void Keyspace::shrink(Table& table) {
    const std::size_t before = table.buckets();
    const bool tooEmpty = rules_.shrinksAtOneEighth ? table.size() * 8 <= before : table.size() * 10 < before;
    if (!tooEmpty || before <= Table::kLeastBuckets || table.leftover.buckets > 0) {
        return;
    }
    resize(table, std::max(Table::kLeastBuckets, std::bit_ceil(table.size())));
    if (rules_.shrinksGradually && !table.empty()) {
        table.leftover = {before, kRehashPerBucket * before + kRehashPerKey * table.size()};
        bytes_ += bucketBytes(before);
    }
}

void Keyspace::tidyTables() {
    if (!std::exchange(mayNeedTidying_, false)) {
        return;
    }
    Duration budget = kRehashPerTick;
    for (Database& db : databases_) {
        for (Table* table : {&db.keys, &db.deadlines}) {
            shrink(*table);
            if (table->leftover.buckets == 0) {
                continue;
            }
            mayNeedTidying_ = true;
            const Duration spent = std::min(budget, table->leftover.work);
            budget -= spent;
            table->leftover.work -= spent;
            if (table->leftover.work == 0ns || table->empty() || !rules_.shrinksGradually) {
                dropLeftover(*table);
            }
        }
    }
}

void Keyspace::releaseTables(int db) {
    resize(databases_[static_cast<std::size_t>(db)].keys, 0);
    resize(databases_[static_cast<std::size_t>(db)].deadlines, 0);
}

void Keyspace::resize(Table& table, std::size_t buckets) {
    const std::size_t before = table.buckets();
    table.resize(buckets);
    dropLeftover(table);
    bytes_ += bucketBytes(buckets) - bucketBytes(before);
}

void Keyspace::dropLeftover(Table& table) {
    bytes_ -= bucketBytes(table.leftover.buckets);
    table.leftover = {};
}

} // namespace ttlscope
