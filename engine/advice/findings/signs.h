#pragma once

#include "engine/advice/findings/case.h"

// Signs in a run that more than one finding rests on, or must leave to another.

namespace ttlscope {

/// Memory this near the limit has reached it.
constexpr double kFullShare = 0.98;
/// Dead keys matter from this share if they also wait this long, and from the high share in any case.
constexpr double kNoticeableResiduePercent = 2;
constexpr Duration kNoticeableWait = 2s;
constexpr double kHighResiduePercent = 15;
/// Twice the longest cycle that Redis allows itself by default.
constexpr double kLongPauseMillis = 50;
/// From here, clients' usual time-outs start to fire.
constexpr double kOutageMillis = 250;

/// Dead keys pile up, and will go on doing so.
bool isFallingBehind(const Case& run);
/// Their number is level, but high.
bool residueLingers(const Case& run);

/// An estimated workload is level unless its course was measured; any other drift in it is the importer's.
inline bool courseIsKnown(const Case& run) {
    return !run.isReal() || run.scenario.origin.value_or(Origin()).grows || run.scenario.hasWhatIfs();
}

/// Whether a real server has room now, so that whatever its model meets at the limit is still to come.
inline bool limitIsAhead(const Case& run) {
    return run.isReal() && run.summary.first.usedBytes < kFullShare * run.summary.last.maxMemory;
}

/// On a real server, a stall that is shorter than a long pause is a note.
inline Severity severityOfStall(const Case& run, double millis) {
    return !run.isReal() || millis >= kLongPauseMillis ? Severity::Warning : Severity::Note;
}

inline Harm harmOfStall(double millis) {
    return millis >= kOutageMillis ? Harm::Outage : millis >= kLongPauseMillis ? Harm::Waste : Harm::Hiccup;
}

} // namespace ttlscope
