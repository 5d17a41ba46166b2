// The verdict when nothing worse than a note was found.
#include "engine/advice/findings/areas.h"
#include "engine/advice/findings/case.h"
#include "engine/advice/findings/diagnosis.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

/// A shorter stretch, since the start or the last change, is no evidence of health.
constexpr Duration kLeastEvidence = 5s;
/// Nor is one whose last quarter has this many times the residue of the quarter before.
constexpr double kStillRising = 1.3;

/// Why the lack of any finding proves nothing; empty if it does.
Paragraph doubtOf(const Case& run) {
    const Sample& last = run.summary.last;
    const double lately = run.recent.laterHalf().mean(&Sample::residueKeysArea);
    Paragraph doubt;
    if (last.keys == 0 && last.requests == 0 && last.deaths == 0) {
        doubt.say("No key has been written or read so far.");
    } else if (run.sinceChange.seconds() < inSeconds(kLeastEvidence)) {
        doubt.say("The run has lasted only {}{}.", fact::seconds("run_s", run.sinceChange.seconds()),
                  run.changed ? " since the last change" : "");
    } else if (last.volatileFields > 0 && last.expiredFields == 0) {
        doubt.say("No hash field has been removed yet, so their expiry has not been seen. Run it for longer.");
    } else if (last.volatileKeys > 0 && last.deaths == 0 && last.evicted == 0) {
        doubt.say("By {}, none of the {} keys with a TTL had expired, so expiry was not seen. Run it for longer.",
                  fact::seconds("run_s", inSeconds(last.time)), fact::count("volatile_keys", last.volatileKeys));
    } else if ((last.residueKeys > 0 && last.expired + last.evicted == 0) ||
               (lately >= kKeysThatMatter &&
                lately > kStillRising * run.recent.earlierHalf().mean(&Sample::residueKeysArea))) {
        doubt.say("The number of dead keys is still rising, and has reached {}. Run it for longer.",
                  fact::count("dead_keys", last.residueKeys));
    }
    return doubt;
}

Finding cannotTell(Paragraph doubt) {
    return {.id = "inconclusive",
            .title = Sentence("This run cannot tell whether there is a problem"),
            .harm = Harm::Unknown,
            .severity = Severity::Note,
            .evidence = std::move(doubt)};
}

Finding healthyRun(const Case& run) {
    Finding finding{.id = "healthy",
                    .title = Sentence("This run is healthy{}", run.changed ? " since its last change" : ""),
                    .severity = Severity::Note};
    if (run.summary.last.deaths > 0) {
        finding.evidence.say("On average {}, {} of the keys with a TTL are dead. The worst pause is {}.",
                             run.judged.span(), fact::percent("dead_pct", run.judged.mean(&Sample::residuePercentArea)),
                             fact::millis("worst_pause_ms", run.worstPauseMillis()));
    } else if (run.summary.hasFields()) {
        finding.evidence.say("On average, {} of the hash fields with a TTL are dead.",
                             fact::percent("dead_fields_pct", run.judged.mean(&Sample::fieldResiduePercentArea)));
    } else if (run.summary.last.evicted > 0) {
        finding.evidence.say("The server has evicted {} to stay within its limit, and the hit ratio has not collapsed.",
                             fact::keys("evicted", run.summary.last.evicted));
    } else {
        finding.evidence.say("No key expired, and memory does not grow.");
    }
    finding.evidence.say("No write was refused.");
    if (run.summary.refusedWrites() > 0) {
        finding.evidence.say("Before the change, {} writes were refused.",
                             fact::count("refused_before", run.summary.refusedWrites()));
    }
    return finding;
}

/// A model of a real server that ends nearly empty has lost the load that it was to stand for.
bool hasDrained(const Case& run) {
    return run.isReal() && !run.scenario.hasWhatIfs() && run.summary.first.keys >= kKeysThatMatter &&
           run.summary.last.keys < run.summary.first.keys / 10;
}

} // namespace

std::optional<Finding> allClear(const Subject& subject, const Findings& notes) {
    const Case* run = subject.run;
    if (subject.server != nullptr) {
        if (Finding verdict = verdictOnServer(subject, notes);
            verdict.id != "healthy" || run == nullptr || !hasDrained(*run)) {
            return verdict;
        }
    }
    if (run == nullptr) {
        return std::nullopt;
    }
    Paragraph doubt;
    if (hasDrained(*run)) {
        doubt.say("The model's keys fall from {} to {}, because the input shows no new keys. An empty model says "
                  "nothing about the real server. {}",
                  fact::count("keys_before", run->summary.first.keys), fact::count("keys", run->summary.last.keys),
                  subject.server != nullptr && subject.server->earlier() != nullptr
                      ? "Check again when the server has run under its usual load for a whole TTL."
                      : "Two INFO dumps would show the new keys.");
    } else if (std::ranges::any_of(notes, [](const Finding& note) {
                   return note.harm == Harm::Unknown || note.harm == Harm::Misleads;
               })) {
        doubt.say("No problem was found, but the model leaves out part of the input, or does not match it.");
    } else {
        doubt = doubtOf(*run);
    }
    return doubt.empty() ? healthyRun(*run) : cannotTell(std::move(doubt));
}

} // namespace ttlscope
