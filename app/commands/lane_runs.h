#pragma once

#include "app/commands/outputs.h"
#include "engine/advice/answer/answer.h"
#include "engine/simulation/lanes/lanes.h"

namespace ttlscope {

/// A Progress that draws on the terminal, and stops on Ctrl-C.
Progress terminalProgress(std::string detail);

/// Runs the lanes, and writes their CSV and their chart.
std::vector<RunRecord> playLanes(const Scenario& scenario, std::span<const Lane> lanes, Outputs& outputs,
                                 const MemoryNeed* instead = nullptr);

} // namespace ttlscope
