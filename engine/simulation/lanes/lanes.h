#pragma once

#include "engine/simulation/coarse/coarse_run.h"
#include "engine/simulation/run/simulation.h"

namespace ttlscope {

/// One variant of a scenario. All lanes of a scenario get the same requests.
struct Lane {
    std::string name;
    std::vector<Assignment> settings;

    /// Reads "hz=10,active-expire-effort=5"; an empty text is the scenario as it is.
    static Lane parse(std::string_view text);
    [[nodiscard]] Scenario appliedTo(Scenario scenario) const;
    bool operator==(const Lane&) const = default;
};

/// A lane for each value of a setting that has choices, such as strategy. "release" stands for the strategies that
/// are real servers, by product and version.
std::vector<Lane> laneForEachChoice(std::string_view setting);

/// A lane for each design that is no release. Each runs ten times a second, or as often as it can, and may check as
/// many keys in a second as `redis` did on average. So they differ by their ideas, and not by their defaults.
std::vector<Lane> designLanes(const Summary& redis);

/// Takes out the lanes that cannot play the scenario, such as a release without field TTLs, and returns a sentence on
/// them; an empty one if all can.
std::string dropUnableLanes(const Scenario& scenario, std::vector<Lane>& lanes);

/// A lane's name, and that it refuses writes if it does: no table or legend may hide that.
std::string laneTitle(const std::string& name, const Summary& summary);

/// How long work is followed and stopped. `goOn` is given the share that is done, from one thread at a time.
using Progress = std::function<bool(double done)>;

/// "about 20 s left", or nothing while it is too early to tell.
std::string timeLeft(Duration elapsed, double done);

/// Calls `work` with each index below `count`, on all cores. The work reports its own share that is done, and stops
/// when that returns false. False if `goOn` stopped it.
bool onAllCores(std::size_t count, const Progress& goOn, const std::function<void(std::size_t, const Progress&)>& work);

/// Runs the lanes on all cores. `prepare` may add observers, and is called on the lane's own thread.
/// Nothing if `goOn` stopped it.
std::optional<std::vector<RunRecord>> runLanes(const Scenario& scenario, std::span<const Lane> lanes,
                                               const Progress& goOn = {},
                                               const std::function<void(std::size_t lane, Playback&)>& prepare = {});

} // namespace ttlscope
