// What INFO shows of a server that has reached maxmemory.
#include "engine/advice/findings/finding.h"
#include "engine/advice/remedies/stakes.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

/// Two dumps show a collapse if the hit ratio between them is this far below that of the time before.
constexpr double kMeasuredFallPoints = 20;
/// One dump shows it if most reads miss, and evictions number this share of the misses.
constexpr double kEvictionsPerMiss = 0.1;
constexpr double kLeastMeasuredReads = 1000;

} // namespace

Findings writesRefusedNow(const ServerState& server) {
    if (!server.refusesWrites()) {
        return {};
    }
    const bool lacksTtls = server.settings.policy().evicts && !server.evictsAnyKey();
    Finding finding{.id = lacksTtls ? "no-volatile-keys" : "refused-writes",
                    .title = Sentence("Writes are refused{}",
                                      fact::text(lacksTtls ? ", because no key with a TTL is left to evict" : "")),
                    .harm = Harm::RefusedWrites,
                    .severity = Severity::Critical,
                    .basis = Basis::Measured};
    finding.evidence.say("The server uses {}, maxmemory is {}, and the policy {} has nothing that it may evict.",
                         fact::bytes("used", server.memory.used), fact::bytes("maxmemory", server.limit()),
                         fact::text(server.settings.policy().name));
    if (const double refused = server.field("errorstat_oom"); refused > 0) {
        finding.evidence.say("Commands refused with an OOM error since the server started: {}.",
                             fact::count("refused_since_start", refused));
    }
    // What a framework has finished with is the first thing to give up.
    const Stakes stakes(Scenario(), server.census);
    for (const Stake& stake : stakes.all()) {
        const auto cleanUp = stake.isProtected() && !stake.isMostlyFinished() ? std::nullopt : stake.cleanUp();
        if (cleanUp && stake.family->all().bytes >= server.memory.used / 4) {
            finding.remedies.push_back(*cleanUp);
        }
    }
    finding.remedies.push_back({std::string(server.settings.provider().moreMemory) +
                                (server.settings.provider().managed() ? "" : ", if the machine has the memory")});
    return {finding};
}

Findings hitsFellNow(const ServerState& server) {
    const double hits = server.gain("keyspace_hits");
    const double misses = server.gain("keyspace_misses");
    const double ratio = 100 * hits / (hits + misses);
    const double hitsBefore = server.field("keyspace_hits") - hits;
    const double before = 100 * hitsBefore / (hitsBefore + server.field("keyspace_misses") - misses);
    const bool fell = before - ratio >= kMeasuredFallPoints;
    if (!server.evictsKeys() || !(hits + misses >= kLeastMeasuredReads) ||
        server.gain("evicted_keys") < kEvictionsPerMiss * misses || !(fell || ratio < 50)) {
        return {};
    }
    Finding finding{.id = "hits-collapse",
                    .title = fell ? Sentence("Evictions push out keys that are in use")
                                  : Sentence("Most reads miss, while keys are being evicted"),
                    .harm = Harm::LostKeys,
                    .basis = fell ? Basis::Measured : Basis::Guessed};
    finding.evidence.say("Over {}, {} were evicted and {} of the reads hit.", fact::seconds("over_s", server.seconds()),
                         fact::keys("evicted", server.gain("evicted_keys")), fact::percent("hit_ratio_pct", ratio));
    if (fell) {
        finding.evidence.say("Before that, the hit ratio was {}.", fact::percent("hit_ratio_before_pct", before));
    } else {
        finding.evidence.say("INFO cannot show whether the reads that miss are for the keys that were evicted.");
    }
    finding.remedies = {{"Find out what has started to write so many keys. If those writes are intended, the cache "
                         "needs more memory, and ttlscope tune --min-hit-ratio says how much"}};
    return {finding};
}

} // namespace ttlscope
