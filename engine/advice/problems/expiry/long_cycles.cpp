// Expiry cycles hold clients up.
#include "engine/advice/findings/measures.h"
#include "engine/advice/findings/signs.h"

namespace ttlscope {

Findings longCycles(const Case& run) {
    const double capped = run.judged.gain(&Sample::cappedCycles);
    const double pause = run.worstPauseMillis();
    if (capped == 0 && pause < kLongPauseMillis) {
        return {};
    }
    Remedies remedies = run.remedies().shorterCycles().smallerCollections();
    if (capped == 0) {
        Finding finding{.id = "long-pause",
                        .title = Sentence("One expiry cycle stalls the server"),
                        .harm = harmOfStall(pause),
                        .severity = severityOfStall(run, pause),
                        .measure = &kWorstPause,
                        .ideas =
                            (run.settings.strategy().product == nullptr ? remedies.newerRelease() : remedies).all()};
        finding.evidence.say("The longest cycle blocked requests for {}, and no time limit stopped it.",
                             fact::millis("worst_pause_ms", pause));
        return {finding};
    }
    Finding finding{.id = "capped-cycles",
                    .title = Sentence("Expiry cycles run out of time"),
                    .harm = harmOfStall(pause),
                    .severity = severityOfStall(run, pause),
                    .measure = &kWorstPause,
                    .ideas = remedies.all()};
    finding.evidence.say(
        "{} of {} cycles stopped at their time limit. The longest blocked requests for {}.",
        fact::count("capped_cycles", capped),
        fact::count("cycles", run.judged.gain(&Sample::slowCycles) + run.judged.gain(&Sample::fastCycles)),
        fact::millis("worst_pause_ms", pause));
    return {finding};
}

} // namespace ttlscope
