// The server has room now, but its counters show that it has been full.
#include "engine/advice/findings/finding.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {

Findings wasFull(const ServerState& server) {
    // A cache that evicts as it should is somewhat below its limit in its quiet hours.
    constexpr double kFarBelow = 0.5;
    const double refused = server.field("errorstat_oom");
    const double evicted = server.field("evicted_keys");
    const double peak = server.field("used_memory_peak");
    const Fact since = fact::text(server.info != nullptr ? "since its counters began" : "in its history");
    // Under a what-if's larger limit, the server's own is still the one that it has met.
    if (server.isFull() || (server.field("maxmemory") > 0 && server.memory.used >= 0.95 * server.field("maxmemory")) ||
        !(refused > 0 || evicted > 0 || peak >= server.limit())) {
        return {};
    }
    Finding finding{.id = "was-full",
                    .title = Sentence("The server {}has {}", server.fill() >= 0 ? "has room now, but it " : "",
                                      refused > 0   ? "refused writes"
                                      : evicted > 0 ? "evicted keys"
                                                    : "been at its limit"),
                    .harm = Harm::Delay,
                    .severity = refused > 0 || (evicted > 0 && server.fill() < kFarBelow) || peak > 2 * server.limit()
                                    ? Severity::Warning
                                    : Severity::Note,
                    .basis = Basis::Measured};
    if (refused > 0) {
        finding.evidence.say("Commands refused with an OOM error {}: {}.", since,
                             fact::count("refused_since_start", refused));
    }
    if (evicted > 0) {
        finding.evidence.say("It has evicted {} {}.", fact::keys("evicted", evicted), since);
    }
    if (peak > server.memory.used) {
        finding.evidence.say("It once used {}, and uses {} now.", fact::bytes("peak", peak),
                             fact::bytes("used", server.memory.used));
    }
    finding.evidence.say("The evidence does not show what took the memory. Clients' buffers count towards maxmemory "
                         "too, so a burst of large replies can do it.");
    finding.remedies = {{"Look at a history of the server's memory and of its clients' buffers, or record one with "
                         "ttlscope watch. If the cause is known and over, CONFIG RESETSTAT clears these counters"}};
    return {finding};
}

} // namespace ttlscope
