#pragma once

#include "engine/cache/expiry/expiry_job.h"

namespace ttlscope {

/// A sampling cycle visits this many databases, or all of them after it ran out of time.
constexpr int kDatabasesPerCycle = 16;

/// Whether a sweep goes on after this batch. It counts in whole percentages, so that 10.9% does not exceed 10%.
inline bool isStale(const BatchRecord& batch, double thresholdPercent) {
    if (batch.sampled == 0) {
        return true;
    }
    const std::int64_t wholePercent = batch.dead * 100 / batch.sampled;
    return static_cast<double>(wholePercent) > thresholdPercent;
}

/// One background run. It charges the work to the clock, watches the budget, and books the run when it ends.
class Cycle {
public:
    static constexpr BatchVerdict kOutOfTime = BatchVerdict::stop("the time budget is used up");

    Cycle(ExpiryScope& scope, CycleKind kind, Duration budget = kNever);
    Cycle(const Cycle&) = delete;
    Cycle& operator=(const Cycle&) = delete;
    ~Cycle();

    /// Looks at a key, and removes it if it is dead. True if it was.
    bool examine(EntryId id) {
        ++batch_.sampled;
        scope_.clock.spend(scope_.sampleCost);
        if (record_ != nullptr) [[unlikely]] {
            noteVisit(id);
        }
        if (!scope_.clock.hasPassed(scope_.keyspace[id].deadline)) {
            scope_.keyspace.note(id, Touch::Checked);
            return false;
        }
        ++batch_.dead;
        scope_.remover.expire(id);
        return true;
    }

    /// Reads the clock. Once it has returned true, the cycle counts as capped.
    bool outOfTime();
    [[nodiscard]] bool capped() const { return capped_; }
    /// As it would be on the full-size server.
    [[nodiscard]] Duration elapsed() const { return (scope_.clock.stopwatch() - started_) / stretch_; }

    /// The batch in progress.
    [[nodiscard]] const BatchRecord& batch() const { return batch_; }
    void endBatch(int database, const BatchVerdict& verdict, std::optional<double> thresholdPercent = {});

    /// By itself, for a batch of hashes or fields, which is no part of the keys' share.
    void recordBatch(const BatchRecord& batch);

    /// Of the batches that have ended; 0 if they sampled nothing.
    [[nodiscard]] double deadShare() const;

private:
    void noteVisit(EntryId id);

    ExpiryScope& scope_;
    CycleKind kind_;
    Duration budget_;
    std::int64_t stretch_;
    Duration started_;
    BatchRecord batch_;
    std::int64_t sampled_ = 0;
    std::int64_t dead_ = 0;
    bool capped_ = false;
    CycleRecord* record_ = nullptr;
};

} // namespace ttlscope
