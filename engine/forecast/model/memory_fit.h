#pragma once

#include "engine/evidence/readers/info_dump.h"
#include "engine/simulation/run/scenario.h"

#include <cmath>

namespace ttlscope {

/// What INFO says is in use besides the keys and the server at rest.
double otherMemoryOf(const InfoDump& dump, const Settings& settings);

/// What the model holds at time zero, found by loading it.
double bytesAtStart(const Scenario& scenario);

/// Grows or shrinks all keys alike until the model starts with `bytes` in use. Growth beyond `mostFactor` goes to
/// other-memory instead. Returns the factor.
double fitMemory(Scenario& scenario, double bytes, double mostFactor = HUGE_VAL);

/// The scenario, reduced at least so far that it loads in a moment.
Scenario quickToLoad(Scenario scenario);

} // namespace ttlscope
