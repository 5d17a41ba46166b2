// Eviction pushes out keys that are in use, so reads that used to hit now miss.
#include "engine/advice/findings/diagnosis.h"
#include "engine/advice/findings/measures.h"
#include "engine/advice/findings/signs.h"
#include "engine/advice/remedies/losses.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

/// The run is cut into this many stretches, each of which needs this many reads for its hit ratio to mean anything.
constexpr std::size_t kHitStretches = 20;
constexpr double kLeastReads = 200;
/// A fall of this many points sends a cache's database several times its usual load.
constexpr double kCollapsePoints = 20;

struct Fall {
    double from = 0;
    double to = 0;
    Time at{};
};

/// The furthest that the hit ratio falls below its earlier best, once live keys have been evicted.
Fall furthestFall(const Case& run) {
    const std::span<const Sample> rows = run.sinceChange.rows;
    const std::size_t step = std::max<std::size_t>(1, rows.size() / kHitStretches);
    Fall worst;
    double best = 0;
    double evictedAtBest = 0;
    for (std::size_t first = 0; first + step < rows.size(); first += step) {
        const Period part{rows.subspan(first, step + 1)};
        const double reads = part.gain(&Sample::hits) + part.gain(&Sample::misses);
        if (reads < kLeastReads * static_cast<double>(run.record.reduction)) {
            continue;
        }
        const double ratio = 100 * part.gain(&Sample::hits) / reads;
        // Each miss that the fall adds must have an eviction to explain it, or the cause is expiry or a change of load.
        const bool explained = part.rows.back().evictedLive - evictedAtBest >= (best - ratio) / 100 * reads / 2;
        if (ratio > best) {
            best = ratio;
            evictedAtBest = part.rows.front().evictedLive;
        } else if (explained && best - ratio > worst.from - worst.to) {
            worst = {best, ratio, part.rows.back().time};
        }
    }
    return worst;
}

/// The points by which the model's hit ratio was below the real server's, under that server's own settings. So much
/// of a fall is the model's error.
double modelsShortfall(const Scenario& scenario) {
    const Origin origin = scenario.origin.value_or(Origin());
    const auto reading = std::ranges::find(origin.checks, OriginFigure::HitRatio, &Origin::Reading::figure);
    return reading == origin.checks.end() ? 0 : std::max(0.0, reading->server - reading->model);
}

Findings hitsFallInRun(const Case& run) {
    const Fall fall = furthestFall(run);
    if (fall.from - fall.to - modelsShortfall(run.scenario) < kCollapsePoints) {
        return {};
    }
    const bool anyKey = run.settings.policy().among == PolicyInfo::Among::AllKeys;
    Finding finding{.id = "hits-collapse",
                    .title = Sentence("Evictions {}push out keys that are in use", limitIsAhead(run) ? "will " : ""),
                    .harm = Harm::LostKeys,
                    .measure = &kMissedReads,
                    .ideas = run.remedies()
                                 .set({Assignment::of("maxmemory-policy", anyKey ? "allkeys-lfu" : "volatile-lfu")})
                                 .moreMemory()
                                 .all()};
    finding.evidence.say("The hit ratio falls from {} to {}, at its worst in the stretch that ends {} into the run.",
                         fact::percent("hit_ratio_before_pct", fall.from), fact::percent("hit_ratio_pct", fall.to),
                         fact::seconds("at_s", inSeconds(fall.at)));
    finding.evidence.say(whoIsEvicted(run.record));
    return {finding};
}

/// Two dumps show a collapse if the hit ratio between them is this far below that of the time before.
constexpr double kMeasuredFallPoints = 20;
/// One dump shows it if most reads miss, and evictions number this share of the misses.
constexpr double kEvictionsPerMiss = 0.1;
constexpr double kLeastMeasuredReads = 1000;

Findings hitsFellNow(const ServerState& server) {
    // Too few reads between two dumps do not show that it is over.
    const bool isRecent = server.gain("keyspace_hits") + server.gain("keyspace_misses") >= kLeastMeasuredReads;
    const auto count = [&](std::string_view counter) {
        return isRecent ? server.gain(counter) : server.field(counter);
    };
    const double hits = count("keyspace_hits");
    const double misses = count("keyspace_misses");
    const double ratio = 100 * hits / (hits + misses);
    const double hitsBefore = server.field("keyspace_hits") - hits;
    const double before = 100 * hitsBefore / (hitsBefore + server.field("keyspace_misses") - misses);
    const bool fell = before - ratio >= kMeasuredFallPoints;
    if (!server.evictsKeys() || !(hits + misses >= kLeastMeasuredReads) ||
        count("evicted_keys") < kEvictionsPerMiss * misses || !(fell || ratio < 50)) {
        return {};
    }
    Finding finding{.id = "hits-collapse",
                    .title = fell ? Sentence("Evictions push out keys that are in use")
                                  : Sentence("Most reads miss, while keys are being evicted"),
                    .harm = Harm::LostKeys,
                    .basis = fell ? Basis::Measured : Basis::Guessed};
    finding.evidence.say("Over {}, {} were evicted and {} of the reads hit.",
                         isRecent && server.seconds() > 0 ? fact::seconds("over_s", server.seconds())
                                                          : fact::text("the server's uptime"),
                         fact::keys("evicted", count("evicted_keys")), fact::percent("hit_ratio_pct", ratio));
    if (fell) {
        finding.evidence.say("Before that, the hit ratio was {}.", fact::percent("hit_ratio_before_pct", before));
    } else {
        finding.evidence.say("INFO cannot show whether the reads that miss are for the keys that were evicted.");
    }
    finding.remedies = {
        {"Find out what has started to write so many keys. If those writes are intended, the cache "
         "needs more memory, and ttlscope tune with the same files and --min-hit-ratio 90 says how much"}};
    return {finding};
}

} // namespace

Findings hitsCollapse(const Subject& subject) { return combined(subject, hitsFellNow, hitsFallInRun); }

} // namespace ttlscope
