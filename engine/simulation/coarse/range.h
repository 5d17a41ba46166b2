#pragma once

#include "engine/simulation/coarse/forecast.h"

namespace ttlscope {

/// Gives an forecast its range, by the doubts of the scenario's origin. A hand-written scenario has none, so its range
/// is its line. False if it was stopped.
bool addRange(Forecast& forecast, const Scenario& scenario, const ForecastRequest& request);

} // namespace ttlscope
