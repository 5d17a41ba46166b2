#pragma once

#include "engine/forecast/course/hours.h"

namespace ttlscope {

/// A series taken apart into a level, a trend, a day and a week. It uses medians, so gaps and spikes do not bend it.
struct Seasons {
    /// A day is taken to scatter by `leastScatter` at least. A trend must have lasted for so many days.
    Seasons(const Hours& series, double leastScatter, double leastDaysOfATrend);

    double level = 0; ///< At the series' end.
    double slope = 0; ///< In a day. It is 0 unless it stands out from the scatter.
    double slopeDoubt = 0;
    double shortfall = 0; ///< By how much `level` is below what it was before a break.
    std::vector<double> week = std::vector<double>(kHoursOfAWeek); ///< What each hour adds, from Monday.
    bool showsWeek = false;                                        ///< Or else its days are all alike.
    double mood = 0;                                               ///< By how much its last day was above all that.
    double scatter = 0;                                            ///< Of the days' means around it.
    double roughness = 0;                                          ///< The mean error that it leaves in an hour.
};

} // namespace ttlscope
