#pragma once

#include "engine/simulation/run/scenario.h"

namespace ttlscope {

/// Releases up to 0.3 could save a scenario with `scale`: one in that many of a server's keys, requests and bytes.
/// This makes it a full-size scenario under `reduce`, which plays the same. Throws InputError.
void bringToFullSize(Scenario& scenario, std::int64_t scale);

} // namespace ttlscope
