#pragma once

#include "engine/simulation/coarse/outlook.h"

namespace ttlscope {

/// Gives an outlook its range, by the doubts of the scenario's origin. A hand-written scenario has none, so its range
/// is its line. False if it was stopped.
bool addRange(Outlook& outlook, const Scenario& scenario, const OutlookRequest& request);

} // namespace ttlscope
