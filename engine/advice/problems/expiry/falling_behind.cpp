// Keys expire faster than they are removed.
#include "engine/advice/findings/measures.h"
#include "engine/advice/findings/signs.h"

namespace ttlscope {
namespace {

/// Clean-up falls behind when residue gains this share of the keys that die, and its last quarter adds a fifth of that.
constexpr double kGrowthShareOfDeaths = 0.1;
constexpr double kLateShareOfGrowth = 0.2;
/// Less than this share of all deaths may be one tooth of the sawtooth that periodic runs leave.
constexpr double kSawtoothShare = 0.15;

} // namespace

bool isFallingBehind(const Case& run) {
    const double growth = run.recent.gain(&Sample::residueKeys);
    const bool steadily = run.recent.earlierHalf().gain(&Sample::residueKeys) > 0 &&
                          run.recent.laterHalf().gain(&Sample::residueKeys) > growth * kLateShareOfGrowth;
    // A cycle with a threshold lets residue grow up to it by design, and falls behind only when out of time.
    const bool byDesign = run.settings.applies("stale-threshold") && run.recent.gain(&Sample::cappedCycles) == 0;
    const bool pastSawtooth = run.summary.last.residueKeys > kSawtoothShare * run.summary.last.deaths;
    // Nor is one mass expiry a rate.
    const bool atOnce = run.recent.seconds() >= 3 && run.summary.mostDeathsAt > run.recent.rows.front().time &&
                        run.summary.mostDeaths > run.recent.gain(&Sample::deaths) / 2;
    return !atOnce && growth >= kKeysThatMatter && growth > kGrowthShareOfDeaths * run.recent.gain(&Sample::deaths) &&
           steadily && pastSawtooth && !byDesign;
}

Findings fallingBehind(const Case& run) {
    if (!isFallingBehind(run)) {
        return {};
    }
    Finding finding{.id = "falling-behind",
                    .title = Sentence("Keys expire faster than they are removed"),
                    .harm = Harm::Growth,
                    .severity = run.severityOfWaste(run.summary.last.residueBytes +
                                                    run.recent.rate(&Sample::residueBytes) * inSeconds(kDay)),
                    .bytes = run.summary.last.residueBytes,
                    .measure = &kDeadMemory,
                    .ideas = run.remedies().harderWork().all()};
    const double expiring = run.recent.rate(&Sample::deaths);
    const double removed = run.recent.rate(&Sample::expired);
    Fact removals = fact::number("removed_per_s", removed);
    if (removed < expiring / 100) {
        removals.format = [](double keys) { return std::string(keys > 0 ? "hardly any" : "none"); };
    }
    finding.evidence.say(
        "On average {}, {} keys expired each second and {} were removed, so the dead keys have grown to {}.",
        run.recent.span(), fact::number("expiring_per_s", expiring), removals,
        fact::count("dead_keys", run.summary.last.residueKeys));
    return {finding};
}

} // namespace ttlscope
