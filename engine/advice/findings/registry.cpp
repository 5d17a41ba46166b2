#include "engine/advice/findings/case.h"
#include "engine/advice/findings/diagnosis.h"
#include "engine/evidence/account/server_state.h"

// A line for each check: the function, in its own file, and what it looks at. It is skipped when that is missing.
// Findings that rank equal keep this order.
// clang-format off
#define TTLSCOPE_CHECKS(CHECK) \
    CHECK(refusedWrites, Case) \
    CHECK(liveEvicted, Case) \
    CHECK(fillingUp, Case) \
    CHECK(overloaded, Case) \
    CHECK(evictionBurst, Case) \
    CHECK(massExpiry, Case) \
    CHECK(longCycles, Case) \
    CHECK(fallingBehind, Case) \
    CHECK(fieldBacklog, Case) \
    CHECK(scanInterference, Case) \
    CHECK(lingeringResidue, Case) \
    CHECK(pastBacklog, Case) \
    CHECK(lateRemoval, Case) \
    CHECK(sparseTable, Case) \
    CHECK(notModelled, Case) \
    CHECK(sourceMismatch, Scenario) \
    CHECK(hitsCollapse, Case) \
    CHECK(lastingKeysEvicted, Case) \
    CHECK(valuesCrowdTheLimit, Case) \
    CHECK(permanentKeysCrowd, Case) \
    CHECK(importMode, ServerState) \
    CHECK(failedSaves, ServerState) \
    CHECK(stalledQueues, Subject) \
    CHECK(pendingEntries, ServerState) \
    CHECK(mapCacheBacklog, ServerState) \
    CHECK(clientBuffers, ServerState) \
    CHECK(idleBacklog, ServerState) \
    CHECK(scriptCache, ServerState) \
    CHECK(machineMemory, ServerState) \
    CHECK(neverExpire, ServerState) \
    CHECK(missingTtls, ServerState) \
    CHECK(writesRefusedNow, ServerState) \
    CHECK(hitsFellNow, ServerState) \
    CHECK(jobsAtRisk, ServerState) \
    CHECK(slowCommands, ServerState) \
    CHECK(fragmentation, ServerState) \
    CHECK(largeKeys, ServerState) \
    CHECK(nearLimit, ServerState) \
    CHECK(wasFull, ServerState) \
    CHECK(unexplainedMemory, ServerState) \
    CHECK(oddTtls, ServerState) \
    CHECK(comingMassExpiry, Census) \
    CHECK(largeCollections, Census) \
    CHECK(fieldTtls, Census)
// clang-format on

namespace ttlscope {

#define TTLSCOPE_DECLARE_CHECK(function, Part) Findings function(const Part&);
TTLSCOPE_CHECKS(TTLSCOPE_DECLARE_CHECK)
#undef TTLSCOPE_DECLARE_CHECK

Findings runChecks(const Subject& subject) {
    std::optional<Case> run;
    if (subject.record != nullptr && subject.record->summary.outline.size() > 1) {
        run.emplace(*subject.scenario, *subject.record, subject.record->summary.changedAt, subject.server);
        run->outlook = subject.outlook;
    }
    const std::tuple<const Subject*, const Case*, const Scenario*, const ServerState*, const Census*> parts{
        &subject, run ? &*run : nullptr, subject.scenario, subject.server,
        subject.server != nullptr ? subject.server->census : nullptr};
    Findings all;
    const auto apply = [&]<class Part>(Findings (*check)(const Part&)) {
        if (const Part* part = std::get<const Part*>(parts); part != nullptr) {
            std::ranges::move(check(*part), std::back_inserter(all));
        }
    };
#define TTLSCOPE_APPLY_CHECK(function, Part) apply(function);
    TTLSCOPE_CHECKS(TTLSCOPE_APPLY_CHECK)
#undef TTLSCOPE_APPLY_CHECK
    return all;
}

} // namespace ttlscope
