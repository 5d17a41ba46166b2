#pragma once

#include "engine/cache/expiry/cycle_log.h"
#include "engine/cache/expiry/job_view.h"
#include "engine/cache/metrics/activity.h"
#include "engine/cache/settings/setting_values.h"
#include "engine/cache/store/cache_clock.h"
#include "engine/cache/store/keyspace.h"

#include <functional>
#include <memory>

namespace ttlscope {

/// The changes that an expiry job may ask of its server.
class KeyRemover {
public:
    virtual void expire(EntryId id) = 0;
    /// Removes up to `most` dead fields of a hash, and the hash with its last field. Returns how many.
    virtual std::int64_t expireFields(EntryId hash, std::int64_t most) = 0;
    virtual void shrinkTables(int db) = 0;

protected:
    ~KeyRemover() = default;
};

/// All that an expiry job sees.
struct ExpiryScope {
    const Keyspace& keyspace;
    CacheClock& clock;
    KeyRemover& remover;
    Totals& totals;
    Activity& activity;
    Random random;
    Duration sampleCost{};
    std::int64_t reduction =
        1; ///< The run has one in this many of a server's ticks, and each takes as many times as long.
    CycleLog* cycleLog = nullptr; ///< Where cycles record their batches, if anywhere.
};

/// Where a job that sweeps the deadline table has got to.
struct Sweep {
    std::uint64_t cursor = 0;
    Order order = Order::Index;
};

/// The background half of expiry. Lazy expiry, listeners and accounting belong to the server.
class ExpiryJob {
public:
    explicit ExpiryJob(ExpiryScope& scope) : scope_(scope), keyspace_(scope.keyspace) {}
    ExpiryJob(const ExpiryJob&) = delete;
    ExpiryJob& operator=(const ExpiryJob&) = delete;
    virtual ~ExpiryJob() = default;

    /// Called before anything else, and after each change of settings.
    virtual void configure(const SettingValues& settings) = 0;

    /// Does the work that is due, inside a Cycle, and sets the time of the next run.
    virtual void run() = 0;

    /// Called after a request or a run, once fastFrom() has come.
    virtual void runFast() {}

    /// With ExpiryPlan::keepsIndex, every key is tracked while it is stored, with or without a deadline.
    /// Its deadlines change only between an untrack() and a track().
    virtual void track(EntryId /*id*/) {}
    virtual void untrack(EntryId /*id*/) {}

    /// Sets the metrics that only a job knows, such as its budget.
    virtual void show(Sample& /*sample*/) const {}
    [[nodiscard]] virtual std::optional<Sweep> sweep(int /*db*/) const { return std::nullopt; }

    /// Reads a bounded part of its structure, and changes nothing.
    [[nodiscard]] virtual JobView view(int /*db*/) const { return {}; }

    [[nodiscard]] Time nextRun() const { return nextRun_; }
    [[nodiscard]] Time fastFrom() const { return fastFrom_; }
    [[nodiscard]] Bytes indexBytes() const { return indexBytes_; }

protected:
    /// The end of a wait that starts now. A scaled-down run has fewer ticks, so its waits are longer.
    [[nodiscard]] Time after(Duration wait) const;
    [[nodiscard]] JobView::Slot viewOf(Millis deadline, int keys) const {
        return {deadline - scope_.clock.now(), keys, scope_.clock.hasPassed(deadline)};
    }
    /// For configure(): the next run is at most `period` away.
    void runWithin(Duration period) { nextRun_ = std::min(nextRun_, after(period)); }
    /// For the end of run(): as with Redis's timer, the wait starts when the work ends.
    void runAgainAfter(Duration period) { nextRun_ = after(period); }

    ExpiryScope& scope_;
    const Keyspace& keyspace_;
    Time nextRun_ = kNever;
    Time fastFrom_ = kNever;
    Bytes indexBytes_;
};

/// A setting that a strategy uses, and its default there if that is not the table's.
struct StrategySetting {
    SettingId id;
    double (*derive)(const SettingValues&) = nullptr;
    std::vector<double> tried{};     ///< The values that tuning tries, in rising order.
    bool onlyForCollections = false; ///< Tuning leaves it alone for a workload of strings.
    double most = 0;                 ///< Where the release's range ends sooner than the table's.
};

/// A kind of job, and what it asks of its server.
struct ExpiryPlan {
    std::function<std::unique_ptr<ExpiryJob>(ExpiryScope&)> create;
    std::vector<StrategySetting> settings{};
    bool keepsIndex = false;
    bool hidesDeadKeys = false;         ///< An access leaves a dead key in place.
    bool diesAtDeadline = false;        ///< Rather than in the millisecond after it.
    bool sweeps = false;                ///< A cursor goes round the table, rather than picking keys at random.
    bool sweepsLikeScan = false;        ///< Its cursor meets keys in the order in which a client's SCAN does.
    std::optional<FieldIndex> fields{}; ///< How it finds dead fields; nothing if fields can have no deadline.

    [[nodiscard]] bool runsInBackground() const { return keepsIndex || !settings.empty(); }
};

template <class Job> std::unique_ptr<ExpiryJob> makeJob(ExpiryScope& scope) { return std::make_unique<Job>(scope); }

/// A way of expiring keys that is no server release's own.
struct Design {
    std::string_view name;
    std::string_view summary;
    ExpiryPlan plan;
};

} // namespace ttlscope
