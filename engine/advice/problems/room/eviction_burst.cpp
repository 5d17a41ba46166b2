// One command, or a lower limit, makes the server evict many keys in a row.
#include "engine/advice/findings/measures.h"
#include "engine/advice/findings/signs.h"
#include "engine/advice/remedies/losses.h"

namespace ttlscope {
namespace {

/// A write evicts a few keys. This many at once take longer than a slice of eviction.
constexpr double kLeastBurst = 1000;
constexpr double kLeastBurstInModel = 100;

} // namespace

Findings evictionBurst(const Case& run) {
    // A change that lowers the limit starts its burst in the row of the change itself.
    const double keys =
        std::max(run.sinceChange.highest(&Sample::mostEvictedAtOnce), run.sinceChange.rows.front().mostEvictedAtOnce);
    if (keys < std::max(kLeastBurst, kLeastBurstInModel * static_cast<double>(run.record.reduction))) {
        return {};
    }
    const double wait = run.sinceChange.worstWaitMillis();
    const bool sliced = run.settings.applies("maxmemory-eviction-tenacity");
    Remedies remedies = run.remedies();
    if (run.settings.number("maxmemory-eviction-tenacity") > settingInfo("maxmemory-eviction-tenacity").fallback) {
        remedies.set(
            {Assignment::of("maxmemory-eviction-tenacity", settingInfo("maxmemory-eviction-tenacity").fallback)});
    }
    if (hasCollections(run.scenario)) {
        remedies.set({Assignment::of("lazyfree-lazy-eviction", "yes")});
    }
    Finding finding{.id = "eviction-burst",
                    .title = Sentence("Many keys are evicted at once"),
                    .harm = wait >= kOutageMillis ? Harm::Outage : Harm::LostKeys,
                    .measure = &kWorstWait,
                    .ideas = (sliced ? remedies : remedies.newerRelease()).all()};
    finding.evidence.say("{} keys were evicted in one burst.", fact::count("evicted", keys));
    finding.evidence.say(whoIsEvicted(run.record));
    if (wait > 0) {
        finding.evidence.say("A request waited up to {}.", fact::millis("worst_wait_ms", wait));
    }
    if (sliced) {
        finding.evidence.say("That happens when maxmemory is lowered, or when a large write or a growing hash table "
                             "takes the memory far over it.");
    } else {
        finding.evidence.say("This version evicts without a time limit, and lets a hash table double in size even when "
                             "the memory is at maxmemory.");
    }
    return {finding};
}

} // namespace ttlscope
