#pragma once

#include "engine/base/files/text_file.h"
#include "engine/simulation/run/scenario.h"

namespace ttlscope {

/// The newest version of the scenario format.
constexpr int kScenarioFormat = 1;

/// Throws InputError with the file, the line and the cause. A trace's path is relative to the file.
Scenario readScenario(const TextFile& file);

/// Text that readScenario() turns into an equal scenario, if it is saved in `folder`.
std::string writeScenario(const Scenario& scenario, const std::filesystem::path& folder = {});

} // namespace ttlscope
