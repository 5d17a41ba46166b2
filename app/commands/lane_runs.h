#pragma once

#include "app/commands/outputs.h"
#include "engine/advice/assessment/assessment.h"
#include "engine/simulation/lanes/lanes.h"

namespace ttlscope {

/// A Progress that draws on the terminal, and stops on Ctrl-C.
Progress terminalProgress(std::string detail);

/// Runs the lanes, and writes their CSV and their chart.
std::vector<RunRecord> playLanes(const Scenario& scenario, std::span<const Lane> lanes, Outputs& outputs,
                                 const MemoryNeed* instead = nullptr);

/// Tries the remedies of an assessed run if that is quick, or if the user `insists`. Otherwise it says how to.
void addRemedies(Assessment& assessment, bool insists, std::string_view howToInsist);

} // namespace ttlscope
