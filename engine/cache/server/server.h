#pragma once

#include "engine/cache/releases/settings.h"
#include "engine/cache/server/accounts.h"
#include "engine/cache/server/evictor.h"
#include "engine/cache/server/listeners.h"

#include <ttlscope/clock.h>

namespace ttlscope {

/// What work takes on the simulated clock.
struct Costs {
    Duration remove{};
    Duration element{};
    Duration request{};
};

struct Lifetime {
    Millis deadline = kNoDeadline;
    Millis maxIdle{}; ///< Zero is no limit.
};

/// How a command looks a key up. As in Redis, only reads count as hits and misses, and a peek is not a use.
enum class Access { Read, Peek, Write, Quiet };

/// The cache proper: a keyspace under an expiry strategy and an Evictor, with Accounts of what they do.
///
/// Work on keys goes between beginCommand() and endCommand(). The owner calls runBackground() when
/// nextBackground() falls due.
class Server final : private KeyRemover, private EvictionHost {
public:
    /// With `reduction`, it holds one in that many of the keys of the server that `settings` describe, and works that
    /// many times as slowly.
    Server(Clock& clock, const Settings& settings, std::uint64_t seed, std::int64_t reduction = 1);
    Server(const Server&) = delete;
    Server& operator=(const Server&) = delete;

    /// Keeps the keys. Throws InputError, and changes nothing, if a setting is fixed at the start.
    void configure(const Settings& settings);
    [[nodiscard]] const Settings& settings() const { return settings_; }

    /// Reads the clock and evicts down to the limits. False if memory is still over: writes must be refused.
    bool beginCommand() {
        readClock();
        return !overLimit() || evictToLimits();
    }

    /// The event loop is about to sleep, which is when Redis considers a fast cycle.
    void endCommand() {
        if (expiry_->fastFrom() != kNever && fastDue_ == kNever && clock_.now() >= expiry_->fastFrom()) {
            fastDue_ = clock_.now();
            soonDue_ = std::min(fastDue_, evictor_.due());
        }
        listeners_.deliver();
    }

    /// The key if it is alive. A dead one is removed, unless the strategy only hides it.
    EntryId lookUp(int db, const Key& key, Access access) {
        EntryId id = keyspace_.find(db, key);
        if (id != kNoEntry && isDead(id)) {
            meetDead(id);
            id = kNoEntry;
        }
        if (access == Access::Read || access == Access::Peek) {
            accounts_.countRead(db, key, id != kNoEntry);
        }
        if (id != kNoEntry && (access == Access::Read || access == Access::Write)) {
            evictor_.policy().used(id);
            if (keyspace_[id].hasIdleLimit) {
                renewIdleDeadline(id);
            }
            if (access == Access::Read) {
                keyspace_.note(id, Touch::Read);
            }
        }
        return id;
    }

    /// Stores a key. `found` is what lookUp() gave for it in this command; no lifetime keeps the present one.
    /// False if max-keys leaves no room.
    bool store(int db, const Key& key, EntryId found, const Value& value, const std::optional<Lifetime>& lifetime);

    /// Stores a new key that the server is taken to hold already, whatever its limits.
    void restore(int db, const Key& key, const Value& value, const Lifetime& lifetime, const PastUse& use);

    /// Sets the TTL's deadline. kNoDeadline makes the key permanent, which also lifts its idle limit.
    void setDeadline(EntryId id, Millis deadline);

    /// A hash without fields, which editFields() must give one. kNoEntry if max-keys leaves no room.
    EntryId storeHash(int db, const Key& key);
    /// Lets `edit` change a hash's fields in the FieldStore. A hash that is left without any is removed: false.
    template <class Edit> bool editFields(EntryId id, Edit&& edit) {
        keyspace_.editFields(id, edit);
        evictor_.policy().modified(id);
        return keepUnlessEmpty(id);
    }
    /// The same for a Collection, which `edit` gets as its owning pointer.
    template <class Edit> bool editCollection(EntryId id, Edit&& edit) {
        keyspace_.editCollection(id, edit);
        evictor_.policy().modified(id);
        const bool keeps = keyspace_.collection(id).keepsItsKey();
        if (!keeps) {
            remove(id, RemovalCause::Deleted);
        }
        return keeps;
    }
    /// The field if it is alive. A dead one is removed, unless the release only hides it; `hash` becomes kNoEntry if
    /// that was its last.
    const HashFields::Named* lookUpField(EntryId& hash, std::string_view name);
    [[nodiscard]] bool hasPassed(Millis deadline) const { return time_.hasPassed(deadline); }

    /// One step of SCAN: adds to `found` the live keys that `matches`, removes the dead ones that do, and returns
    /// the next cursor.
    std::uint64_t scan(int db, std::uint64_t cursor, std::int64_t count, const std::function<bool(EntryId)>& matches,
                       std::vector<EntryId>& found);

    void remove(EntryId id, RemovalCause cause);
    void flush(int db);

    [[nodiscard]] Time nextBackground() const { return std::min(soonDue_, expiry_->nextRun()); }

    /// Whether that is the next slice of a long eviction, which lets all else that is due at its instant go first.
    [[nodiscard]] bool backgroundYields() const {
        return evictor_.yields() && fastDue_ == kNever && evictor_.due() >= clock_.now() &&
               evictor_.due() < expiry_->nextRun();
    }

    /// Runs the one cycle, or slice of eviction, that is due.
    void runBackground();

    /// Runs all background work up to `time`, and moves the clock there.
    void runUntil(Time time);

    /// The time of the current command or batch, as of the last readClock().
    [[nodiscard]] Millis now() const { return time_.now(); }
    void readClock() {
        time_.read();
        keepAccounts();
    }
    [[nodiscard]] bool isDead(EntryId id) const { return time_.hasPassed(keyspace_[id].deadline); }

    /// From here on its owner runs an event loop: levels are integrated over time, and eviction may leave work for
    /// later.
    void startEventLoop();

    /// Brings the accounts' areas and peaks up to this moment.
    void bookTime() { accounts_.bookTime(usedBytes()); }
    [[nodiscard]] const Accounts& accounts() const { return accounts_; }
    [[nodiscard]] Residue residue() const { return accounts_.residue(); }
    [[nodiscard]] Residue fieldResidue() const { return accounts_.fieldResidue(); }
    /// In the model's own bytes.
    [[nodiscard]] std::optional<double> memoryLimit() const { return evictor_.memoryLimit(); }
    [[nodiscard]] Bytes usedBytes() const override { return keyspace_.bytes() + expiry_->indexBytes(); }
    [[nodiscard]] std::string keyName(EntryId id) const override;

    Clock& clock() { return clock_; }
    Keyspace& keyspace() { return keyspace_; }
    [[nodiscard]] const Keyspace& keyspace() const { return keyspace_; }
    KeyNames& names() { return names_; }
    [[nodiscard]] const KeyNames& names() const { return names_; }
    Listeners& listeners() { return listeners_; }
    Totals& totals() { return accounts_.totals(); }
    [[nodiscard]] const Totals& totals() const { return accounts_.totals(); }
    [[nodiscard]] const Costs& costs() const { return costs_; }
    [[nodiscard]] std::int64_t reduction() const { return expiryScope_.reduction; }
    [[nodiscard]] const ExpiryJob& expiry() const { return *expiry_; }
    [[nodiscard]] const Policy& policy() const { return evictor_.policy(); }

    /// Since the owner last cleared it.
    Activity& activity() { return accounts_.activity(); }

    /// Where cycles record their batches; null, the default, records nothing.
    void setCycleLog(CycleLog* log) { expiryScope_.cycleLog = log; }
    /// Where the next eviction, and only that, is recorded.
    void recordNextEviction(std::optional<EvictionRecord>* record) { evictor_.recordNext(record); }

private:
    std::int64_t expireFields(EntryId hash, std::int64_t most) override;
    void expire(EntryId id) override { remove(id, RemovalCause::ExpiredByCycle); }
    void shrinkTables(int db) override { keyspace_.shrinkTables(db, room()); }
    void evict(EntryId id) override { remove(id, RemovalCause::Evicted); }

    [[nodiscard]] bool overLimit() const { return evictor_.overLimit(usedBytes()); }
    [[nodiscard]] Bytes room() const { return evictor_.room(usedBytes()); }
    /// Before any change to the keys: books the time since the last.
    void keepAccounts() {
        if (accounts_.behind()) {
            bookTime();
        }
    }
    void adopt(const Settings& settings);
    bool evictToLimits();
    bool keepUnlessEmpty(EntryId hash);
    void meetDead(EntryId id);
    void renewIdleDeadline(EntryId id);
    void moveDeadlines(EntryId id, const Deadlines& deadlines);
    void report(EntryId id, RemovalCause cause);

    Clock& clock_;
    CacheClock time_{clock_};
    Settings settings_;
    KeyNames names_;
    Keyspace keyspace_;
    Accounts accounts_{keyspace_, time_};
    ExpiryScope expiryScope_;
    Evictor evictor_;
    const ExpiryPlan* plan_ = nullptr;
    std::unique_ptr<ExpiryJob> expiry_;
    Listeners listeners_;
    Time fastDue_ = kNever;
    Time soonDue_ = kNever; ///< The earlier of that and the evictor's.
    bool hasEventLoop_ = false;
    bool restored_ = false;
    bool expiresLazily_ = false;
    bool evictsLazily_ = false;
    Costs costs_;
};

} // namespace ttlscope
