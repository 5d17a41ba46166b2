#pragma once

#include "engine/advice/findings/finding.h"
#include "engine/simulation/run/period.h"
#include "engine/simulation/run/simulation.h"

namespace ttlscope {

class ServerState;
struct Forecast;

/// A hand-written scenario teaches expiry or eviction, unless it lasts a day or more. Then it asks what a real server's
/// owner does: what fills the memory.
inline bool asksWhatFillsMemory(const Scenario& scenario) {
    return scenario.estimated() || scenario.duration.value_or(0s) >= kDay;
}

/// A run as the checks see it.
struct Case {
    /// `changedAt` is when the settings last changed. The run must have two rows.
    Case(const Scenario& played, const RunRecord& result, Time changedAt, const ServerState* real = nullptr)
        : server(real), scenario(played), record(result), settings(result.settings), summary(result.summary),
          changed(changedAt > 0s), all{summary.outline}, sinceChange(all.since(changedAt)),
          recent(sinceChange.laterHalf()),
          judged(all.since(JudgedPart{played.estimated(), changedAt}.from(summary.last.time))) {}

    const ServerState* server;          ///< Null unless the real server's own files are at hand.
    const Forecast* forecast = nullptr; ///< Null for a trace, and in the trial of a remedy.
    const Scenario& scenario;
    const RunRecord& record;
    const Settings& settings;
    const Summary& summary;
    bool changed;
    Period all;
    Period sinceChange;
    Period recent; ///< For trends, and for the state that the run has come to.
    Period judged; ///< See JudgedPart.

    [[nodiscard]] double worstPauseMillis() const {
        return judged.rows.size() == all.rows.size() ? summary.worstPauseMillis : judged.worstPauseMillis();
    }
    /// Whether it stands for a real server. A hand-written scenario is there to teach, so nothing in it is a trifle.
    [[nodiscard]] bool isReal() const { return scenario.estimated(); }
    /// The model of a real server plays Redis's default for a setting that no file gives, which is no fact.
    [[nodiscard]] bool knows(SettingId setting) const { return !isReal() || settings.isGiven(setting); }
    /// Of a finding by which this much memory can be had back.
    [[nodiscard]] Severity severityOfWaste(double bytes) const {
        return isReal() ? ttlscope::severityOfWaste(bytes, summary.last.usedBytes) : Severity::Warning;
    }
    [[nodiscard]] Remedies remedies() const { return {scenario, settings}; }
};

/// A figure of a run that is the better the lower it is.
struct Measure {
    std::string_view label;
    double (*of)(const Case&);
    std::string (*format)(double);
    double least = 0;      ///< A smaller change than this is nothing to a user.
    double leastPrice = 0; ///< A smaller rise than this is not worth naming as the price of a remedy.
    double enough = std::numeric_limits<double>::infinity(); ///< The problem remains while the figure is above this.
};

/// Fewer dead keys than this are nobody's problem as memory, whatever share of the cache they are.
constexpr double kKeysThatMatter = 100;

} // namespace ttlscope
