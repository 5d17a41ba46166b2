// Eviction takes live keys, while dead ones hold the room.
#include "engine/advice/findings/measures.h"
#include "engine/advice/remedies/losses.h"

namespace ttlscope {
namespace {

/// Dead keys are to blame for evictions from this share of all keys.
constexpr double kDeadShareThatCrowds = 0.01;

} // namespace

Findings liveEvicted(const Case& run) {
    double evicted = 0;
    double deadKeys = 0;
    double deadBytes = 0;
    for (std::size_t i = 1; i < run.judged.rows.size(); ++i) {
        const Sample& row = run.judged.rows[i];
        if (row.residueKeys >= std::max(kKeysThatMatter, kDeadShareThatCrowds * row.keys)) {
            const double count = row.evictedLive - run.judged.rows[i - 1].evictedLive;
            evicted += count;
            deadKeys += count * row.residueKeys;
            deadBytes += count * row.residueBytes;
        }
    }
    if (evicted == 0) {
        return {};
    }
    Finding finding{
        .id = "live-evicted",
        .title = Sentence("Live keys are evicted while dead ones stay"),
        .harm = Harm::LostKeys,
        .severity = run.severityOfWaste(deadBytes / evicted),
        .bytes = deadBytes / evicted,
        .measure = &kLiveEvictions,
        .ideas =
            run.remedies().harderWork().set({Assignment::of("maxmemory-policy", "volatile-ttl")}).moreMemory().all()};
    finding.evidence.say("{} live keys were evicted while about {} dead keys held {}. The eviction policy does not "
                         "look for dead keys first.",
                         fact::count("evicted_live", evicted), fact::count("dead_keys", deadKeys / evicted),
                         fact::bytes("dead_bytes", finding.bytes));
    finding.evidence.say(whoIsEvicted(run.record));
    return {finding};
}

} // namespace ttlscope
