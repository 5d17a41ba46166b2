#pragma once

#include "engine/advice/findings/finding.h"

namespace ttlscope {

class ServerState;
struct Case;

/// What the checks may look at. Any part but the scenario may be null; without a run, that need only have settings.
struct Subject {
    const Scenario* scenario = nullptr;
    const RunRecord* record = nullptr; ///< Its run so far.
    const ServerState* server = nullptr;
    const Forecast* forecast = nullptr; ///< Of the scenario.
    const Case* run = nullptr;          ///< diagnose() makes it of the record, once that has two rows.
};

/// What is wrong with the subject, the most harmful first. If there is nothing worse than a note, the first finding
/// says that it is healthy, or that it cannot tell. What the settings have mended since they last changed is left out.
Findings diagnose(Subject subject);
inline Findings diagnose(const Scenario& scenario, const RunRecord& record) {
    return diagnose({&scenario, &record, nullptr, forecastOf(scenario, {}).get()});
}

/// The verdict for a subject with those findings, of which none is worse than a note. Nothing if it is too early.
std::optional<Finding> allClear(const Subject& subject, const Findings& notes);
/// For a problem that can show both in a server's evidence and in a run. It is one finding, with the measured evidence
/// and the model's remedies. If it is the model that makes it severe, it is called modelled.
Findings combined(const Subject& subject, Findings (*measure)(const ServerState&), Findings (*model)(const Case&));

/// The findings of every check in registry.cpp, in no order.
Findings runChecks(const Subject& subject);

/// Runs the scenario with each of the findings' ideas, and keeps those that help. `record` is the scenario's own whole
/// run. False if `goOn` stopped it.
bool tryRemedies(const Scenario& scenario, const RunRecord& record, std::span<Finding> findings,
                 const Progress& goOn = {});

/// Plays the first remedy of each finding that has a model of its own, which is quick. False if `goOn` stopped it.
bool playOwnModels(std::span<Finding> findings, const Progress& goOn = {});

/// Whether a run was so short that its remedies can be tried without being asked for.
bool isQuickToRepeat(const RunRecord& record);

} // namespace ttlscope
