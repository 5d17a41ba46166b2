// A consumer group remembers each delivery until it is acknowledged, even after the entry has left the stream.
#include "engine/advice/findings/room.h"
#include "engine/advice/remedies/losses.h"

namespace ttlscope {

Findings pendingEntries(const ServerState& server) {
    if (server.census == nullptr || server.census->families.empty()) {
        return {};
    }
    const Family& family = *std::ranges::max_element(server.census->families, {}, &Family::pendingBytes);
    const bool isMostOfIt = family.pendingBytes >= family.all().bytes / 2;
    const Severity severity = severityOfWaste(family.pendingBytes, server.memory.used);
    if (family.pendingBytes < kMegabyte || (!isMostOfIt && severity == Severity::Note)) {
        return {};
    }
    Finding finding{.id = "pending-entries",
                    .title = Sentence("Stream deliveries that were never acknowledged take {}",
                                      fact::bytes("", family.pendingBytes)),
                    .harm = Harm::Growth,
                    .severity = severity,
                    .basis = Basis::Measured,
                    .family = family.pattern,
                    .bytes = family.pendingBytes,
                    .explains = isMostOfIt ? std::vector{family.pattern} : std::vector<std::string>()};
    finding.evidence.say("{} holds {} entries, and its consumer groups have {} pending. A group keeps each delivery "
                         "until XACK, so trimming the stream frees none of them.",
                         familyInWords(family), fact::count("entries", family.all().elements),
                         fact::count("pending", family.pendingEntries));
    weighAgainstLimit(finding, server);
    finding.remedies = {
        {.words =
             "Find the group and the consumer with XINFO GROUPS and XPENDING. Have that consumer send XACK for each "
             "entry that it has handled. Have a live consumer take over the old ones with XAUTOCLAIM or XCLAIM, "
             "handle them, and acknowledge them",
         .frees = family.pendingBytes,
         .title = "Have the stream's consumers acknowledge their entries"}};
    return {finding};
}

} // namespace ttlscope
