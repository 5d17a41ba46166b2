// The server is at its limit, and has nothing that it may evict.
#include "engine/advice/findings/measures.h"
#include "engine/advice/findings/modelled/signs.h"
#include "engine/simulation/coarse/outlook.h"

namespace ttlscope {
namespace {

double refusedWritesIn(const Case& run) {
    return run.changed ? run.sinceChange.gain(&Sample::rejectedWrites) : run.summary.refusedWrites();
}

constexpr Measure kRefusals{"refused writes", refusedWritesIn, roundedCount, 0, 0, 0};

} // namespace

Findings refusedWrites(const Case& run) {
    const double refused = refusedWritesIn(run);
    if (refused == 0) {
        return {};
    }
    const PolicyInfo& policy = run.settings.policy();
    const Sample& first = run.summary.first;
    const Sample& last = run.summary.last;
    const bool lacksTtls = policy.among == PolicyInfo::Among::VolatileKeys;
    Finding finding{.id = lacksTtls ? "no-volatile-keys" : "refused-writes",
                    .title = Sentence("Writes {} refused{}", fact::text(limitIsAhead(run) ? "will be" : "are"),
                                      fact::text(lacksTtls ? ", because no key with a TTL is left to evict" : "")),
                    .harm = Harm::RefusedWrites,
                    .severity = Severity::Critical,
                    .measure = &kRefusals,
                    .ideas = run.remedies().evictMore().harderWork().moreMemory().all()};
    const Fact cause = fact::text(policy.evicts ? "" : ", because the policy is noeviction");
    if (limitIsAhead(run)) {
        finding.evidence.say("Within {}, {} writes will be refused at the limit{}.",
                             fact::wait("run_s", inSeconds(last.time)), fact::count("refused_writes", refused), cause);
    } else {
        finding.evidence.say("{} writes were refused at the limit{}.", fact::count("refused_writes", refused), cause);
    }
    // In a run over days, filling-up has the date, the cause and the remedies that last.
    if (limitIsAhead(run) && run.record.coarse && courseIsKnown(run) && run.outlook != nullptr &&
        run.outlook->fullAt > 0 && run.summary.outline[1].peakUsedBytes < kFullShare * last.maxMemory) {
        finding.title = Sentence("Once the server is full, it will refuse writes");
        finding.severity = Severity::Note;
    }
    if (first.usedBytes * kFullShare > first.maxMemory) {
        finding.evidence.say("The server already uses {}, and maxmemory is {}.", fact::bytes("used", first.usedBytes),
                             fact::bytes("maxmemory", first.maxMemory));
    }
    if (lacksTtls) {
        finding.evidence.say("{} may evict only keys with a TTL, and {} of the {} keys have one.",
                             fact::text(policy.name), fact::count("volatile_keys", last.volatileKeys),
                             fact::count("keys", last.keys));
    }
    return {finding};
}

} // namespace ttlscope
