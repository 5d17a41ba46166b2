#pragma once

#include "engine/evidence/history/metric_history.h"
#include "engine/simulation/lanes/lanes.h"

namespace ttlscope {

/// Forecasts the last third of a history, or its last week, from the rest alone. A snapshot is left out, as it shows
/// those hours. Nothing if the history has under two days, if the server was at its limit, or if it was stopped.
std::optional<Origin::Backtest> backtestOf(const MetricHistory& history, const Settings& settings,
                                           const Progress& goOn);

} // namespace ttlscope
