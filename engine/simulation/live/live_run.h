#pragma once

#include "engine/simulation/live/update.h"
#include "engine/simulation/run/simulation.h"

namespace ttlscope {

/// A simulation that a user steers, and what it has to tell. It belongs to one thread.
class LiveRun {
public:
    /// News goes to `news`, which must outlive the run. It repeats the interventions in `log` as their times come.
    /// One of its own takes the place of those that it has not reached.
    LiveRun(Scenario scenario, Update& news,
            std::shared_ptr<InterventionLog> log = std::make_shared<InterventionLog>());

    /// These do a millisecond or so of work, and return true once it is done.
    bool advance(Time until);
    bool step(StepTo goal);
    /// Finishes the instant that the run is in, and the changes that are waiting for it.
    bool settle();

    void change(const Assignment& assignment);
    /// Returns the burst with its time.
    Burst inject(const Burst& burst);
    /// These two want a settled run.
    void execute(std::string_view line);
    [[nodiscard]] Snapshot snapshot();

    /// No database stops the recording of cycles.
    void setInspected(std::optional<int> database);
    void setReportsRemovals(bool reports);
    /// A hidden run tells nothing. When it is shown again, it tells where it has got to.
    void setHidden(bool hidden);
    /// Whether it is at rest, which also stops a wall clock.
    void setHeld(bool held);
    /// Adds the status to the news; with `full`, also what takes longer to gather.
    void tell(bool full);
    /// After a failure: frees the cache and keeps the rows.
    void abandon();

    [[nodiscard]] Time position() const { return simulation_ ? simulation_->position() : endedAt_; }
    [[nodiscard]] Server& server() const { return simulation_->server(); }
    [[nodiscard]] bool ended() const;
    [[nodiscard]] bool failed() const { return !simulation_; }
    [[nodiscard]] std::size_t interventionsMade() const { return made_; }
    [[nodiscard]] std::int64_t storedKeys() const {
        return simulation_ ? static_cast<std::int64_t>(simulation_->server().keyspace().keys()) : 0;
    }
    [[nodiscard]] bool loading() const {
        return simulation_ && (!simulation_->started() || simulation_->loadProgress());
    }
    [[nodiscard]] bool onWallClock() const {
        return simulation_ && simulation_->server().clock().kind() == Clock::Kind::Wall;
    }

private:
    Simulation& running();
    void takeSample(const Sample& sample);
    void log(Intervention intervention);
    void make(const Intervention& intervention);
    /// The position from which the next intervention of the log is repeated; kNever if none is left.
    [[nodiscard]] Time nextRepeat() const;
    std::optional<std::string> executeLine(std::string_view line);
    void takeMarks();
    void noteRemoval(const Removal& removal);
    bool stepToEviction();
    void tellMarkers();
    void tellInside(bool full);

    Update& news_;
    std::unique_ptr<Simulation> simulation_;
    std::shared_ptr<InterventionLog> log_;
    std::size_t made_ = 0;
    std::optional<std::size_t> madeWhenTold_; ///< Nothing until it has been hidden.
    bool hidden_ = false;
    bool held_ = false;
    bool repeating_ = false;
    std::vector<std::string> families_;
    History history_;
    std::vector<Marker> toldMarkers_;
    Scenario forecastIsOf_;
    std::shared_ptr<const Forecast> forecast_;
    std::optional<Interpreter> console_;
    Scenario abandoned_;
    Time endedAt_{};
    Time owed_{};
    Time givesUpAt_ = kNever; ///< Of a step that is under way.
    bool touchedByHand_ = false;
    bool closed_ = false;
    RowLog rows_{1U << 17, csvMetrics()};
    std::multimap<Time, Marker> comingMarkers_;
    CycleLog cycleLog_;
    ThreadLog threadLog_;
    std::optional<EvictionRecord> eviction_;
    std::optional<int> inspected_;
    std::chrono::steady_clock::time_point inspectedAt_;

    int listener_ = 0;
    std::chrono::steady_clock::time_point removalsSince_;
    std::int64_t removals_ = 0;
};

} // namespace ttlscope
