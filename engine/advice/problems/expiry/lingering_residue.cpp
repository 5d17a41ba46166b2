// Dead keys do not pile up, but many of them wait for a long time.
#include "engine/advice/findings/measures.h"
#include "engine/advice/findings/signs.h"

namespace ttlscope {
namespace {

/// This much memory is noticeable, however small a share it is.
constexpr double kNoticeableResidueBytes = 100 << 20;
/// A backlog has cleared when less than this share of its mean is left.
constexpr double kClearedShare = 0.1;

/// With more capped cycles than this share, it is time and not the threshold that stops them.
constexpr double kOftenCappedShare = 0.05;

/// Little's law: the mean wait is the number that wait, over the rate at which they come.
double meanSecondsDead(const Period& period) {
    return period.mean(&Sample::residueKeysArea) * period.seconds() /
           std::max({1.0, period.gain(&Sample::deaths), period.gain(&Sample::expired)});
}

} // namespace

bool residueLingers(const Case& run) {
    const double percent = run.recent.mean(&Sample::residuePercentArea);
    const bool noticeable =
        percent >= kNoticeableResiduePercent || run.recent.mean(&Sample::residueBytesArea) >= kNoticeableResidueBytes;
    const bool lingers =
        (noticeable && meanSecondsDead(run.recent) >= inSeconds(kNoticeableWait)) || percent >= kHighResiduePercent;
    const bool stillThere = run.summary.last.residueKeys >=
                            std::max(kKeysThatMatter, kClearedShare * run.recent.mean(&Sample::residueKeysArea));
    const bool outOfTime =
        run.settings.applies("stale-threshold") &&
        run.recent.gain(&Sample::cappedCycles) > kOftenCappedShare * run.recent.gain(&Sample::slowCycles);
    return lingers && stillThere && !outOfTime && !isFallingBehind(run);
}

Findings lingeringResidue(const Case& run) {
    if (!residueLingers(run)) {
        return {};
    }
    const double percent = run.recent.mean(&Sample::residuePercentArea);
    Finding finding{.id = "lingering-residue",
                    .title = Sentence("Dead keys stay in memory for a long time"),
                    .harm = Harm::Waste,
                    .severity = run.severityOfWaste(run.recent.mean(&Sample::residueBytesArea)),
                    .bytes = run.recent.mean(&Sample::residueBytesArea),
                    .measure = &kDeadMemory,
                    .ideas = run.remedies().harderWork().ownDatabase().all()};
    finding.evidence.say("On average {}, {} of the keys with a TTL had expired but were still stored: {} in {}.",
                         run.recent.span(), fact::percent("dead_pct", percent),
                         fact::keys("dead_keys", run.recent.mean(&Sample::residueKeysArea)),
                         fact::bytes("dead_bytes", finding.bytes));
    if (run.settings.applies("stale-threshold")) {
        finding.id = "hidden-residue";
        finding.title = Sentence("Expiry cycles stop early, and leave dead keys in memory");
        finding.evidence.say(
            "The server checks {} keys at a time, and stops as soon as no more than {}% of them have expired.",
            run.settings.text("sample-size"), run.settings.text("stale-threshold"));
        if (run.recent.gain(&Sample::deaths) > 0) {
            finding.evidence.say("A dead key stays for about {}.",
                                 fact::seconds("dead_for_s", meanSecondsDead(run.recent)));
        }
    }
    return {finding};
}

} // namespace ttlscope
