// A few keys lack the TTL that the rest of their family has.

#include "engine/advice/findings/finding.h"
#include "engine/advice/problems/keys/permanent_families.h"
#include "engine/advice/remedies/losses.h"

namespace ttlscope {

Findings missingTtls(const ServerState& server) {
    const auto families = permanentFamilies(server, hasStrays);
    if (families.empty()) {
        return {};
    }
    Finding finding{.id = "missing-ttls",
                    .title = Sentence("Some keys lack the TTL that most of their family has"),
                    .harm = Harm::Waste,
                    .basis = Basis::Measured,
                    .family = families.front()->pattern,
                    .bytes = 0};
    for (const Family* family : families) {
        finding.bytes += family->permanent.bytes;
        finding.evidence.say("In {}, {} of {} keys have no TTL.", familyInWords(*family),
                             fact::count("keys_without_ttl", family->permanent.keys),
                             fact::count("keys", family->all().keys));
    }
    finding.evidence.say("There are two usual causes: a SET without EX removes the key's TTL, and a client can fail "
                         "between SET and EXPIRE.");
    finding.severity = server.evictsAnyKey() ? Severity::Note : severityOfWaste(finding.bytes, server.memory.used);
    finding.remedies = {
        {.words = "Write the value and its TTL in one command, with SET and EX. To keep a key's existing TTL, "
                  "use SET with KEEPTTL. The stored keys that lack a TTL each need an EXPIRE",
         .drops = finding.family}};
    return {finding};
}

} // namespace ttlscope
