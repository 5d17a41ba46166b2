// A primary keeps its replication backlog after the last replica has gone, and after any snapshot over the network.
#include "engine/advice/findings/room.h"
#include "engine/advice/remedies/config_text.h"

namespace ttlscope {

Findings idleBacklog(const ServerState& server) {
    if (server.field("repl_backlog_active") != 1 || server.field("connected_slaves") != 0 || server.isReplica()) {
        return {};
    }
    // From 7.0 it grows as writes come, and before that it has its whole size from the start.
    const double bytes = std::fmax(server.field("mem_replication_backlog"), server.field("repl_backlog_histlen"));
    const bool crowds = server.isFull() && bytes >= server.limit() / 20;
    if (!(bytes >= kBytesThatMatter) && !crowds) {
        return {};
    }
    Finding finding{.id = "idle-backlog",
                    .title = Sentence("A replication backlog that no replica uses takes {}", fact::bytes("", bytes)),
                    .harm = Harm::Waste,
                    .severity = crowds ? Severity::Warning : severityOfWaste(bytes, server.memory.used),
                    .basis = Basis::Measured,
                    .bytes = bytes};
    finding.evidence.say(
        "No replica is connected. A backlog starts with the first replica, or with a snapshot such as "
        "redis-cli --rdb takes. It stays for repl-backlog-ttl after that, which is an hour by default, "
        "or for ever if that is 0.");
    weighAgainstLimit(finding, server);
    finding.remedies = {
        {.words = "If no replica is about to come back, set repl-backlog-ttl to 1, which frees the backlog within two "
                  "seconds, and then set it to what it was. A replica that does come back then needs a full sync",
         .script = directiveCommands(server.settings, std::array{Assignment{"repl-backlog-ttl", "1"}}),
         .frees = bytes,
         .title = "Free the replication backlog"}};
    return {finding};
}

} // namespace ttlscope
