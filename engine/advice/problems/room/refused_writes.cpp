// The server is at its limit, and has nothing that it may evict.
#include "engine/advice/findings/diagnosis.h"
#include "engine/advice/findings/signs.h"
#include "engine/advice/remedies/stakes.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

double refusedWritesIn(const Case& run) {
    return run.changed ? run.sinceChange.gain(&Sample::rejectedWrites) : run.summary.refusedWrites();
}

constexpr Measure kRefusals{"refused writes", refusedWritesIn, roundedCount, 0, 0, 0};

Findings writesRefusedInRun(const Case& run) {
    const double refused = refusedWritesIn(run);
    // Of a real server that still has room, filling-up tells when that ends, and what follows.
    if (refused == 0 || limitIsAhead(run) || !run.knows("maxmemory-policy")) {
        return {};
    }
    const PolicyInfo& policy = run.settings.policy();
    const Sample& first = run.summary.first;
    const Sample& last = run.summary.last;
    const bool lacksTtls = policy.among == PolicyInfo::Among::VolatileKeys;
    const bool isToCome = run.server != nullptr && !run.server->refusesWrites();
    Finding finding{
        .id = lacksTtls ? "no-volatile-keys" : "refused-writes",
        .title = Sentence(
            "Writes {} refused{}", isToCome ? "will be" : "are",
            lacksTtls ? fmt::format(", {} no key with a TTL is left to evict", isToCome ? "once" : "because") : ""),
        .harm = Harm::RefusedWrites,
        .severity = Severity::Critical,
        .measure = &kRefusals,
        .ideas = run.remedies().evictMore().harderWork().moreMemory().all()};
    const Fact cause = fact::text(policy.evicts ? "" : ", because the policy is noeviction");
    if (isToCome) {
        finding.evidence.say("This is the server after {} more of the same traffic:",
                             fact::wait("", inSeconds(last.time)));
    }
    finding.evidence.say("{} writes were refused at the limit{}.", fact::count("refused_writes", refused), cause);
    if (first.usedBytes * kFullShare > first.maxMemory) {
        finding.evidence.say("The server already uses {}, and maxmemory is {}.", fact::bytes("used", first.usedBytes),
                             fact::bytes("maxmemory", first.maxMemory));
    }
    if (lacksTtls) {
        finding.evidence.say("{} may evict only keys with a TTL, and {} of the {} keys have one.", policy.name,
                             fact::count("volatile_keys", last.volatileKeys), fact::count("keys", last.keys));
    }
    return {finding};
}

Findings writesRefusedNow(const ServerState& server) {
    if (!server.refusesWrites()) {
        return {};
    }
    const bool lacksTtls = server.sparesPermanentKeys() && server.policy->evicts;
    Finding finding{
        .id = lacksTtls ? "no-volatile-keys" : "refused-writes",
        .title = Sentence("Writes are refused{}", lacksTtls ? ", because no key with a TTL is left to evict" : ""),
        .harm = Harm::RefusedWrites,
        .severity = Severity::Critical,
        .basis = Basis::Measured};
    finding.evidence.say("The server uses {}, {}maxmemory is {}{}.", fact::bytes("used", server.memory.used),
                         server.policy != nullptr ? "" : "and ", fact::bytes("maxmemory", server.limit()),
                         server.policy != nullptr
                             ? fmt::format(", and the policy {} has nothing that it may evict", server.policy->name)
                             : "");
    if (const double refused = server.field("errorstat_oom"); refused > 0) {
        finding.evidence.say("Commands refused with an OOM error so far: {}.",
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

} // namespace

Findings refusedWrites(const Subject& subject) { return combined(subject, writesRefusedNow, writesRefusedInRun); }

} // namespace ttlscope
