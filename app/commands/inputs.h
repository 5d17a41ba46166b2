#pragma once

#include "app/commands/arguments.h"
#include "engine/base/files/temporary_file.h"
#include "engine/forecast/importer.h"
#include "engine/simulation/run/scenario.h"

#include <memory>

namespace ttlscope {

/// Applies --config, --set and --seed, and prints their warnings.
void applySettings(const Arguments& arguments, Scenario& scenario);

/// The scenario with all the options that shape it. With no SCENARIO and no trace, it is the opening preset.
Imported inputOf(const Arguments& arguments, bool needsWorkload = true);
inline Scenario scenarioOf(const Arguments& arguments) { return inputOf(arguments).scenario; }

/// With --at, and progress on a terminal for as long as it lasts.
CensusRequest censusRequest(const Arguments& arguments);

bool isRepeatable(const Scenario& scenario);
/// A trace that can be read only once, from a pipe, is copied to a file that lasts as long as the result.
[[nodiscard]] std::unique_ptr<TemporaryFile> makeRepeatable(Scenario& scenario);

} // namespace ttlscope
