#pragma once

#include "engine/evidence/history/metric_history.h"
#include "engine/forecast/model/server_model.h"
#include "engine/simulation/lanes/lanes.h"

namespace ttlscope {

/// Runs a model's scenario briefly, and sets its figures beside the server's. `goOn` may cut the run short.
std::vector<Origin::Reading> checkAgainstSource(const Scenario& built, const ServerModel& source, const Progress& goOn);

} // namespace ttlscope
