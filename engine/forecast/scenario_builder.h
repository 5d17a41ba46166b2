#pragma once

#include "engine/forecast/model/server_model.h"
#include "engine/simulation/run/scenario.h"

namespace ttlscope {

/// Gives a scenario that has a server's settings a stream for each group of the model, and a duration. Returns the
/// factor by which the keys' sizes were changed so that the memory adds up. Throws InputError past a limit.
double buildScenario(Scenario& scenario, const ServerModel& model);

/// Long enough for the number of dead keys to settle, unless that would take more than a moment to run.
Duration durationFor(const Scenario& scenario);

} // namespace ttlscope
