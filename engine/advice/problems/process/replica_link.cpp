// A replica that is not in sync goes on answering reads, from data that grows ever older.
#include "engine/advice/findings/room.h"

namespace ttlscope {

Findings replicaLink(const ServerState& server) {
    const auto isDown = [](const InfoDump& dump) { return dump.text("master_link_status") == "down"; };
    const auto other = std::ranges::find_if(server.node.replicas, isDown);
    const InfoDump* replica = server.info != nullptr && isDown(*server.info) ? server.info
                              : other != server.node.replicas.end()          ? &*other
                                                                             : nullptr;
    if (replica == nullptr) {
        return {};
    }
    const bool isSyncing = replica->number("master_sync_in_progress") == 1;
    Finding finding{.id = "replica-link",
                    .title = Sentence("{} {}", replica == server.info ? "This replica" : "A replica",
                                      isSyncing ? "is still copying its primary's data" : "has no link to its primary"),
                    .harm = Harm::Outage,
                    .basis = Basis::Measured};
    if (const double seconds = replica->number("master_link_down_since_seconds"); seconds > 0) {
        finding.evidence.say("The link has been down for {}.", fact::wait("down_s", seconds));
    }
    finding.evidence.say("Until it is in sync, the replica gets no writes, and no deletions of expired keys.");
    finding.remedies = {{fmt::format("{}. Do not fail over to it while its primary has newer data",
                                     isSyncing ? "Check again when the copy has ended, and read the replica's log if "
                                                 "it starts over"
                                               : "See whether the primary is running, and read in the replica's log "
                                                 "why it cannot sync")}};
    return {finding};
}

} // namespace ttlscope
