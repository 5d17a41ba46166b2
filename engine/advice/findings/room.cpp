#include "engine/advice/findings/room.h"
#include <fmt/ranges.h>

namespace ttlscope {

void weighAgainstLimit(Finding& finding, const ServerState& server) {
    finding.takesTheRoom = server.isFull() && finding.bytes >= server.memory.used / 4;
    if (finding.takesTheRoom && server.refusesWrites()) {
        finding.severity = Severity::Critical;
        finding.harm = Harm::RefusedWrites;
        finding.evidence.say("That memory counts towards maxmemory, which is {}, so writes are refused.",
                             fact::bytes("maxmemory", server.limit()));
    } else if (finding.takesTheRoom && server.evictsKeys()) {
        finding.severity = Severity::Critical;
        finding.harm = Harm::LostKeys;
        finding.evidence.say("That memory counts towards maxmemory, which is {}, so {} have been evicted to make room.",
                             fact::bytes("maxmemory", server.limit()),
                             fact::keys("evicted", server.field("evicted_keys")));
    }
}

std::string atTheLimit(const PolicyInfo* policy) {
    return policy == nullptr
               ? "it evicts keys or refuses writes, by a policy that no file gives"
               : fmt::format("{} {}", policy->name,
                             !policy->evicts                               ? "refuses writes"
                             : policy->among == PolicyInfo::Among::AllKeys ? "may evict any key"
                                                                           : "may evict any key that has a TTL");
}

Paragraph roomOf(const ServerState& server) {
    Paragraph words;
    const Fact used = fact::bytes("used", server.memory.used);
    const Fact limit = fact::bytes("maxmemory", server.limit());
    if (server.fill() >= 0) {
        words.say("The server uses {}, which is {} of maxmemory ({}).", used,
                  fact::percent("fill_pct", 100 * server.fill()), limit);
    } else if (server.limit() > 0) {
        words.say("maxmemory is {}, and no file shows how much is in use.", limit);
    } else if (server.memory.used >= 0) {
        words.say("The server uses {}, and {}.", used,
                  server.maxmemory ? "has no maxmemory" : "no file gives its maxmemory");
    } else {
        words.say("No file shows how much memory is in use, {}.",
                  server.maxmemory ? "and there is no maxmemory" : "or gives maxmemory");
    }
    if (server.limit() > 0) {
        words.say("At the limit, {}.",
                  server.isReplica() ? "a replica neither evicts nor refuses writes" : atTheLimit(server.policy));
    } else if (server.machine() > 0) {
        words.say("Its {} has {}.", server.node.configured.containerBytes ? "container" : "machine",
                  fact::bytes("machine", server.machine()));
    }
    if (const double peak = server.field("used_memory_peak");
        peak > 2 * server.memory.used && peak > server.memory.used + kGigabyte) {
        words.say("At its peak it used {}.", fact::bytes("peak", peak));
    }
    if (server.gain("evicted_keys") > 0 && server.seconds() > 0) {
        words.say("It has evicted {} in the last {}.", fact::keys("evicted", server.gain("evicted_keys")),
                  fact::wait("evicted_over_s", server.seconds()));
    } else if (server.field("evicted_keys") > 0) {
        words.say("It has evicted {} since its counters began.", fact::keys("evicted", server.field("evicted_keys")));
    }
    if (server.field("errorstat_oom") > 0) {
        words.say("Commands refused with an OOM error so far: {}.",
                  fact::count("refused_since_start", server.field("errorstat_oom")));
    }
    return words;
}

std::string modulesOf(const ServerState& server) {
    return server.info != nullptr ? joined(server.info->modules()) : "";
}

} // namespace ttlscope
