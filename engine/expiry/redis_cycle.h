#pragma once

#include "engine/expiry/cycle.h"

namespace ttlscope {

/// What every Redis version's active expiry shares.
///
/// Redis keeps no index by deadline. It samples keys that have one, and takes the share of dead keys in a
/// batch as a sign of how many more there are. That bounds its CPU use and pauses, at the price of leaving
/// dead keys in memory whenever they are a small share of the table. Versions differ in how they pick a batch.
class RedisCycle : public Strategy {
public:
    using Strategy::Strategy;

    void configure(const Settings& settings) override;
    void run() override;
    void runFast() override;
    [[nodiscard]] Gauges gauges() const override;

    /// The settings of 6.0 and later, whose defaults follow active-expire-effort.
    static std::vector<StrategySetting> effortSettings();

    static StrategySetting hzSetting();
    /// Twice the fast budget.
    static double defaultFastGap(const Settings& settings);

protected:
    struct Verdict {
        bool again;
        std::string_view reason;
    };

    static constexpr Verdict kStale{true, "Go on: more of the batch was dead than the threshold allows"};
    static constexpr Verdict kFresh{false, "Stop: too few were dead to be worth another batch"};
    static constexpr std::size_t kBucketsPerKey = 20;

    /// Examines one batch from a deadline table that is neither empty nor sparse.
    virtual Verdict sampleBatch(Cycle& cycle, int db, const Table& table) = 0;

    virtual void skipSparseTable(int /*db*/) {}

    /// From 6.0: whole percentages, so that 10.9% does not exceed 10%.
    [[nodiscard]] Verdict judge(const BatchRecord& batch) const;

    std::size_t sampleSize_ = 0;
    double thresholdPercent_ = 0;
    bool countsEmptyDatabases_ = true;

private:
    void runCycle(CycleKind kind, Duration budget);
    void drain(Cycle& cycle, int db, int& batches);
    void planFastCycle();

    Duration period_{};
    Duration slowBudget_{};
    Duration fastBudget_{};
    Duration fastGap_{};
    bool fastOnStale_ = false;
    int nextDatabase_ = 0;
    bool lastWasCapped_ = false;
    std::optional<Time> lastFastStart_;
    double staleEstimate_ = 0;
};

} // namespace ttlscope
