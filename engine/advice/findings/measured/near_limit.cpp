// The server is nearly full, or over its limit, and eviction will not make room.
#include "engine/advice/findings/finding.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {

Findings nearLimit(const ServerState& server) {
    constexpr double kNearlyFull = 0.9;
    // A server that evicts is over its limit only for a moment, and by one write.
    constexpr double kFarOver = 1.1;
    const bool knowsPolicy = !server.text("maxmemory_policy").empty() || server.settings.isGiven("maxmemory-policy");
    const bool hasNoVictims = !server.settings.policy().evicts ||
                              (!server.evictsAnyKey() && server.memory.expiring < server.memory.used / 10);
    const bool isFarOver = server.fill() >= kFarOver;
    if (server.refusesWrites() || !(isFarOver || (server.fill() >= kNearlyFull && knowsPolicy && hasNoVictims))) {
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
    } else if (knowsPolicy && hasNoVictims) {
        finding.evidence.say("The policy {} has {} to evict, so at the limit writes are refused.",
                             fact::text(server.settings.policy().name),
                             fact::text(server.settings.policy().evicts ? "few keys" : "nothing"));
    } else {
        finding.evidence.say("Eviction has not brought it below that.");
    }
    finding.remedies = {{fmt::format("{} to {}, which leaves a quarter free", server.settings.provider().moreMemory,
                                     roundedBytes(server.memory.used / 0.75))}};
    if (server.census == nullptr) {
        finding.remedies.push_back({"Find out which keys take the memory, with --scan or from a snapshot"});
    }
    return {finding};
}

} // namespace ttlscope
