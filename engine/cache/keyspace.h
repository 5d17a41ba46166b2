#pragma once

#include "engine/cache/key.h"
#include "engine/cache/ledger.h"
#include "engine/cache/memory_model.h"
#include "engine/cache/table.h"

#include <optional>

namespace ttlscope {

/// Generated traffic and traces give a size without the bytes.
struct Value {
    std::uint32_t size = 0;
    std::uint32_t elements = 1;
    std::optional<std::string_view> bytes{};

    static Value of(std::string_view bytes) { return {static_cast<std::uint32_t>(bytes.size()), 1, bytes}; }
};

/// When a key dies: at `ttl`, or at `idle`, which each access moves to `maxIdle` from then.
struct Deadlines {
    Millis ttl = kNoDeadline;
    Millis idle = kNoDeadline;
    Millis maxIdle{};
};

/// How the tables of one server version resize.
struct TableRules {
    bool growthHeedsMaxmemory = true;
    bool shrinksAtOneEighth = true; ///< Or else under one tenth.
    bool shrinksGradually = false;
};

struct Database {
    Table keys;
    Table deadlines;
};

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
    [[nodiscard]] Bytes bytes() const { return bytes_; }
    [[nodiscard]] memory::Jemalloc heap() const { return heap_; }

    /// The reference lasts until the next insert().
    Entry& operator[](EntryId id) { return entries_[id]; }
    const Entry& operator[](EntryId id) const { return entries_[id]; }

    [[nodiscard]] EntryId find(int db, const Key& key) const {
        const Table& table = database(db).keys;
        if (table.empty()) {
            return kNoEntry;
        }
        EntryId id = table.head(key.hash);
        while (id != kNoEntry && !holds(id, key)) {
            id = entries_[id].nextKey;
        }
        return id;
    }
    [[nodiscard]] EntryId findByHash(int db, std::uint64_t hash) const;

    /// The three steps of find(), each to be asked for a while after the one before.
    void prefetchBuckets(int db, std::uint64_t hash, bool forWrite) const {
        if (const Database& tables = database(db); !tables.keys.empty()) {
            prefetchLine(&tables.keys.head(hash));
            prefetchLine(&(forWrite && !tables.deadlines.empty() ? tables.deadlines : tables.keys).head(hash));
        }
    }
    void prefetchEntry(int db, std::uint64_t hash) const {
        if (const Table& table = database(db).keys; !table.empty()) {
            prefetch(table.head(hash));
        }
    }
    void prefetchChain(int db, std::uint64_t hash) const {
        if (const Table& table = database(db).keys; !table.empty()) {
            const Entry& first = entries_[table.head(hash)];
            prefetch(first.nextKey * static_cast<EntryId>(first.hash != hash)); // a branch here is unpredictable
        }
    }
    void prefetch(EntryId id) const {
        prefetchLine(&entries_[id].hash);
        prefetchLine(&entries_[id].frequency); // an entry can lie across two cache lines
    }
    /// The same three steps for the next three keys to be erased, the soonest first.
    void prefetchErasures(EntryId first, EntryId second, EntryId third) const {
        prefetchEntry(entries_[first].database, entries_[first].hash);
        prefetchBuckets(entries_[second].database, entries_[second].hash, true);
        prefetch(third);
        keyTexts_.prefetch(third);
    }

    /// `room` is the memory left under maxmemory, which may put off the growth of a table.
    EntryId insert(int db, const Key& key, const Value& value, Bytes room);
    void setValue(EntryId id, const Value& value);
    void setDeadlines(EntryId id, const Deadlines& deadlines, Bytes room);
    void erase(EntryId id);

    [[nodiscard]] Deadlines deadlines(EntryId id) const {
        return entries_[id].hasIdleLimit ? idleLimits_.at(id) : Deadlines{.ttl = entries_[id].deadline};
    }
    [[nodiscard]] std::string_view keyText(EntryId id) const;
    [[nodiscard]] std::string_view valueBytes(EntryId id) const;

    template <class Visitor> void forEach(Visitor&& visit) const {
        for (EntryId id = 1; id < end_; ++id) {
            if (entries_[id].stored) {
                visit(id);
            }
        }
    }

    Residue residue(Millis deadBefore);

    void setRules(const TableRules& rules) { rules_ = rules; }
    void shrinkTables(int db);

    /// A tick's housekeeping: shrinks tables, and spends a millisecond on moving keys out of old ones.
    void tidyTables();

    /// Frees the buckets of an empty database.
    void releaseTables(int db);

private:
    [[nodiscard]] bool holds(EntryId id, const Key& key) const {
        const Entry& entry = entries_[id];
        return entry.hash == key.hash && static_cast<bool>(entry.generated) == key.generated &&
               (key.generated || key.knownByHash || keyTexts_.at(id) == key.text);
    }
    Database& databaseOf(const Entry& entry) { return databases_[entry.database]; }
    void book(const Entry& entry, int sign) {
        ledger_.book(entry.deadline, {sign, (Bytes{entry.footprint} + tableEntry_) * sign});
    }
    void makeSpace(Table& table, Bytes room);
    void shrink(Table& table);
    void resize(Table& table, std::size_t buckets);
    void dropLeftover(Table& table);

    memory::Jemalloc heap_;
    Bytes tableEntry_ = memory::tableEntry(heap_);
    Entries entries_;
    EntryId end_ = 1;
    EntryId firstFree_ = kNoEntry;
    std::vector<Database> databases_;
    Column<std::string> keyTexts_;
    Column<std::string> values_;
    Column<Deadlines> idleLimits_;
    Ledger ledger_;
    TableRules rules_;
    std::int64_t keys_ = 0;
    std::int64_t volatileKeys_ = 0;
    Bytes bytes_;
    bool mayNeedTidying_ = false;
};

} // namespace ttlscope
