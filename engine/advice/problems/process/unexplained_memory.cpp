// The keys that were counted, the tables and the buffers do not add up to used_memory.
#include "engine/advice/findings/room.h"

namespace ttlscope {

Findings unexplainedMemory(const ServerState& server) {
    // Without INFO the buffers are unknown, and the keys' sizes are only worked out, so a gigabyte may be their error.
    const double bytes = server.memory.unexplained;
    if (!matters(bytes, server.memory.used / 4) || (server.info == nullptr && bytes < server.memory.used / 4)) {
        return {};
    }
    const bool crowds = server.fill() >= kNearlyFull && bytes >= server.memory.used / 4;
    Finding finding{.id = "unexplained-memory",
                    .title =
                        Sentence("{} of the memory in use is in nothing that ttlscope can see", fact::bytes("", bytes)),
                    .harm = crowds ? Harm::Waste : Harm::Delay,
                    .severity = hasMemoryToSpare(server) ? Severity::Note : Severity::Warning,
                    .basis = Basis::Measured,
                    .bytes = bytes,
                    .takesTheRoom = crowds};
    finding.evidence.say("The server uses {}. {} leave {} of that unexplained.",
                         fact::bytes("used", server.memory.used),
                         server.census == nullptr ? "Its data, its hash tables and the buffers that INFO shows"
                         : server.info == nullptr ? "The keys that were counted and the hash tables"
                                                  : "The keys that were counted, the hash tables and the buffers",
                         fact::bytes("unexplained", bytes));
    const std::string modules = modulesOf(server);
    if (!modules.empty()) {
        finding.evidence.say("A likely cause is a module, whose indexes and data are larger in memory than in a "
                             "snapshot. The server has loaded {}.",
                             modules);
        finding.remedies = {{.words = "See how the modules and the server account for their memory",
                             .script = "INFO MODULES\nMEMORY STATS\n"}};
    } else if (server.census == nullptr || server.info == nullptr) {
        finding.evidence.say("The usual causes are the buffers of clients and replicas, and modules.");
        finding.remedies = {{.words = server.info == nullptr
                                          ? "Add INFO ALL and CLIENT LIST, taken at the same time as a snapshot"
                                          : "Give the output of CLIENT LIST to ttlscope check, together with INFO ALL",
                             .script = "INFO ALL\nCLIENT LIST\n"}};
    } else if (server.census->isSample()) {
        finding.evidence.say("{}", server.census->isScan() || server.census->files.front().unseenKeys > 0
                                       ? "The likely cause is dead keys, which SCAN does not show."
                                       : "The likely cause is a few very large keys that the sample missed.");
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
