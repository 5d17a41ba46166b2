#pragma once

#include "engine/forecast/course/family_course.h"
#include "engine/forecast/model/observed_family.h"
#include "engine/forecast/model/server_load.h"

namespace ttlscope {

/// All that the fit knows besides the families.
struct CourseEvidence {
    double now = 0;
    ServerLoad load{};
    HourlyHistory history{};
    double usedBytes = 0;
    double uptime = std::nan("");
    double betweenSnapshots = std::nan(""); ///< In seconds.
    bool evicts = false;
    bool evictsAnyKey = false;
    /// INFO's commands that write a key or its TTL, for each key that was made. NaN if it does not count them.
    double writesPerKey = std::nan("");
    double deletions = std::nan(""); ///< A second, since the server started.
};

/// Keys that are fitted as one: a family's with a TTL, or those without one of one family or of several.
struct KeysSeen {
    double keys = 0;
    double bytesEach = 0;
    bool haveTtls = false;
    const ObservedFamily* cohort = nullptr; ///< Null unless a snapshot shows them, as one family.
    std::vector<std::size_t> members{};     ///< The places of their families in the model.
    DeadlinePieces deadlines{};             ///< In a few dozen pieces.
    double withDead = 1;         ///< A history counts this many times as many, as it counts the dead ones too.
    bool areCollections = false; ///< Large ones, which may grow within.
    bool onlyGrew = false;       ///< They hold all the elements that INFO counts as added.
};

/// Its coming deadlines, as finely as the snapshot has them, up to the last but for a few stragglers.
DeadlinePieces deadlinesOf(const Family& family);
/// In at most so many pieces of about one length, from the first that has keys.
DeadlinePieces mergedInto(const DeadlinePieces& bins, std::size_t most);
/// The roundest TTL from `least` to `most` seconds, such as 4 hours. Nothing if that has no multiple of five minutes.
std::optional<double> roundTtlWithin(double least, double most);
/// Whether two snapshots show that its keys are written again. Nothing if they cannot tell.
std::optional<bool> keysRecur(const Family& family);

/// The ways in which these keys might come and go, the simplest first.
std::vector<Explanation> explanationsOf(const KeysSeen& seen, const CourseEvidence& evidence,
                                        const ServerDemand& demand, bool isCache);

} // namespace ttlscope
