#pragma once

#include "engine/advice/remedies/remedy.h"
#include "engine/advice/tuning/memory_need.h"

namespace ttlscope {

struct Census;

struct Tuning {
    Goal goal;
    Scenario scenario;             ///< What the trials' lanes apply to.
    std::optional<Trial> before{}; ///< The scenario exactly as it was given. It is there once any trial is.
    std::vector<Trial> trials{};   ///< The first is where the search starts.
    std::size_t best = 0;          ///< The cheapest that met the goal on both seeds, or else the nearest.
    bool stopped = false;          ///< Before its end, so the best is only the best so far.
    std::vector<std::string> advice{};
    std::optional<MemoryNeed> memory{}; ///< If a hit ratio was asked for. Every trial then has its settings.
    /// No setting is recommended: a leak will fill the server within a day, or the best would evict waiting work.
    bool isWithheld = false;
    Loses loses = Loses::Nothing; ///< What the best settings can lose.

    [[nodiscard]] bool met() const { return !isWithheld && trials[best].meets && (!memory || memory->reached); }
    [[nodiscard]] Settings settingsOf(const Trial& trial) const { return trial.lane.appliedTo(scenario).settings; }
};

struct TuneRequest {
    Scenario scenario;
    Goal goal;
    std::vector<Assignment> moves{}; ///< Settings that the search starts from, and that "before" has not.
    Progress goOn{};
    std::function<void(const Tuning&)> onTrials{}; ///< Called whenever there are more.
    const Census* census = nullptr;                ///< The server's snapshot, if there is one.
};

/// Searches the settings that the scenario's real server lets its user change. Nothing if it was stopped before the
/// first trial. Throws InputError if the strategy models no real server.
std::optional<Tuning> tune(const TuneRequest& request);

/// A trial's settings in the real system's forms; see config_text.h.
std::string configLines(const Tuning& tuning, const Trial& trial);
std::string configCommands(const Tuning& tuning, const Trial& trial);

} // namespace ttlscope
