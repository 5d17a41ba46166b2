#pragma once

#include "engine/forecast/course/hours.h"
#include "engine/forecast/course/priors.h"
#include <optional>

namespace ttlscope {

/// How busy a server was in each past hour, and is expected to be in each coming one.
struct ServerDemand {
    /// Level, but for a daily wave with these two parts.
    ServerDemand(double time, double cosine, double sine);
    /// By the best of a history's counters. Nothing if it has none for most of a day.
    static std::optional<ServerDemand> of(const HourlyHistory& history, double time);

    double now;
    /// What is expected, for each hour from Monday, with a mean of 1; and times that, for each day from today.
    std::vector<double> week;
    std::vector<double> trend{};
    bool isMeasured = false; ///< By a history.
    double scatter = prior::kScatterOfAMoment;
    double trendDoubt = 0; ///< As a share, in a day.
    /// New keys a second that come in bursts each day or each week, for each hour from Monday. Empty if none do.
    std::vector<double> jobWeek{};
    std::vector<double> flushes{};

    // These three have the past as it was, and the future as it is expected.
    HourlyRate usual{};
    HourlyRate tilted{}; ///< `usual`, times the weeks from now.
    HourlyRate jobs{};

    /// The factor of `trend` at a time.
    [[nodiscard]] double trendAt(double time) const;
    /// A rate that repeats these hours from Monday, over the time that a fit looks at.
    [[nodiscard]] HourlyRate repeating(std::span<const double> hours) const;

private:
    void lay(const Hours& past);
};

/// The angle of a time within its day.
double angleOfDay(double time);

} // namespace ttlscope
