// A replica holds the same keys as its primary, so the two should use about the same memory.

#include "engine/advice/findings/room.h"

namespace ttlscope {
namespace {

double besidesBuffers(const MemoryAccount& memory) {
    return memory.used - std::fmax(memory.clients, 0) - std::fmax(memory.replication, 0);
}

void sayWhyApart(Finding& finding, const ServerState& primary, const InfoDump& replica, double replicasClients) {
    const double keys = primary.info->total(&InfoDump::DatabaseLine::keys);
    const double replicasKeys = replica.total(&InfoDump::DatabaseLine::keys);
    if (replicasClients >= finding.bytes / 2) {
        finding.evidence.say("Its clients' buffers take {}.", fact::bytes("replica_clients", replicasClients));
        finding.remedies = {{"Give the replica's INFO and CLIENT LIST to ttlscope check, without the primary's"}};
    } else if (std::abs(keys - replicasKeys) > std::min(keys, replicasKeys) / 10) {
        finding.evidence.say("The replica has {}, and the primary {}.", fact::keys("replica_keys", replicasKeys),
                             fact::count("keys", keys));
        finding.remedies = {
            {"See whether the replica lags, and whether clients write to it, with replica-read-only no. "
             "Give a snapshot of each to ttlscope inspect, which shows the families that differ"}};
    } else {
        finding.evidence.say(
            "{}The usual causes are settings for encodings that differ, such as hash-max-listpack-entries; "
            "different releases or modules; and values that have grown or shrunk in place.",
            std::isnan(keys + replicasKeys) ? "" : "They have about as many keys. ");
        finding.remedies = {{"Compare CONFIG GET * and MEMORY STATS of the two, and MEMORY USAGE of a few large keys. "
                             "Until the gap is explained, give both machines room for the larger figure"}};
    }
}

} // namespace

Findings replicaGap(const ServerState& server) {
    Findings worst;
    for (const InfoDump& replica :
         server.info != nullptr ? std::span(server.node.replicas) : std::span<const InfoDump>()) {
        const MemoryAccount other = accountOf(&replica, nullptr, {}, server.settings);
        const double smaller = std::min(other.used, server.memory.used);
        // The primary's own buffers are another finding's.
        const double gap =
            std::fmax(std::abs(besidesBuffers(other) - besidesBuffers(server.memory)), other.used - server.memory.used);
        const bool isInSync = replica.text("master_link_status") != "down" && replica.number("loading") != 1;
        if (!isInSync || !matters(gap, smaller / 2) || (!worst.empty() && gap <= worst.front().bytes)) {
            continue;
        }
        worst = {{.id = "replica-gap",
                  .title = Sentence("A replica uses {}, and its primary {}", fact::bytes("", other.used),
                                    fact::bytes("", server.memory.used)),
                  .harm = Harm::Waste,
                  .severity = gap >= smaller / 10 ? Severity::Warning : Severity::Note,
                  .basis = Basis::Measured,
                  .bytes = gap}};
        worst.front().evidence.say("They should hold the same keys, but differ by {}.", fact::bytes("gap", gap));
        sayWhyApart(worst.front(), server, replica, other.clients);
    }
    return worst;
}

} // namespace ttlscope
