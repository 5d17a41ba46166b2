#pragma once

#include "engine/forecast/model/observed_family.h"
#include "engine/forecast/model/server_model.h"

namespace ttlscope {

/// Keys of one cohort that requests may come back to: its live ones with a TTL, or those without.
struct ReadCandidate {
    const ObservedFamily* cohort;
    bool isVolatile;
    double keys;
    double newKeyRate;
    KeyGroup group; ///< With its size and one TTL, and no requests.
};

/// For each candidate that is read, a group that fills on a miss. Which keys are read is measured by the snapshot's
/// idle times, modelled by its LFU counters, or else guessed if the server evicts.
std::vector<std::optional<KeyGroup>> readKeysOf(std::span<const ReadCandidate> candidates, const Family& total,
                                                const ServerLoad& load, const Settings& settings);

} // namespace ttlscope
