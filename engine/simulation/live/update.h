#pragma once

#include "engine/cache/commands/interpreter.h"
#include "engine/simulation/coarse/forecast.h"
#include "engine/simulation/live/inspection.h"
#include "engine/simulation/run/charted_families.h"
#include "engine/simulation/run/timeline.h"
#include "engine/simulation/traces/trace_layout.h"

#include <exception>
#include <map>

namespace ttlscope {

/// Something that the user did to a run: a change of a setting, a burst, or a line in the console.
struct Intervention {
    Time at{};
    std::variant<Assignment, Burst, std::string> what;
};

struct InterventionLog {
    std::vector<Intervention> interventions;
    Millis epoch = Interpreter::presentEpoch(); ///< The console's date at time zero.
};

/// All that it takes to play a run again.
struct Replay {
    Scenario scenario;
    InterventionLog log;
};

struct RunStatus {
    Time position{};
    Time furthest{};             ///< Where it had got to before it was rewound; else its position.
    std::optional<Time> seeking; ///< The moment that it is on its way to.
    bool canSeek = false;        ///< A run on the wall clock cannot be repeated.
    bool playing = false;
    bool ended = false;   ///< It can go no further: its trace or the limit on its length is over, or it failed.
    bool lagging = false; ///< The machine cannot keep up with the chosen speed.
    std::optional<double> loadProgress;
    Settings settings;
    std::shared_ptr<const Replay> replay; ///< A new one after each intervention.
    std::uint64_t commandsDone = 0;
};

/// The run so far, as a scenario that repeats it and the CSV rows that a repeat would give.
struct Snapshot {
    Scenario scenario;
    std::deque<Sample> rows;
    std::int64_t coarseness = 1; ///< The seconds that one row covers.
    bool touchedByHand = false;  ///< Commands from the console changed it, and those are not in the scenario.
};

/// The run so far, for whoever judges it.
struct Report {
    Scenario scenario;
    RunRecord record;
    std::shared_ptr<const Forecast> forecast;
};

struct ChartSample {
    Sample sample;
    FamilyKeys familyKeys{};
};

/// What the worker has to tell since it was last asked.
struct Update {
    std::optional<std::uint64_t> loaded; ///< A new run has begun, from this command. All that follows is of that run.
    RunStatus status;
    /// The run has jumped to another moment. These are its curves up to there, and its markers start afresh.
    std::optional<History> jumped;
    std::optional<Time> branchedAt; ///< The user intervened there, so the run will not go as it did before.
    /// All up to the run's position. It comes after a jump, and then whenever it changes.
    std::optional<std::vector<Intervention>> interventions;
    std::vector<ChartSample> samples;
    std::vector<Marker> markers;
    std::vector<Assignment> configured; ///< By CONFIG SET in the console.
    std::vector<Burst> injected;
    std::vector<std::string> console;
    std::optional<Report> report;
    std::optional<Inspection> inspection;
    std::optional<std::vector<CycleRecord>> cycles; ///< The latest, oldest first, without their keys.
    std::vector<CycleMark> marks;
    bool marksWereDropped = false;               ///< Some are missing before these.
    std::map<std::uint64_t, Snapshot> snapshots; ///< By the number of the command that asked.
    std::vector<std::exception_ptr> errors;

    /// Adds what came after this.
    void append(Update later);
};

} // namespace ttlscope
