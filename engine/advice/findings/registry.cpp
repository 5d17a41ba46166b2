#include "engine/advice/findings/case.h"
#include "engine/advice/findings/diagnosis.h"
#include "engine/evidence/account/server_state.h"

// A line for each check: the function, in its own file, what it looks at, and its area. It is skipped when
// what it looks at is missing.
// Findings that rank equal keep this order.
// clang-format off
#define TTLSCOPE_CHECKS(CHECK) \
    CHECK(refusedWrites, Subject, Room) \
    CHECK(liveEvicted, Case, Room) \
    CHECK(fillingUp, Case, Growth) \
    CHECK(overloaded, Case, Commands) \
    CHECK(evictionBurst, Case, Room) \
    CHECK(massExpiry, Case, Expiry) \
    CHECK(longCycles, Case, Expiry) \
    CHECK(fallingBehind, Case, Expiry) \
    CHECK(fieldBacklog, Subject, Expiry) \
    CHECK(scanInterference, Case, Expiry) \
    CHECK(lingeringResidue, Case, Expiry) \
    CHECK(pastBacklog, Case, Expiry) \
    CHECK(lateRemoval, Subject, Expiry) \
    CHECK(sparseTable, Case, Expiry) \
    CHECK(notModelled, Case, Model) \
    CHECK(sourceMismatch, Scenario, Model) \
    CHECK(jobsAtRisk, Subject, Room) \
    CHECK(hitsCollapse, Subject, Room) \
    CHECK(wrappedCounter, ServerState, Account) \
    CHECK(importMode, ServerState, Expiry) \
    CHECK(failedSaves, ServerState, Saves) \
    CHECK(stalledQueues, Subject, Queues) \
    CHECK(pendingEntries, ServerState, Queues) \
    CHECK(mapCacheBacklog, ServerState, Expiry) \
    CHECK(clientBuffers, ServerState, Clients) \
    CHECK(idleBacklog, ServerState, Replication) \
    CHECK(replicaLink, ServerState, Replication) \
    CHECK(replicaGap, ServerState, Replication) \
    CHECK(scriptCache, ServerState, Account) \
    CHECK(machineMemory, ServerState, Room) \
    CHECK(neverExpire, Subject, Keys) \
    CHECK(missingTtls, ServerState, Keys) \
    CHECK(slowCommands, ServerState, Commands) \
    CHECK(fragmentation, ServerState, Fragmentation) \
    CHECK(largeKeys, Subject, Keys) \
    CHECK(nearLimit, ServerState, Room) \
    CHECK(wasFull, ServerState, Room) \
    CHECK(unexplainedMemory, ServerState, Account) \
    CHECK(oddTtls, ServerState, Keys) \
    CHECK(comingMassExpiry, Census, Expiry) \
    CHECK(largeCollections, Census, Keys) \
    CHECK(fieldTtls, Census, Expiry)
// clang-format on

namespace ttlscope {

#define TTLSCOPE_DECLARE_CHECK(function, Part, area) Findings function(const Part&);
TTLSCOPE_CHECKS(TTLSCOPE_DECLARE_CHECK)
#undef TTLSCOPE_DECLARE_CHECK

Findings runChecks(const Subject& subject) {
    const std::tuple<const Subject*, const Case*, const Scenario*, const ServerState*, const Census*> parts{
        &subject, subject.run, subject.scenario, subject.server,
        subject.server != nullptr ? subject.server->census : nullptr};
    Findings all;
    const auto apply = [&]<class Part>(Findings (*check)(const Part&), Area area) {
        if (const Part* part = std::get<const Part*>(parts); part != nullptr) {
            for (Finding& finding : check(*part)) {
                finding.area = area;
                all.push_back(std::move(finding));
            }
        }
    };
#define TTLSCOPE_APPLY_CHECK(function, Part, area) apply(function, Area::area);
    TTLSCOPE_CHECKS(TTLSCOPE_APPLY_CHECK)
#undef TTLSCOPE_APPLY_CHECK
    return all;
}

} // namespace ttlscope
