// The server has room now, but its counters show that it has been full.
#include "engine/advice/findings/finding.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {

Findings wasFull(const ServerState& server) {
    // A cache that evicts as it should is somewhat below its limit in its quiet hours.
    constexpr double kFarBelow = 0.5;
    const double refused = server.field("errorstat_oom");
    const double evicted = server.field("evicted_keys");
    if (server.isFull() || !(refused > 0 || evicted > 0)) {
        return {};
    }
    Finding finding{.id = "was-full",
                    .title = Sentence("The server has room now, but it has {}",
                                      fact::text(refused > 0 ? "refused writes" : "evicted keys")),
                    .harm = Harm::Delay,
                    .severity = refused > 0 || server.fill() < kFarBelow ? Severity::Warning : Severity::Note,
                    .basis = Basis::Measured};
    if (refused > 0) {
        finding.evidence.say("Commands refused with an OOM error since its counters began: {}.",
                             fact::count("refused_since_start", refused));
    }
    if (evicted > 0) {
        finding.evidence.say("It has evicted {} since its counters began.", fact::keys("evicted", evicted));
    }
    if (const double peak = server.field("used_memory_peak"); peak > server.memory.used) {
        finding.evidence.say("It once used {}, and uses {} now.", fact::bytes("peak", peak),
                             fact::bytes("used", server.memory.used));
    }
    finding.evidence.say("INFO does not say when that was, or what took the memory. Clients' buffers count towards "
                         "maxmemory too, so a burst of large replies can do it.");
    finding.remedies = {{"Look at a history of the server's memory and of its clients' buffers, or record one with "
                         "ttlscope watch. If the cause is known and over, CONFIG RESETSTAT clears these counters"}};
    return {finding};
}

} // namespace ttlscope
