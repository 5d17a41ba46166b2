#pragma once

#include "engine/base/dates.h"

#include <cmath>
#include <vector>

namespace ttlscope {

/// How a stream's rate varies over the day, the week and the coming days, in UTC. The rate is multiplied by all three.
struct Rhythm {
    static constexpr std::size_t kMostDailySteps = 288;
    static constexpr std::size_t kMostWeeklySteps = 168;
    static constexpr std::size_t kMostTrendDays = 366;

    std::vector<double> daily{};  ///< Equal steps from midnight, such as 24 hours. Empty for a level day.
    std::vector<double> weekly{}; ///< Equal steps from Monday, such as 7 days. Empty for a level week.
    std::vector<double> trend{};  ///< For each day from `firstDay`. The first and the last also hold beyond them.
    double firstDay = HUGE_VAL;   ///< Its midnight. It is no field, but comes from Scenario::streamUnder().

    [[nodiscard]] bool empty() const { return daily.empty() && weekly.empty() && trend.empty(); }
    /// These take Unix times, in seconds.
    [[nodiscard]] double at(double time) const;
    /// When the step that holds `time` ends.
    [[nodiscard]] double endOfStep(double time) const;
    /// The integral over a stretch: how many seconds at the plain rate bring as many requests.
    [[nodiscard]] double over(double from, double to) const;

    bool operator==(const Rhythm&) const = default;
};

/// "0.5, 1, 1.5". Throws InputError unless there are `least` to `most` of them, and one is above 0.
std::vector<double> parseFactors(std::string_view text, std::size_t least, std::size_t most);
std::string formatFactors(const std::vector<double>& factors);

} // namespace ttlscope
