#pragma once

#include "engine/evidence/readers/evidence.h"
#include "engine/simulation/run/scenario.h"

namespace ttlscope {

/// Each database needs a few streams, and a scenario has room for a thousand.
constexpr std::size_t kMostPlayedDatabases = 100;

/// For a server with keys in more databases than that: its evidence with neighbouring databases added up. The scenario
/// gets fewer databases in proportion, so the cycle meets empty ones as often as it did, and says so.
std::optional<ServerNode> withPooledDatabases(const ServerNode& node, Scenario& scenario);

} // namespace ttlscope
