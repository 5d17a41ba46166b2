#pragma once

#include "engine/simulation/coarse/cycle_model.h"
#include "engine/simulation/coarse/stream_keys.h"
#include "engine/simulation/coarse/table_model.h"
#include "engine/simulation/run/family_result.h"

#include <map>

namespace ttlscope::coarse {

/// Plays a scenario in steps of seconds to minutes, and follows numbers of keys instead of keys. The steps depend on
/// the scenario alone. They lengthen as the run goes on, and end wherever something happens at once.
class CoarseServer {
public:
    /// The scenario must be checked, have no trace, and outlive it.
    explicit CoarseServer(const Scenario& scenario);

    /// Takes one step, which ends at `end` at the latest.
    void step(Time end);

    /// The state now, and what happened in the last step.
    [[nodiscard]] const Sample& sample() const { return sample_; }
    [[nodiscard]] const Settings& settings() const { return settings_; }
    /// When the settings last changed.
    [[nodiscard]] Time changedAt() const { return changedAt_; }
    /// In the same order at every step.
    [[nodiscard]] std::vector<FamilyResult> families() const;
    /// When, within the last step, memory reached the limit; nothing unless it was below it before and is at it now.
    [[nodiscard]] std::optional<double> filledAt() const { return filledAt_; }

private:
    struct Database {
        std::vector<std::size_t> pools;
        TableModel keys;
        TableModel deadlines;
    };
    /// Of the whole server.
    struct Level {
        double keys = 0;
        double bytes = 0;
    };

    void applyChanges();
    void follow(const Settings& settings);
    [[nodiscard]] double endOfStep(double end) const;
    /// With what each pool would hold under `pressure`, or holds now if that is null.
    [[nodiscard]] Level levelUnder(const Pressure* pressure) const;
    /// How far that is over the limit, as a share of it.
    [[nodiscard]] double excess(const Level& level) const;
    [[nodiscard]] Pressure pressureNeeded() const;
    void runCycles(Database& database, double seconds, Sample& next);
    void resizeTables();
    void measure(Sample& next, double seconds) const;

    const Scenario& scenario_;
    std::vector<Change> changes_; ///< Those still to come, the last first.
    Settings settings_;
    StoreRules rules_;
    CycleModel cycle_;
    Time changedAt_{};
    std::vector<StreamKeys> pools_; ///< The streams' and then the bursts'.
    std::vector<double> keysAtStart_;
    std::map<std::int64_t, Database> databases_;
    Pressure pressure_;
    std::optional<double> filledAt_;
    double now_ = 0;
    Sample sample_;
};

} // namespace ttlscope::coarse
