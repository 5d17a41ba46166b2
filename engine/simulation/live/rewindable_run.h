#pragma once

#include "engine/simulation/live/live_run.h"

namespace ttlscope {

/// A live run that can be wound to any moment.
///
/// A cache cannot be copied or run backwards, but a run is deterministic. So an earlier moment is reached by playing
/// the scenario again, out of sight, with the user's interventions. Where that takes long, a few spare runs wait along
/// the way, half a second of work apart. They are made in spare time, and a seek goes on from the nearest.
class RewindableRun {
public:
    /// Throws InputError if the scenario cannot start. `stride` is the real time between two spare runs.
    RewindableRun(Scenario scenario, Update& news, Duration stride = 500ms);

    /// The run that is on show.
    [[nodiscard]] LiveRun& run() const { return *run_; }
    /// As LiveRun::advance().
    bool advance(Time until);
    /// Calls `act`, which may intervene in the run. If it does, what lay ahead no longer holds.
    void steer(const std::function<void(LiveRun&)>& act);

    /// Sets out for a moment, earlier or later. Throws InputError if the run cannot be repeated.
    void seek(Time moment);
    /// A millisecond or so of that work. If it throws, the seek is given up.
    void goOnSeeking();
    /// The run on show stays where it is.
    void stopSeeking();
    [[nodiscard]] bool seeking() const { return target_.has_value(); }
    /// A millisecond or so of work on the spare runs. False if none is left to do.
    bool prepare();
    [[nodiscard]] std::size_t spareRuns() const { return spares_.size(); }

    void setInspected(std::optional<int> database);
    void setReportsRemovals(bool reports);
    /// As LiveRun::tell().
    void tell(bool full);

private:
    [[nodiscard]] std::unique_ptr<LiveRun> freshRun() const;
    [[nodiscard]] bool canSeek() const { return !usedWallClock_ && !run_->onWallClock(); }
    /// Advances a run, and keeps account of what it costs to reach new ground.
    bool drive(LiveRun& run, Time until);
    void arrive();

    Scenario scenario_;
    Update& news_;
    Duration stride_;
    std::shared_ptr<InterventionLog> log_ = std::make_shared<InterventionLog>();
    std::shared_ptr<const Replay> replay_ = std::make_shared<Replay>(Replay{scenario_, *log_});
    std::unique_ptr<LiveRun> run_;
    std::optional<int> inspected_;
    bool reportsRemovals_ = false;
    bool usedWallClock_ = false;
    Time furthest_{};
    RunStatus told_; ///< It stands during a seek.

    std::optional<Time> target_;
    std::unique_ptr<LiveRun> seeker_; ///< Null if it is the run on show that seeks.

    std::map<Time, std::unique_ptr<LiveRun>> spares_; ///< At milestones, and where the run was rewound from.
    std::vector<Time> milestones_;
    Duration sinceMilestone_{};
    std::unique_ptr<LiveRun> inTheMaking_;
};

} // namespace ttlscope
