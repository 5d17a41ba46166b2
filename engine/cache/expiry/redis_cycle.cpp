// Redis keeps no index by deadline. It samples keys that have one, and takes the share of dead keys in a
// batch as a sign of how many more there are. That bounds its CPU use and pauses, at the price of leaving
// dead keys in memory whenever they are a small share of the table.
#include "engine/cache/expiry/redis_cycle.h"

#include "engine/cache/expiry/cycle.h"
#include "engine/cache/expiry/field_quota.h"
#include "engine/cache/expiry/field_sweep.h"

namespace ttlscope {
namespace {

constexpr int kBatchesPerClockReading = 16;
constexpr double kEstimateWeight = 0.05; ///< Of the latest cycle, in the stale estimate.
constexpr double kNegligibleEstimate = 1e-12;

struct Verdict {
    BatchVerdict batch;
    bool byThreshold = false;
};

constexpr Verdict kStale{BatchVerdict::goOn("more of the batch was dead than the threshold allows"), true};
constexpr Verdict kFresh{BatchVerdict::stop("too few were dead to be worth another batch"), true};

class RedisCycle final : public ExpiryJob {
public:
    RedisCycle(ExpiryScope& scope, const CycleRules& rules)
        : ExpiryJob(scope), rules_(rules), cursors_(static_cast<std::size_t>(keyspace_.databases())) {
        if (rules.fields == FieldIndex::Table) {
            fieldSweep_.emplace(scope, rules.bucketsPerKey);
        } else if (rules.fields) {
            fieldQuota_.emplace(scope);
        }
    }

    void configure(const SettingValues& settings) override;
    void run() override;
    void runFast() override;

    void show(Sample& sample) const override {
        sample.staleEstimatePercent = staleEstimate_ * 100;
        sample.thresholdPercent = thresholdPercent_;
        sample.slowBudgetMicros = inMicros(slowBudget_);
        sample.fastBudgetMicros = inMicros(fastBudget_);
    }
    [[nodiscard]] std::optional<Sweep> sweep(int db) const override {
        return rules_.sweep ? std::optional(Sweep{cursors_[static_cast<std::size_t>(db)], *rules_.sweep})
                            : std::nullopt;
    }

private:
    void runCycle(CycleKind kind, Duration budget);
    void expireKeys(Cycle& cycle, CycleKind kind);
    void drain(Cycle& cycle, int db, int& batches);
    Verdict pickBatch(Cycle& cycle, const Table& table);
    Verdict sweepBatch(Cycle& cycle, int db, const Table& table);
    [[nodiscard]] bool keysWantFastCycle() const {
        return lastWasCapped_ || (fastOnStale_ && staleEstimate_ * 100 >= thresholdPercent_);
    }
    void planFastCycle();
    std::uint64_t& cursorOf(int db) { return cursors_[static_cast<std::size_t>(db)]; }

    CycleRules rules_;
    Duration period_{};
    Duration slowBudget_{};
    Duration fastBudget_{};
    Duration fastGap_{};
    bool fastOnStale_ = false;
    std::size_t sampleSize_ = 0;
    double thresholdPercent_ = 0;

    std::vector<std::uint64_t> cursors_;
    int nextDatabase_ = 0;
    bool lastWasCapped_ = false;
    std::optional<Time> lastFastStart_;
    double staleEstimate_ = 0;

    std::optional<FieldQuota> fieldQuota_;
    std::optional<FieldSweep> fieldSweep_;
    bool fieldsGoFirst_ = true;
};

void RedisCycle::configure(const SettingValues& settings) {
    period_ = Millis(1000 / settings.runningHz()); // whole milliseconds, so hz 300 really ticks 333 times a second
    slowBudget_ = fromSeconds(settings.number("slow-budget") / 100 / static_cast<double>(settings.runningHz()));
    fastBudget_ = settings.duration("fast-budget");
    fastGap_ = settings.duration("fast-gap") * scope_.reduction;
    fastOnStale_ = settings.applies("fast-on-stale") && settings.flag("fast-on-stale");
    sampleSize_ = static_cast<std::size_t>(settings.count("sample-size"));
    thresholdPercent_ = settings.number("stale-threshold");
    if (fieldQuota_) {
        fieldQuota_->configure(settings);
    }
    if (fieldSweep_) {
        fieldSweep_->configure(settings);
    }
    runWithin(period_);
    planFastCycle();
}

void RedisCycle::run() {
    runCycle(CycleKind::Slow, slowBudget_);
    runAgainAfter(period_);
}

void RedisCycle::runFast() {
    lastFastStart_ = scope_.clock.exactNow();
    runCycle(CycleKind::Fast, fastBudget_);
}

void RedisCycle::runCycle(CycleKind kind, Duration budget) {
    Cycle cycle(scope_, kind, budget);
    // The two jobs share the budget and take turns to go first. A fast cycle runs only one that asked for it.
    fieldsGoFirst_ = !fieldsGoFirst_;
    for (const bool fields : {fieldsGoFirst_, !fieldsGoFirst_}) {
        const bool mayRun = !cycle.capped();
        if (mayRun && !fields && (kind == CycleKind::Slow || keysWantFastCycle() || !fieldSweep_)) {
            expireKeys(cycle, kind);
        } else if (mayRun && fields && fieldSweep_ && (kind == CycleKind::Slow || fieldSweep_->wasCapped())) {
            fieldSweep_->run(cycle);
        }
    }
    planFastCycle();
}

void RedisCycle::expireKeys(Cycle& cycle, CycleKind kind) {
    const int databases = keyspace_.databases();
    const int wanted = lastWasCapped_ ? databases : kDatabasesPerCycle;
    int batches = 0;
    for (int visited = 0, counted = 0; visited < databases && counted < wanted && !cycle.capped(); ++visited) {
        const int db = nextDatabase_;
        nextDatabase_ = db + 1 < databases ? db + 1 : 0;
        counted += rules_.countsEmptyDatabases || !keyspace_.database(db).deadlines.empty() ? 1 : 0;
        if (fieldQuota_ && keyspace_.fields().withDeadline() > 0) {
            fieldQuota_->serve(cycle, kind);
        }
        if (!rules_.skipsUnusedDatabases || keyspace_.database(db).keys.used()) {
            drain(cycle, db, batches);
        }
    }
    lastWasCapped_ = cycle.capped();
    staleEstimate_ = kEstimateWeight * cycle.deadShare() + (1 - kEstimateWeight) * staleEstimate_;
    if (staleEstimate_ < kNegligibleEstimate) {
        staleEstimate_ = 0; // left to decay, it would become a denormal, and those are slow
    }
}

void RedisCycle::drain(Cycle& cycle, int db, int& batches) {
    const Table& table = keyspace_.database(db).deadlines;
    for (bool again = true; again;) {
        ++batches; // an empty database counts as a batch, which shifts when the clock is read
        if (table.empty()) {
            return;
        }
        if (table.sparse()) {
            ++scope_.totals.sparseSkips;
            cursorOf(db) = rules_.sparseSkipResetsCursor ? 0 : cursorOf(db);
            cycle.endBatch(db, {BatchVerdict::Course::SkipsTable, "it is under 1% full"});
            return;
        }
        Verdict verdict = rules_.sweep ? sweepBatch(cycle, db, table) : pickBatch(cycle, table);
        if (batches % kBatchesPerClockReading == 0 && cycle.outOfTime()) {
            verdict = {Cycle::kOutOfTime};
        }
        again = verdict.batch.goesOn();
        const Verdict told =
            again && table.empty() ? Verdict{BatchVerdict::stop("no key with a TTL is left")} : verdict;
        cycle.endBatch(db, told.batch, told.byThreshold ? std::optional(thresholdPercent_) : std::nullopt);
    }
}

/// A pick is as likely to land on a key that was just found alive as on any other, so a dead key can wait for a
/// very long time.
Verdict RedisCycle::pickBatch(Cycle& cycle, const Table& table) {
    for (std::size_t picks = std::min(sampleSize_, table.size()); picks > 0; --picks) {
        cycle.examine(table.randomEntry(scope_.random));
    }
    // Measured against the full sample size even when the table holds fewer keys.
    const double allowed = static_cast<double>(sampleSize_) * thresholdPercent_ / 100;
    return static_cast<double>(cycle.batch().dead) > allowed ? kStale : kFresh;
}

/// Each key is looked at once a lap. The buckets ahead of the cursor have waited longest, and hold about twice the
/// table's average share of dead keys.
Verdict RedisCycle::sweepBatch(Cycle& cycle, int db, const Table& table) {
    const std::size_t wanted = std::min(sampleSize_, table.size());
    std::uint64_t& cursor = cursorOf(db);
    bool lapEnded = false;
    for (std::size_t left = wanted * rules_.bucketsPerKey;
         left > 0 && !lapEnded && std::cmp_less(cycle.batch().sampled, wanted); --left) {
        cursor = table.scan(cursor, rules_.sweep.value_or(Order::Index), [&](EntryId id) { cycle.examine(id); });
        lapEnded = rules_.stopsAtEndOfLap && cursor == 0;
    }
    if (rules_.shrinksAfterBatch) {
        scope_.remover.shrinkTables(db);
    }
    if (lapEnded) {
        return {BatchVerdict::stop("the cursor reached the end of the table")};
    }
    return cycle.batch().sampled == 0                  ? Verdict{BatchVerdict::goOn("these buckets were empty")}
           : isStale(cycle.batch(), thresholdPercent_) ? kStale
                                                       : kFresh;
}

void RedisCycle::planFastCycle() {
    const bool wanted = keysWantFastCycle() || (fieldSweep_ && fieldSweep_->wasCapped());
    fastFrom_ = !wanted ? kNever : lastFastStart_ ? *lastFastStart_ + fastGap_ : Time{};
}

double extraEffort(const SettingValues& settings) { return settings.number("active-expire-effort") - 1; }

} // namespace

ExpiryPlan redisCycle(const CycleRules& rules, std::vector<StrategySetting> settings) {
    // Tuning stays at hz 10 or above, as the same timer also closes idle clients and resizes tables.
    settings.insert(settings.begin(),
                    {.id = "hz", .tried = {10, 15, 20, 25, 30, 40, 50, 60, 75, 100, 125, 150, 200, 250, 300, 500}});
    const std::vector<StrategySetting> usual{
        {"sample-size"},
        {"stale-threshold"},
        {"slow-budget"},
        {"fast-budget"},
        {"fast-gap", [](const SettingValues& s) { return 2 * s.number("fast-budget"); }},
        {.id = "lazyfree-lazy-expire", .tried = {0, 1}, .onlyForCollections = true}};
    for (const StrategySetting& setting : usual) {
        if (std::ranges::none_of(settings, [&](const StrategySetting& own) { return own.id == setting.id; })) {
            settings.push_back(setting);
        }
    }
    return {.create = [rules](ExpiryScope& scope) { return std::make_unique<RedisCycle>(scope, rules); },
            .settings = std::move(settings),
            .sweeps = rules.sweep.has_value(),
            .sweepsLikeScan = rules.sweep == Order::Scan,
            .fields = rules.fields};
}

ExpiryPlan redisCycleWithEffort(const CycleRules& rules, std::vector<StrategySetting> settings) {
    settings.insert(settings.begin(),
                    {{.id = "active-expire-effort", .tried = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10}},
                     {"sample-size", [](const SettingValues& s) { return 20 + 5 * extraEffort(s); }},
                     {"stale-threshold", [](const SettingValues& s) { return 10 - extraEffort(s); }},
                     {"slow-budget", [](const SettingValues& s) { return 25 + 2 * extraEffort(s); }},
                     {"fast-budget", [](const SettingValues& s) { return nanos(1ms) + nanos(250us) * extraEffort(s); }},
                     {"fast-on-stale"}});
    return redisCycle(rules, std::move(settings));
}

} // namespace ttlscope
