#pragma once

#include "engine/cache/store/collection.h"
#include "engine/cache/store/family_book.h"
#include "engine/cache/store/field_store.h"
#include "engine/cache/store/key.h"
#include "engine/cache/store/ledger.h"
#include "engine/cache/store/memory_layout.h"
#include "engine/cache/store/table.h"

#include <optional>
#include <ttlscope/removal.h>

namespace ttlscope {

/// Generated traffic and traces give a size without the bytes.
struct Value {
    std::uint32_t size = 0;
    std::uint32_t elements = 1;
    std::optional<std::string_view> bytes{};
    bool hasFields = false; ///< A hash that is about to get its first.
    bool isFill = false;    ///< Written by a replay after a miss, and not by the traced client.

    static Value of(std::string_view bytes) { return {static_cast<std::uint32_t>(bytes.size()), 1, bytes}; }
};

/// When a key dies: at `ttl`, or at `idle`, which each access moves to `maxIdle` from then.
struct Deadlines {
    Millis ttl = kNoDeadline;
    Millis idle = kNoDeadline;
    Millis maxIdle{};
};

/// How a release keeps its keys.
struct StoreRules {
    TableRules tables{};
    MemoryLayout memory{};
    FieldIndex fieldIndex = FieldIndex::ByDeadline;
    std::size_t clusterSlots = 0; ///< With any, the layout must have a cluster.

    [[nodiscard]] std::size_t tableSlots() const {
        return clusterSlots > 0 && memory.cluster->slots ? clusterSlots : 1;
    }
    [[nodiscard]] Bytes atRest() const { return memory.atRest + (clusterSlots > 0 ? memory.cluster->atRest : Bytes{}); }
    [[nodiscard]] Bytes bytesOf(const KeyShape& key) const {
        return memory.key(key) + (clusterSlots > 0 ? memory.cluster->perKey : Bytes{});
    }
    [[nodiscard]] TableCommons commons() const;
};

struct Database {
    Table keys;
    Table deadlines;
};

/// What the server does to a key, for whoever follows one.
enum class Touch { Added, Rewritten, Renewed, Read, Checked, Sampled, Removed };

/// The stored keys, their tables and their modelled memory. It knows nothing of time or policy.
class Keyspace {
public:
    explicit Keyspace(int databases, memory::Jemalloc heap = memory::Jemalloc::Bundled);
    Keyspace(const Keyspace&) = delete;
    Keyspace& operator=(const Keyspace&) = delete;

    [[nodiscard]] int databases() const { return static_cast<int>(databases_.size()); }
    [[nodiscard]] const Database& database(int index) const { return databases_[static_cast<std::size_t>(index)]; }
    [[nodiscard]] std::int64_t keys() const { return keys_; }
    [[nodiscard]] std::int64_t volatileKeys() const { return volatileKeys_; }
    [[nodiscard]] Bytes bytes() const { return atRest_ + bytes_ + tables_.bytes + fields_.bytes(); }
    [[nodiscard]] Bytes atRest() const { return atRest_; }
    [[nodiscard]] memory::Jemalloc heap() const { return heap_; }
    FamilyBook& families() { return families_; }
    [[nodiscard]] const FamilyBook& families() const { return families_; }

    /// `follower` is told of each touch of the key with this hash. The cause is that of a removal.
    void follow(std::uint64_t hash, std::function<void(EntryId, Touch, RemovalCause)> follower) {
        followed_ = hash;
        follower_ = std::move(follower);
    }
    void note(EntryId id, Touch touch, RemovalCause cause = {}) const {
        if (follower_ && entries_[id].hash == followed_) [[unlikely]] {
            follower_(id, touch, cause);
        }
    }

    /// The reference lasts until the next insert().
    Entry& operator[](EntryId id) { return entries_[id]; }
    const Entry& operator[](EntryId id) const { return entries_[id]; }

    [[nodiscard]] EntryId find(int db, const Key& key) const {
        return database(db).keys.find(key.hash, [&](EntryId id) {
            return static_cast<bool>(entries_[id].generated) == key.generated &&
                   (key.generated || key.knownByHash || keyTexts_.at(id) == key.text);
        });
    }
    [[nodiscard]] EntryId findByHash(int db, std::uint64_t hash) const {
        return database(db).keys.find(hash, [](EntryId /*id*/) { return true; });
    }

    /// Asks for the memory of the next three keys to be erased, the soonest first.
    void prefetchErasures(EntryId first, EntryId second, EntryId third) const {
        database(entries_[first].database).keys.prefetchFirst(entries_[first].hash);
        database(entries_[second].database).keys.prefetchBucket(entries_[second].hash);
        database(entries_[second].database).deadlines.prefetchBucket(entries_[second].hash);
        prefetchEntry(entries_[third]);
        keyTexts_.prefetch(third);
    }

    /// `room` is the memory left under maxmemory, which may put off the growth of a table.
    EntryId insert(int db, const Key& key, const Value& value, Bytes room);
    void setValue(EntryId id, const Value& value);
    void setDeadlines(EntryId id, const Deadlines& deadlines, Bytes room);
    void erase(EntryId id);

    [[nodiscard]] const FieldStore& fields() const { return fields_; }
    /// Lets `edit` change the fields of this hash.
    template <class Edit> void editFields(EntryId id, Edit&& edit) {
        edit(fields_);
        repriceHash(entries_[id], id);
    }
    /// Any entry of many elements without a Collection is charged as a hash, and so counts as one.
    [[nodiscard]] ValueType typeOf(EntryId id) const;
    [[nodiscard]] const Collection& collection(EntryId id) const { return *collections_.at(id); }
    /// Lets `edit` change the key's Collection, or give one to a key that has just been given an empty Value.
    template <class Edit> void editCollection(EntryId id, Edit&& edit) {
        edit(collections_[id]);
        repriceCollection(entries_[id], id);
    }
    void advanceFieldLedger(Millis deadBefore, ResidueArea& area) { fields_.advanceLedger(deadBefore, area); }

    [[nodiscard]] Deadlines deadlines(EntryId id) const {
        return entries_[id].hasIdleLimit ? idleLimits_.at(id) : Deadlines{.ttl = entries_[id].deadline};
    }
    [[nodiscard]] std::uint32_t keySize(EntryId id) const { return families_.keySize(entries_[id]); }
    [[nodiscard]] std::string_view keyText(EntryId id) const;
    [[nodiscard]] std::string_view valueBytes(EntryId id) const;

    template <class Visitor> void forEach(Visitor&& visit) const {
        for (EntryId id = 1; id < end_; ++id) {
            if (entries_[id].stored) {
                visit(id);
            }
        }
    }

    /// About `most` of the keys at most, evenly spread. The visitor is also told how many keys each stands for.
    template <class Visitor> void forSome(std::size_t most, Visitor&& visit) const {
        const auto stride = static_cast<EntryId>(end_ / most + 1);
        for (EntryId id = 1; id < end_; id += stride) {
            if (entries_[id].stored) {
                visit(id, stride);
            }
        }
    }

    /// What has a deadline earlier than `deadBefore`.
    [[nodiscard]] Residue residue(Millis deadBefore) const;
    /// The same, but it moves the ledger on, and adds the time since the last move to `area`.
    Residue advanceLedger(Millis deadBefore, ResidueArea& area);

    /// Keys that are stored already take the new layout.
    void setRules(const StoreRules& rules);
    void shrinkTables(int db, Bytes room);
    /// For a database that has no keys yet.
    void reserve(int db, std::size_t keys, std::size_t volatileKeys);

    /// A tick's housekeeping: shrinks tables, and spends a millisecond on moving keys out of old ones.
    void tidyTables(Bytes room);

    /// Frees the buckets of an empty database.
    void releaseTables(int db);

private:
    Database& databaseOf(const Entry& entry) { return databases_[entry.database]; }
    void book(const Entry& entry, int sign) { ledger_.book(entry.deadline, {sign, Bytes{entry.footprint} * sign}); }
    template <class Visitor> void forEachBooking(Visitor&& visit) const;
    /// Works out the footprint of a key that is not booked.
    void price(Entry& entry, EntryId id);
    void repriceHash(Entry& entry, EntryId id);
    void repriceCollection(Entry& entry, EntryId id);
    /// Adds a key, at its present footprint, to those that have a deadline, or takes it away from them.
    void countVolatile(const Entry& entry, int sign);
    void dropDeadline(EntryId id);

    memory::Jemalloc heap_;
    StoreRules rules_;
    Bytes atRest_;
    TableCommons tables_;
    Entries entries_;
    FieldStore fields_{entries_};
    EntryId end_ = 1;
    EntryId firstFree_ = kNoEntry;
    std::vector<Database> databases_;
    Column<std::string> keyTexts_;
    Column<std::string> values_;
    Column<std::unique_ptr<Collection>> collections_;
    Column<Deadlines> idleLimits_;
    Ledger ledger_;
    FamilyBook families_;
    std::int64_t keys_ = 0;
    std::int64_t volatileKeys_ = 0;
    Bytes bytes_; ///< Of the keys.
    bool mayNeedTidying_ = false;
    std::uint64_t followed_ = 0;
    std::function<void(EntryId, Touch, RemovalCause)> follower_;
};

} // namespace ttlscope
