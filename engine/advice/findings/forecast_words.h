#pragma once

#include "engine/base/sentence.h"
#include "engine/simulation/coarse/forecast.h"

namespace ttlscope {

/// "on Tue 2026-12-22 at about 11:00 UTC (after about 26 h)", or without a date, "after about 26 h".
std::string momentInWords(const Forecast& forecast, double seconds);
/// The range of the time until it is full, or the chance that it will be; empty if the forecast has no range.
Paragraph fullRangeInWords(const Forecast& forecast);

struct ForecastWording {
    bool saysFull = true;        ///< False where a finding has just said when it is full.
    bool isFullNow = false;      ///< The server itself is, even if its model takes a moment to be.
    bool growthIsUnseen = false; ///< Keys without a TTL matter, and the evidence is of one moment.
};
/// What the coming days bring: when the limit is reached, the daily peak, the level at which memory settles, each
/// family's share, and how far the evidence carries.
Paragraph forecastInWords(const Forecast& forecast, const Scenario& scenario, ForecastWording wording);

/// The same in short for a change, with its price in misses.
Paragraph changeInWords(const Forecast& before, const Forecast& after);

} // namespace ttlscope
