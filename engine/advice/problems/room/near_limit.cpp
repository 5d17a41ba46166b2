// The server is nearly full, or over its limit, and eviction will not make room.
#include "engine/advice/findings/finding.h"
#include "engine/advice/findings/room.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {

Findings nearLimit(const ServerState& server) {
    const bool hasNoVictims =
        server.sparesPermanentKeys() && (!server.policy->evicts || server.memory.expiring < server.memory.used / 10);
    const bool mayHaveNone = !server.evictsAnyKey() &&
                             (server.policy == nullptr || std::isnan(server.memory.expiring)) &&
                             !(server.field("evicted_keys") > 0);
    if (server.refusesWrites() ||
        !(server.isFarOverLimit() || (server.fill() >= kNearlyFull && (hasNoVictims || mayHaveNone)))) {
        return {};
    }
    // Whatever is found to take the room is the cause of this, and so ranks above it.
    Finding finding{.id = "near-limit",
                    .title = Sentence("The server is at {} of maxmemory", fact::percent("", 100 * server.fill())),
                    .harm = Harm::Waste,
                    .basis = Basis::Measured};
    finding.evidence.say("It uses {}, and maxmemory is {}.", fact::bytes("used", server.memory.used),
                         fact::bytes("maxmemory", server.limit()));
    if (server.isReplica()) {
        finding.evidence.say("A replica ignores that limit. Once it is promoted, it must evict keys or refuse writes.");
    } else if (hasNoVictims) {
        finding.evidence.say("The policy {} has {} to evict, so at the limit writes are refused.", server.policy->name,
                             server.policy->evicts ? "few keys" : "nothing");
    } else if (server.isFarOverLimit()) {
        finding.evidence.say("{}", server.policy == nullptr
                                       ? "No file gives its policy. Under noeviction, it refuses writes now."
                                   : server.field("evicted_keys") == 0
                                       ? "No key has been evicted, so eviction does not work as it should."
                                       : "Eviction has not brought it below that.");
    } else {
        finding.evidence.say(
            "Nothing shows that it has keys which it may evict. Without those, it refuses writes at the limit.");
    }
    finding.remedies = {
        {fmt::format("{} to {}, which leaves a quarter free{}", server.settings.provider().moreMemory,
                     roundedBytes(server.memory.used / 0.75),
                     server.settings.provider().managed() ? "" : ", if the machine has a third more than that")}};
    if (server.census == nullptr) {
        finding.remedies.push_back({"Find out which keys take the memory, with --scan or from a snapshot"});
    }
    return {finding};
}

} // namespace ttlscope
