#include "engine/expiry/redis_cycle.h"

namespace ttlscope {
namespace {

constexpr int kDatabasesPerCycle = 16;
constexpr int kBatchesPerClockReading = 16;
constexpr double kEstimateWeight = 0.05;

double extraEffort(const Settings& settings) { return settings.number("active-expire-effort") - 1; }

} // namespace

// Tuning stays at 10 or above, as the same timer also closes idle clients and resizes tables.
StrategySetting RedisCycle::hzSetting() {
    return {.name = "hz", .tried = {10, 15, 20, 25, 30, 40, 50, 60, 75, 100, 125, 150, 200, 250, 300, 500}};
}

std::vector<StrategySetting> RedisCycle::effortSettings() {
    return {hzSetting(),
            {.name = "active-expire-effort", .tried = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10}},
            {"sample-size", [](const Settings& s) { return 20 + 5 * extraEffort(s); }},
            {"stale-threshold", [](const Settings& s) { return 10 - extraEffort(s); }},
            {"slow-budget", [](const Settings& s) { return 25 + 2 * extraEffort(s); }},
            {"fast-budget", [](const Settings& s) { return 1e6 + 0.25e6 * extraEffort(s); }},
            {"fast-gap", defaultFastGap},
            {"fast-on-stale"},
            {.name = "lazyfree-lazy-expire", .tried = {0, 1}}};
}

double RedisCycle::defaultFastGap(const Settings& settings) { return 2 * settings.number("fast-budget"); }

void RedisCycle::configure(const Settings& settings) {
    period_ = Millis(1000 / settings.count("hz")); // whole milliseconds, so hz 300 really ticks 333 times a second
    slowBudget_ = fromSeconds(settings.number("slow-budget") / 100 / settings.number("hz"));
    fastBudget_ = settings.duration("fast-budget");
    fastGap_ = settings.duration("fast-gap") * server_.scale();
    fastOnStale_ = settings.applies("fast-on-stale") && settings.flag("fast-on-stale");
    sampleSize_ = static_cast<std::size_t>(settings.count("sample-size"));
    thresholdPercent_ = settings.number("stale-threshold");
    runWithin(period_);
    planFastCycle();
}

void RedisCycle::run() {
    runCycle(CycleKind::Slow, slowBudget_);
    runAgainAfter(period_);
}

void RedisCycle::runFast() {
    lastFastStart_ = server_.clock().now();
    runCycle(CycleKind::Fast, fastBudget_);
}

void RedisCycle::runCycle(CycleKind kind, Duration budget) {
    Cycle cycle(server_, kind, budget);
    const int databases = server_.keyspace().databases();
    const int wanted = lastWasCapped_ ? databases : kDatabasesPerCycle;
    int batches = 0;
    for (int visited = 0, counted = 0; visited < databases && counted < wanted && !cycle.capped(); ++visited) {
        const int db = nextDatabase_;
        nextDatabase_ = db + 1 < databases ? db + 1 : 0;
        counted += countsEmptyDatabases_ || !server_.keyspace().database(db).deadlines.empty() ? 1 : 0;
        drain(cycle, db, batches);
    }
    lastWasCapped_ = cycle.capped();
    staleEstimate_ = kEstimateWeight * cycle.deadShare() + (1 - kEstimateWeight) * staleEstimate_;
    if (staleEstimate_ < 1e-12) {
        staleEstimate_ = 0; // left to decay, it would become a denormal, and those are slow
    }
    planFastCycle();
}

void RedisCycle::drain(Cycle& cycle, int db, int& batches) {
    const Table& table = server_.keyspace().database(db).deadlines;
    for (bool again = true; again;) {
        ++batches; // an empty database counts as a batch, which shifts when the clock is read
        if (table.empty()) {
            return;
        }
        if (table.sparse()) {
            ++server_.totals().sparseSkips;
            skipSparseTable(db);
            cycle.endBatch(db, "Skip: the table is under 1% full");
            return;
        }
        Verdict verdict = sampleBatch(cycle, db, table);
        if (batches % kBatchesPerClockReading == 0 && cycle.outOfTime()) {
            verdict = {false, Cycle::kOutOfTime};
        }
        cycle.endBatch(db, verdict.again && table.empty() ? "Stop: no key with a deadline is left" : verdict.reason);
        again = verdict.again;
    }
}

RedisCycle::Verdict RedisCycle::judge(const BatchRecord& batch) const {
    if (batch.sampled == 0) {
        return {true, "Go on: these buckets were empty"};
    }
    const std::int64_t wholePercent = batch.dead * 100 / batch.sampled;
    return static_cast<double>(wholePercent) > thresholdPercent_ ? kStale : kFresh;
}

void RedisCycle::planFastCycle() {
    const bool wanted = lastWasCapped_ || (fastOnStale_ && staleEstimate_ * 100 >= thresholdPercent_);
    fastFrom_ = !wanted ? kNever : lastFastStart_ ? *lastFastStart_ + fastGap_ : Time{};
}

Gauges RedisCycle::gauges() const {
    return {.staleEstimatePercent = staleEstimate_ * 100,
            .thresholdPercent = thresholdPercent_,
            .slowBudgetMicros = inMicros(slowBudget_),
            .fastBudgetMicros = inMicros(fastBudget_)};
}

} // namespace ttlscope
