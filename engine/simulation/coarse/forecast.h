#pragma once

#include "engine/simulation/run/family_result.h"
#include "engine/simulation/run/scenario.h"

#include <cmath>
#include <functional>
#include <memory>

namespace ttlscope {

/// What a scenario's memory does over the coming month, however short its own run is. It comes from a coarse run. Times
/// are in seconds from time zero, and are NaN for what does not happen.
struct Forecast {
    static constexpr Duration kHorizon = 30 * kDay;

    struct Row {
        double time = 0;
        double usedBytes = 0;
        double keys = 0;
        double hits = 0; ///< These four count from time zero.
        double misses = 0;
        double evicted = 0;
        double refused = 0;
        std::vector<double> familyBytes{}; ///< In the order of `families`.
    };

    struct Hour {
        double time = 0;
        double usedBytes = 0;
        double lowBytes = 0;
        double highBytes = 0;
    };

    /// They end early once nothing changes any more, but cover what was asked for.
    std::vector<Row> rows{};
    std::vector<FamilyResult> families{}; ///< At the last row.
    std::optional<Seconds> start{};       ///< The date of time zero.
    double limit = std::nan("");          ///< maxmemory, after all changes.
    double period = inSeconds(kDay);      ///< With which its load repeats.

    double fullAt = std::nan("");    ///< When the limit is first reached. It may lie past the horizon.
    double refusesAt = std::nan(""); ///< When the first write is refused.
    double peakBytes = 0;            ///< Of the first period.
    double peakAt = 0;
    double settledPeak = 0; ///< These two are the highest and the lowest of the last period.
    double settledLow = 0;
    double settlesAt = std::nan(""); ///< From then on, each period is like the last. NaN if it goes on growing.
    double growthPerDay = 0; ///< In bytes, at the end. With a limit, it is the growth that there would be without.

    /// The range holds four draws of five. It is empty unless it was asked for.
    std::vector<Hour> hours{};
    double fullEarliest = std::nan("");
    double fullLatest = std::nan("");  ///< NaN if over a tenth of the draws are not full within the horizon.
    double fullChance = std::nan("");  ///< The share of the draws that are.
    double neededBytes = std::nan(""); ///< The limit that nine draws of ten stay under.

    std::shared_ptr<const Forecast> unlimited{}; ///< The same without maxmemory; null if the rows never reach that.

    /// What the application asks for, whatever the limit is.
    [[nodiscard]] const Forecast& demand() const { return unlimited ? *unlimited : *this; }
    [[nodiscard]] bool hasDays() const { return period >= inSeconds(kDay); }

    /// Past the last row, its last period repeats and its growth goes on. A server that a leak has filled until it
    /// refuses writes stays as it was last.
    [[nodiscard]] double usedAt(double time) const;
    [[nodiscard]] bool hasRange() const { return !hours.empty() && hours.back().highBytes > hours.back().lowBytes; }
    /// Between its hours, the range keeps its distance from the line. Without one, all three figures are the line's.
    [[nodiscard]] Hour rangeAt(double time) const;
    [[nodiscard]] std::vector<double> familyBytesAt(double time) const;
    /// The first time at which memory is at least this; NaN if that is not within a year.
    [[nodiscard]] double timeTo(double bytes) const;
    /// The family that gains most bytes from time zero until then; null if none gains any.
    [[nodiscard]] const FamilyResult* fastestFamily(double until) const;
    /// Of the last period, in percent; NaN without reads.
    [[nodiscard]] double settledMissPercent() const;
    /// The row with the most memory, once this growth a day is taken out.
    [[nodiscard]] const Row& highestRow(double otherGrowth = 0) const;
    /// The row at or just after a time, or else the last.
    [[nodiscard]] const Row& rowAt(double time) const;
};

struct ForecastRequest {
    Duration leastRows{};
    Duration horizon = Forecast::kHorizon;
    bool withRange = false;
    std::function<bool(double done)> goOn{};
};

/// Null if it was stopped; for a trace, whose future is unknown; and for a strategy that leaves dead keys for a time
/// that no formula here gives. The scenario must be checked.
std::shared_ptr<const Forecast> forecastOf(const Scenario& scenario,
                                           const ForecastRequest& request = {.withRange = true});

/// How long a real server's scenario must run for its what-ifs to have had their effect: for the longest TTL, old or
/// new, and a day more. It is the scenario's own duration if it has none, or was written by hand.
Duration durationForWhatIfs(const Scenario& scenario);

} // namespace ttlscope
