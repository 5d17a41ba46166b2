#pragma once

#include "engine/advice/findings/finding.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {

/// From this share of its limit, a server that cannot evict is a warning, whatever else is known.
constexpr double kNearlyFull = 0.9;
/// Below this share, it is far from its limit.
constexpr double kFarFromFull = 1.0 / 3;
/// So long a queue is a warning if nothing takes from it.
constexpr double kManyWaitingJobs = 1000;
/// Growth that was seen for some time is taken to go on for at most this many times as long.
constexpr double kReach = 50;

/// For how long a real server's growth was seen, if that is so briefly that it may be one batch of writes.
inline std::optional<double> briefWatchOf(const Scenario& scenario) {
    const double seen = scenario.origin.value_or(Origin()).watchedSeconds;
    return seen > 0 && kReach * seen < inSeconds(kDay) ? std::optional(seen) : std::nullopt;
}

/// Weighs a finding whose `bytes` count towards the limit without being keys, and says what they cost. From a quarter
/// of a full server's memory, they are taken to be why it evicts keys or refuses writes.
void weighAgainstLimit(Finding& finding, const ServerState& server);

/// A service's node is paid for whole, so while it is far from full, wasted memory costs nothing.
inline bool hasMemoryToSpare(const ServerState& server) {
    return server.settings.provider().managed() &&
           std::fmax(server.memory.resident, server.memory.used) < kFarFromFull * server.limit();
}

/// "noeviction refuses writes". The policy is null if it is unknown.
std::string atTheLimit(const PolicyInfo* policy);

/// How full the server is, what happens at its limit, and what has been evicted. It says what is unknown.
Paragraph roomOf(const ServerState& server);

/// The names of its modules, as a list in words. Empty if INFO shows none.
std::string modulesOf(const ServerState& server);

} // namespace ttlscope
