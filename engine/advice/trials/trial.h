#pragma once

#include "engine/advice/trials/goal.h"
#include "engine/simulation/coarse/forecast.h"
#include "engine/simulation/lanes/lanes.h"

namespace ttlscope {

/// A changed scenario, and what came of playing it. Remedies and tuning try every change in this way.
struct Trial {
    Lane lane{};
    Scenario scenario{};                        ///< With the lane applied.
    std::shared_ptr<const Forecast> forecast{}; ///< A trial over a month has this, and nothing below.
    RunRecord record{};                         ///< Of the scenario's own duration.
    std::optional<Summary> settled{};           ///< The last stretch of a longer run, if the load goes on.
    bool followedUp = false;                    ///< False if it was given up after the scenario's own duration.
    bool stillRising = false;                   ///< The longer run ended before its figures were level.
    bool fromNow = false; ///< It starts from a real server's present keys, so only its settled hit ratio counts.
    bool meets = false;
    std::optional<Summary> secondSeed{};

    /// The scenario's own duration: the means of its judged part, with the pauses and refused writes of all of it,
    /// which clients feel whenever they come.
    [[nodiscard]] Summary own() const;
    /// That, with the worse of its own and the settled value of each figure that can be limited.
    [[nodiscard]] Summary judged() const;
};

/// How far each change is played.
struct TrialPlan {
    enum class Length {
        OwnDuration,
        UntilSettled,
        UntilSettledIfItMeets, ///< One that misses the goal within the scenario's own duration is given up there.
        Month,                 ///< In a coarse run.
    };

    Length length = Length::OwnDuration;
    const Goal* goal = nullptr; ///< It says which figures must settle.
};

/// The trial, still to be run, of a scenario with these settings.
inline Trial trialOf(const Scenario& scenario, Lane lane = {}) {
    Scenario changed = lane.appliedTo(scenario);
    return {std::move(lane), std::move(changed)};
}

/// Plays them on all cores, and equal scenarios only once. False if `goOn` stopped it; they are then of no use.
[[nodiscard]] bool runTrials(std::span<Trial> trials, const TrialPlan& plan, const Progress& goOn);

} // namespace ttlscope
