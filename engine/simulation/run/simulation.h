#pragma once

#include "engine/base/limits.h"
#include "engine/simulation/run/application.h"
#include "engine/simulation/run/meter.h"
#include "engine/simulation/run/next_event.h"
#include "engine/simulation/run/script.h"
#include "engine/simulation/run/thread_log.h"
#include "engine/simulation/traces/trace_source.h"

namespace ttlscope {

/// Plays a scenario against a server, one event at a time, like the server's own event loop.
///
/// The order of events depends on the scenario alone. How the run is cut into calls, and who samples it,
/// changes nothing. A sample at time t sees the changes and cycles that start at or before t, generated
/// requests that start before t, and the rows of a trace up to and including t.
class Simulation final : public Playback {
public:
    static constexpr std::size_t kAllKeys = 2 * limits::kKeys;

    /// Throws InputError if the scenario is inconsistent or its trace cannot be read. Loads no keys yet.
    explicit Simulation(Scenario scenario);

    /// Call before the first advance().
    void observe(Duration interval, SampleSink sink) override { meter_.observe(interval, std::move(sink)); }

    /// Works towards `until` for a millisecond or so of real time. True once it is there, or at the end of
    /// a trace that ends the run. On the wall clock it waits for events to fall due.
    bool advance(Time until);

    /// Like advance(), but true once one more background run has been done. It does not go past `limit`.
    bool advanceOneCycle(Time limit = kNever);

    using Playback::run;
    bool run(const std::function<bool()>& goOn) override;

    /// Like run(), as far as `until`, which may lie past the end. It can be taken up again.
    bool runTo(Time until, const std::function<bool()>& goOn = {});

    /// How far the run has got: where the last advance() stopped, in whole microseconds.
    [[nodiscard]] Time position() const override { return position_; }

    /// When the next request falls due; kNever if there are no more.
    [[nodiscard]] Time nextRequest() const { return waiting_.empty() ? kNever : waiting_.front().due; }

    /// Whether it has stopped exactly at position(), as a run that ends there would.
    [[nodiscard]] bool settled() const { return settled_; }
    [[nodiscard]] bool started() const { return meter_.nextDue() > 0s; }
    [[nodiscard]] bool traceEnded() const { return position_ >= traceEnd_ && settled_; }

    /// These add to the scenario at or just after position(), and return that time. A fresh run of scenario()
    /// therefore repeats this one. They throw InputError, and add nothing, on bad input.
    Time change(const Assignment& assignment) { return changeAt(timeForChange(assignment), assignment); }
    Time changeAt(Time at, const Assignment& assignment);
    Time inject(Burst burst);

    [[nodiscard]] std::optional<double> progress() const override;
    [[nodiscard]] std::optional<double> loadProgress() const override { return script_.loadProgress(); }

    [[nodiscard]] RunRecord record() const override { return record(kAllKeys); }
    /// With `mostKeys`, the lag of the dead keys that are still waiting comes from a sample.
    [[nodiscard]] RunRecord record(std::size_t mostKeys) const;
    [[nodiscard]] std::int64_t effort() const;
    /// As they are now. An observer may call it for each sample.
    [[nodiscard]] std::vector<FamilyResult> families() const { return familyResults(server_); }

    [[nodiscard]] const Scenario& scenario() const override { return scenario_; }
    /// Where the thread's work is noted; null, the default, notes nothing.
    void setThreadLog(ThreadLog* log) { threadLog_ = log; }
    Meter& meter() { return meter_; }
    Server& server() { return server_; }

private:
    enum class Outcome { Working, RanCycle, Arrived };

    Outcome runNextEvent(Time until, std::int64_t& effort);
    [[nodiscard]] Agenda agenda(Time until) const;
    void runScript(std::int64_t& effort);
    void runBackground(Time start, std::int64_t& effort);
    void takeSample(Time time);
    void serveRequests(Time horizon, std::int64_t& effort);
    void begin(Time start, Time seenAt);
    void adoptSettings(Time time);
    void noteWait(Time due);
    void sendHeldReply();
    [[nodiscard]] std::vector<std::string> notes() const;
    [[nodiscard]] Time timeForChange(const Assignment& assignment) const;

    Scenario scenario_;
    Clock clock_{Clock::Kind::Simulated};
    Server server_;
    Client client_;
    Script script_;
    Application application_;
    Meter meter_;
    ThreadLog* threadLog_ = nullptr;
    const TraceSource* trace_ = nullptr;
    std::unique_ptr<RequestSource> source_;
    std::span<const Request> waiting_;
    Time position_{};
    Time traceEnd_ = kNever;
    bool settled_ = false;
    std::int64_t evictedByPreload_ = 0;
    std::int64_t stretch_ = 1; ///< How many times as long work takes as on the full-size server.
    Time heldReply_ = kNever;  ///< When the request was due whose reply waits for background work.
    Time drainUntil_{-1};      ///< Requests that were due by then go before another fast cycle or slice of eviction.
    Time lastRowDue_ = kNever; ///< Of a trace.
};

} // namespace ttlscope
