// The keys that were counted, the tables and the buffers do not add up to used_memory.
#include "engine/advice/findings/measured/room.h"

namespace ttlscope {

Findings unexplainedMemory(const ServerState& server) {
    // Without INFO the buffers are unknown, and without keys all the rest is taken for them.
    if (server.info == nullptr || server.census == nullptr) {
        return {};
    }
    const double bytes = server.memory.other - std::fmax(server.field("used_memory_startup"), 0);
    if (!(bytes >= std::max(kBytesThatMatter, server.memory.used / 4))) {
        return {};
    }
    Finding finding{.id = "unexplained-memory",
                    .title =
                        Sentence("{} of the memory in use is in nothing that ttlscope can see", fact::bytes("", bytes)),
                    .harm = Harm::Delay,
                    .basis = Basis::Measured,
                    .bytes = bytes};
    finding.evidence.say("The server uses {}. The keys that were counted, the hash tables and the buffers leave {} of "
                         "that unexplained.",
                         fact::bytes("used", server.memory.used), fact::bytes("unexplained", bytes));
    if (server.census->isSample()) {
        finding.evidence.say("{}",
                             fact::text(server.census->isScan() || server.census->files.front().unseenKeys > 0
                                            ? "The likely cause is dead keys, which SCAN does not show."
                                            : "The likely cause is a few very large keys that the sample missed."));
        finding.remedies = {{server.census->isScan() ? "Take a snapshot, which counts dead keys too"
                                                     : "Read every key with --scan, or take a snapshot"}};
    } else {
        finding.evidence.say(
            "The usual causes are a module, whose data is larger in memory than in a snapshot; tracking "
            "for clients' caches; TTLs left from a time as a writable replica; or a snapshot and INFO "
            "that were taken at different times.");
        finding.remedies = {{.words =
                                 "Take a snapshot and INFO at the same time. If the gap stays, see which modules are "
                                 "loaded, and how the server itself accounts for its memory",
                             .script = "MODULE LIST\nMEMORY STATS\n"}};
    }
    return {finding};
}

} // namespace ttlscope
