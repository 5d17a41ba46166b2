// Dead keys piled up for a while, and have since been removed.
#include "engine/advice/findings/measures.h"
#include "engine/advice/findings/signs.h"

namespace ttlscope {

Findings pastBacklog(const Case& run) {
    const double percent = run.judged.mean(&Sample::residuePercentArea);
    const bool explained = run.judged.gain(&Sample::cappedCycles) > 0 || isFallingBehind(run) || residueLingers(run);
    if (explained || percent < kHighResiduePercent || run.judged.mean(&Sample::residueKeysArea) < kKeysThatMatter) {
        return {};
    }
    Finding finding{.id = "past-backlog",
                    .title = Sentence("Dead keys piled up, and have since been removed"),
                    .harm = Harm::Delay,
                    .severity = run.severityOfWaste(0),
                    .bytes = run.judged.mean(&Sample::residueBytesArea),
                    .measure = &kMeanResidue,
                    .ideas = run.remedies().harderWork().all()};
    finding.evidence.say("On average {}, {} of the keys with a TTL were dead.", run.judged.span(),
                         fact::percent("dead_pct", percent));
    return {finding};
}

} // namespace ttlscope
