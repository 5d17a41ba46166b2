#pragma once

#include "app/arguments.h"
#include "engine/run/scenario.h"

namespace ttlscope {

/// Applies --config, --set and --seed, and prints their warnings.
void applySettings(const Arguments& arguments, Scenario& scenario);

/// The scenario with all the options that shape it. With no SCENARIO and no trace, it is the opening preset.
Scenario scenarioOf(const Arguments& arguments);

/// A trace that can be read only once, from a pipe, is copied to a nameless file that lasts until exit.
void makeRepeatable(Scenario& scenario);

} // namespace ttlscope
