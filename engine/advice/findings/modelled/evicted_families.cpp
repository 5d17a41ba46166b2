// What eviction does to each family in a run.
#include "engine/advice/findings/modelled/signs.h"
#include "engine/advice/remedies/losses.h"
#include "engine/simulation/coarse/outlook.h"

namespace ttlscope {
namespace {

/// A value of this share of the limit displaces a large part of the cache with each write.
constexpr double kCrowdingValueShare = 0.1;

} // namespace

/// Keys that are not a cache are evicted.
Findings lastingKeysEvicted(const Case& run) {
    const auto lost = std::ranges::find_if(run.record.families, [](const FamilyResult& family) {
        return family.evictedLive > 0 && lossMatters(family.pattern);
    });
    if (lost == run.record.families.end() || !run.isReal()) {
        return {};
    }
    Finding finding{
        .id = "jobs-at-risk",
        .title = Sentence("Keys that are not a cache {} evicted", fact::text(limitIsAhead(run) ? "will be" : "are")),
        .harm = Harm::LostKeys,
        .severity = Severity::Critical,
        .family = lost->pattern};
    finding.evidence.say(whoIsEvicted(run.record));
    finding.remedies = {{"Keep these keys on a server of their own that evicts nothing, or give this server so much "
                         "memory that it does not have to evict"}};
    return {finding};
}

/// One write is a large part of the limit, or more than all of it.
Findings valuesCrowdTheLimit(const Case& run) {
    const auto sizeOf = [&](const Stream& stream) {
        return stream.arrivals.rate > 0 ? meanBytesOfOne(stream, run.settings) : 0;
    };
    const auto largest = std::ranges::max_element(run.scenario.streams, {}, sizeOf);
    const double evicted = run.judged.gain(&Sample::evictedLive);
    if (evicted == 0 || largest == run.scenario.streams.end() ||
        !(sizeOf(*largest) >= std::max(kMegabyte, kCrowdingValueShare * run.summary.last.maxMemory))) {
        return {};
    }
    Finding finding{.id = "large-keys",
                    .title = Sentence("Values are too large for the memory limit"),
                    .harm = Harm::LostKeys,
                    .family = largest->pattern(),
                    .bytes = sizeOf(*largest)};
    finding.evidence.say("A key of {} takes {}, and maxmemory is {}, so {} live keys were evicted to make room.",
                         fact::text(finding.family), fact::bytes("key_bytes", finding.bytes),
                         fact::bytes("maxmemory", run.summary.last.maxMemory), fact::count("evicted_live", evicted));
    finding.remedies = {{"Store smaller values, or raise maxmemory until it holds all those that are in use"}};
    return {finding};
}

/// Keys without a TTL grow to the limit. Eviction makes room for them from those that have one, while any are left.
Findings permanentKeysCrowd(const Case& run) {
    const Sample& last = run.summary.last;
    const auto growth = [](const FamilyResult& family) {
        const bool grows = family.permanentKeys > family.keysAtStart;
        return grows ? static_cast<double>(family.permanentBytes) *
                           (1 - static_cast<double>(family.keysAtStart) / static_cast<double>(family.permanentKeys))
                     : 0;
    };
    const auto leak = std::ranges::max_element(run.record.families, {}, growth);
    const bool measuredGrowth = !run.isReal() || run.scenario.origin.value_or(Origin()).grows;
    const auto refusal = std::ranges::find_if(run.all.rows, [](const Sample& row) { return row.rejectedWrites > 0; });
    const bool refuses = refusal != run.all.rows.end();
    // In a lesson on eviction, the refusals are the point. Otherwise it is their cause that matters.
    const bool crowds = refuses ? asksWhatFillsMemory(run.scenario)
                                : run.settings.policy().among == PolicyInfo::Among::VolatileKeys &&
                                      run.judged.gain(&Sample::evictedLive) > 0;
    if (!crowds || !measuredGrowth || leak == run.record.families.end() || growth(*leak) == 0) {
        return {};
    }
    const double seconds = std::max(1.0, inSeconds(refuses ? refusal->time : last.time));
    const bool fullNow = run.summary.first.usedBytes >= kFullShare * last.maxMemory;
    double evictable = 0;
    double perSecond = 0;
    for (const FamilyResult& family : run.record.families) {
        evictable += static_cast<double>(family.bytes - family.permanentBytes);
        perSecond += growth(family) / seconds;
    }
    const double wait = seconds + (refuses ? 0 : evictable / perSecond);
    // After the first refusal these keys go on taking the room that others leave, so the run's end overstates the pace.
    if (refuses && run.outlook != nullptr && run.outlook->demand().growthPerDay > 0) {
        perSecond = run.outlook->demand().growthPerDay / inSeconds(kDay);
    }
    if (wait > inSeconds(kMonth)) {
        return {};
    }
    const bool hasFilled = refuses && !run.isReal();
    Finding finding{.id = "never-expire",
                    .title = hasFilled ? Sentence("Keys without a TTL have filled the server, so writes are refused")
                             : fullNow ? Sentence("Keys without a TTL are pushing out all the others")
                                       : Sentence("Keys without a TTL are about to fill the server"),
                    .harm = Harm::RefusedWrites,
                    .severity = hasFilled || wait < inSeconds(kDay) ? Severity::Critical : Severity::Warning,
                    .family = leak->pattern,
                    .bytes = static_cast<double>(leak->permanentBytes),
                    .takesTheRoom = true};
    finding.evidence.say(
        "Keys without a TTL grow by {} a minute, most of it in {}, and the policy {} never evicts them.",
        fact::bytes("bytes_per_minute", perSecond * 60), fact::text(familyInWords(leak->pattern, leak->database)),
        fact::text(run.settings.policy().name));
    if (hasFilled) {
        finding.evidence.say("The first write was refused about {} into the run.", fact::wait("refuses_after_s", wait));
    } else {
        finding.evidence.say("At that pace, writes are refused after about {}, when nothing is left to evict.",
                             fact::wait("refuses_after_s", wait));
    }
    finding.evidence.say(whoIsEvicted(run.record));
    finding.remedies = {giveTtl(leak->pattern)};
    return {finding};
}

} // namespace ttlscope
