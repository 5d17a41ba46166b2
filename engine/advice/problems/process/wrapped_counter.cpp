// used_memory is a count of bytes without a sign. If more is freed than was counted, it wraps round to nearly 2^64.

#include "engine/advice/findings/room.h"

namespace ttlscope {

Findings wrappedCounter(const ServerState& server) {
    if (server.info == nullptr || server.info->wrappedUsedMemory().empty()) {
        return {};
    }
    const bool hasLimit = server.limit() > 0 || server.field("errorstat_oom") > 0;
    Finding finding{.id = "wrapped-counter",
                    .title = Sentence("The server's count of its memory has gone below zero"),
                    .harm = hasLimit ? Harm::RefusedWrites : Harm::Misleads,
                    .severity = hasLimit ? Severity::Critical : Severity::Warning,
                    .basis = Basis::Measured};
    finding.evidence.say(
        "used_memory reads {}, which is a negative number that has wrapped round. That is a fault in the server or in "
        "a module. "
        "With any maxmemory, the server takes itself to be full, and so evicts all that it may and refuses writes.",
        server.info->wrappedUsedMemory());
    finding.remedies = {
        {.words = "Fail over to a replica, or save and restart, which starts the count again. Then move to the "
                  "latest patch release, and report the fault with this INFO",
         .loses = Loses::Data,
         .lost = "a server that restarts without a replica, or a save on a disk that lasts, comes back empty"}};
    return {finding};
}

} // namespace ttlscope
