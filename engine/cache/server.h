#pragma once

#include "engine/cache/activity.h"
#include "engine/cache/keyspace.h"
#include "engine/cache/listeners.h"
#include "engine/cache/settings.h"
#include "engine/eviction/policy.h"
#include "engine/expiry/cycle_log.h"
#include "engine/expiry/strategy.h"

#include <ttlscope/clock.h>

namespace ttlscope {

/// What work takes on the simulated clock.
struct Costs {
    Duration sample{};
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

/// The cache proper: a keyspace under an expiry strategy and an eviction policy.
///
/// Work on keys goes between beginCommand() and endCommand(). The owner calls runBackground() when
/// nextBackground() falls due.
class Server {
public:
    Server(Clock& clock, const Settings& settings, std::uint64_t seed);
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
        if (strategy_->fastFrom() != kNever && fastDue_ == kNever && clock_.now() >= strategy_->fastFrom()) {
            fastDue_ = clock_.now();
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
            ++(id == kNoEntry ? totals_.misses : totals_.hits);
        }
        if (id != kNoEntry && (access == Access::Read || access == Access::Write)) {
            policy_->used(id, access == Access::Write);
            if (keyspace_[id].hasIdleLimit) {
                renewIdleDeadline(id);
            }
        }
        return id;
    }

    /// Stores a key. `found` is what lookUp() gave for it in this command; no lifetime keeps the present one.
    /// False if max-keys leaves no room.
    bool store(int db, const Key& key, EntryId found, const Value& value, const std::optional<Lifetime>& lifetime);

    /// Sets the TTL's deadline. kNoDeadline makes the key permanent, which also lifts its idle limit.
    void setDeadline(EntryId id, Millis deadline);

    void remove(EntryId id, RemovalCause cause);
    void flush(int db);

    [[nodiscard]] Time nextBackground() const { return std::min(fastDue_, strategy_->nextRun()); }

    /// Runs the one cycle that is due.
    void runBackground();

    /// Runs all background work up to `time`, and moves the clock there.
    void runUntil(Time time);

    /// The time of the current command or batch, as of the last readClock().
    [[nodiscard]] Millis now() const { return now_; }
    void readClock() {
        now_ = wholeMillis(clock_.now());
        deadBefore_ = now_ + deadlineShift_;
    }
    [[nodiscard]] bool hasPassed(Millis deadline) const { return deadline < deadBefore_; }
    [[nodiscard]] bool isDead(EntryId id) const { return hasPassed(keyspace_[id].deadline); }

    [[nodiscard]] Residue residue();
    [[nodiscard]] Bytes usedBytes() const { return bytesAtRest_ + keyspace_.bytes() + strategy_->indexBytes(); }
    [[nodiscard]] std::string keyName(EntryId id) const;

    Clock& clock() { return clock_; }
    Keyspace& keyspace() { return keyspace_; }
    [[nodiscard]] const Keyspace& keyspace() const { return keyspace_; }
    KeyNames& names() { return names_; }
    Listeners& listeners() { return listeners_; }
    Totals& totals() { return totals_; }
    Random& expiryRandom() { return expiryRandom_; }
    Random& evictionRandom() { return evictionRandom_; }
    [[nodiscard]] const Costs& costs() const { return costs_; }
    /// This run stands for a server with this many times the keys, requests and ticks.
    [[nodiscard]] std::int64_t scale() const { return scale_; }
    [[nodiscard]] const Strategy& strategy() const { return *strategy_; }
    [[nodiscard]] const Policy& policy() const { return *policy_; }

    /// Since the owner last cleared it.
    Activity& activity() { return activity_; }

    /// Where cycles record their batches; null, the default, records nothing.
    CycleLog* cycleLog = nullptr;

private:
    [[nodiscard]] bool overLimit() const { return usedBytes() > maxMemory_ || keyspace_.keys() > maxKeys_; }
    [[nodiscard]] Bytes room() const { return maxMemory_ - usedBytes(); }
    void adopt(const Settings& settings);
    bool evictToLimits();
    bool evictOne();
    void meetDead(EntryId id);
    void renewIdleDeadline(EntryId id);
    void moveDeadlines(EntryId id, const Deadlines& deadlines);
    void report(EntryId id, RemovalCause cause);

    Clock& clock_;
    Settings settings_;
    KeyNames names_;
    Keyspace keyspace_;
    Random expiryRandom_;
    Random evictionRandom_;
    const StrategyInfo* strategyInfo_ = nullptr;
    const PolicyInfo* policyInfo_ = nullptr;
    std::unique_ptr<Strategy> strategy_;
    std::unique_ptr<Policy> policy_;
    Listeners listeners_;
    Millis now_{};
    Millis deadBefore_{};
    Millis deadlineShift_{};
    Time fastDue_ = kNever;
    Bytes bytesAtRest_;
    Bytes maxMemory_;
    std::int64_t maxKeys_ = 0;
    std::int64_t scale_ = 1;
    bool freesLazily_ = false;
    Costs costs_;
    Totals totals_;
    Activity activity_;
};

} // namespace ttlscope
