#include "engine/advice/findings/diagnosis.h"

#include "engine/advice/findings/case.h"
#include "engine/advice/remedies/gate.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

/// Of a log, the problems that one of its dumps shows and the last does not, each at its worst.
Findings findingsOfThePast(const Subject& subject, const Findings& present) {
    const ServerState& now = *subject.server;
    const auto problemsIn = [&](const InfoDump& dump) {
        const ServerState then(now.node, dump, now.settings);
        Findings found = runChecks({.scenario = subject.scenario, .server = &then});
        std::erase_if(found, [](const Finding& one) { return one.severity == Severity::Note; });
        return found;
    };
    // What the last dump shows without a snapshot is no news, even if the snapshot has disproved it.
    Findings known = problemsIn(*now.info);
    std::ranges::copy_if(present, std::back_inserter(known),
                         [](const Finding& one) { return one.severity > Severity::Note; });
    Findings past;
    for (const InfoDump* dump = now.node.dumps.data(); dump != now.info; ++dump) {
        for (Finding& finding : problemsIn(*dump)) {
            const auto worst = std::ranges::find(past, finding.id, &Finding::id);
            if (std::ranges::count(known, finding.id, &Finding::id) > 0 ||
                (worst != past.end() && !(finding.bytes > worst->bytes))) {
                continue;
            }
            finding.title = Sentence("Earlier, but not now: {}", finding.title.words());
            finding.evidence.say("That was in INFO dump {} of {}, and the last no longer shows it.",
                                 fact::count("dump", static_cast<double>(dump - now.node.dumps.data() + 1)),
                                 fact::count("dumps", static_cast<double>(now.node.dumps.size())));
            finding.severity = Severity::Warning;
            finding.fullInSeconds = std::nan("");
            finding.takesTheRoom = false;
            for (Remedy& remedy : finding.remedies) {
                remedy.frees = Remedy().frees; // that memory is free again
            }
            (worst != past.end() ? *worst : past.emplace_back()) = std::move(finding);
        }
    }
    return past;
}

/// Takes out what a real server's model says beyond its evidence, and any gain beyond what the server holds.
void keepToEvidence(Findings& findings, const ServerState& server) {
    double soonest = HUGE_VAL;
    for (const Finding& one : findings) {
        soonest = std::fmin(soonest, one.fullInSeconds);
    }
    const bool hasPace = std::isfinite(soonest);
    const bool isTooBrief = !hasPace && std::ranges::any_of(findings, &Finding::isBeyondReach);
    // A history alone shows no TTLs. Its model's are made up, and so would be all that it says about expiry.
    const bool guessesTtls = server.info == nullptr && server.census == nullptr;
    std::erase_if(findings, [&](const Finding& one) {
        return (hasPace && one.isBeyondReach()) || (one.area == Area::Growth && one.fullInSeconds > soonest) ||
               (one.basis == Basis::Modelled && ((isTooBrief && one.area == Area::Room) ||
                                                 (guessesTtls && one.measure != nullptr && one.harm > Harm::LostKeys)));
    });
    const double held = std::fmax(server.memory.resident, server.memory.used + server.memory.lua);
    for (Finding& finding : findings) {
        finding.bytes = std::min(finding.bytes, held);
        for (Remedy& remedy : finding.remedies) {
            remedy.frees = std::min(remedy.frees, held);
        }
    }
}

/// A cause is as severe as its symptoms. It stands for those that would only say again that its keys are large.
void foldSymptoms(Findings& findings) {
    const auto causeOf = [&](const Finding& symptom) {
        const auto cause = std::ranges::find_if(
            findings, [&](const Finding& one) { return std::ranges::count(one.explains, symptom.family) > 0; });
        const bool isOfSize = symptom.id == "never-expire" || symptom.id == "large-keys" || symptom.id == "filling-up";
        return isOfSize && cause != findings.end() ? &*cause : nullptr;
    };
    Findings kept;
    for (const Finding& symptom : findings) {
        if (Finding* cause = causeOf(symptom); cause != nullptr && symptom.severity >= cause->severity) {
            // A larger problem of the same kind has its part in that too.
            for (Finding& one : findings) {
                if (&one == cause || (one.id == cause->id && one.bytes > cause->bytes)) {
                    one.severity = std::max(one.severity, symptom.severity);
                    one.harm = std::min(one.harm, symptom.harm);
                    one.takesTheRoom = one.takesTheRoom || symptom.takesTheRoom;
                }
            }
        }
    }
    std::ranges::copy_if(findings, std::back_inserter(kept),
                         [&](const Finding& one) { return causeOf(one) == nullptr || one.id == "filling-up"; });
    findings = std::move(kept);
}

/// A modelled finding about a real server is only as good as the model.
void qualify(Findings& findings, const Scenario& scenario) {
    const auto first = std::ranges::find_if(
        findings, [](const Finding& one) { return one.basis == Basis::Modelled && one.severity > Severity::Note; });
    if (first != findings.end() && scenario.estimated()) {
        first->evidence.say("This is a result of the model, whose traffic is estimated from {}.",
                            scenario.origin.value_or(Origin()).source());
        if (std::ranges::count(findings, Harm::Misleads, &Finding::harm) > 0) {
            first->evidence.say(
                "The model does not reproduce this server in every figure, so take it as a rough guide.");
        }
    }
}

} // namespace

Findings combined(const Subject& subject, Findings (*measure)(const ServerState&), Findings (*model)(const Case&)) {
    Findings measured = subject.server != nullptr ? measure(*subject.server) : Findings();
    Findings modelled = subject.run != nullptr ? model(*subject.run) : Findings();
    if (measured.empty() || modelled.empty()) {
        return measured.empty() ? modelled : measured;
    }
    Finding& finding = measured.front();
    const Finding& inModel = modelled.front();
    if (inModel.severity > finding.severity) {
        std::tie(finding.title, finding.severity, finding.harm, finding.basis) =
            std::tie(inModel.title, inModel.severity, inModel.harm, inModel.basis);
        finding.family = inModel.family.empty() ? finding.family : inModel.family;
        finding.remedies = inModel.remedies.empty() ? finding.remedies : inModel.remedies;
    }
    finding.evidence.say("In the model:");
    finding.evidence.say(inModel.evidence);
    finding.takesTheRoom = finding.takesTheRoom || inModel.takesTheRoom;
    finding.measure = inModel.measure;
    finding.ideas = inModel.ideas;
    return measured;
}

/// Harm that is happening comes first, then harm that is coming, then megabytes. Among equals, a cause goes before
/// its symptoms, and what was measured before what was modelled.
Findings diagnose(Subject subject) {
    std::optional<Case> run;
    if (subject.record != nullptr && subject.record->summary.outline.size() > 1) {
        run.emplace(*subject.scenario, *subject.record, subject.record->summary.changedAt, subject.server).forecast =
            subject.forecast;
    }
    subject.run = run ? &*run : nullptr;
    Findings findings = runChecks(subject);
    if (subject.server != nullptr) {
        keepToEvidence(findings, *subject.server);
    }
    if (subject.server != nullptr && subject.server->node.dumps.size() > 1) {
        std::ranges::move(findingsOfThePast(subject, findings), std::back_inserter(findings));
    }
    std::ranges::stable_sort(findings, std::greater(), &Finding::severity);
    qualify(findings, *subject.scenario);
    foldSymptoms(findings);
    const bool isReal = subject.server != nullptr || subject.scenario->estimated();
    std::ranges::stable_sort(findings, {}, [&](const Finding& one) {
        return std::tuple(-static_cast<int>(one.severity), one.harm, !one.takesTheRoom, one.basis == Basis::Modelled,
                          isReal ? -std::fmax(one.bytes, 0) : 0);
    });
    // A trifle is no reason to change a setting. Nor does a setting help while something else takes the room.
    bool hasCause = false;
    const bool causesCount = isReal || asksWhatFillsMemory(*subject.scenario);
    const bool isReplica = subject.server != nullptr && subject.server->isReplica();
    const Stakes stakes(*subject.scenario, subject.server != nullptr ? subject.server->census : nullptr,
                        subject.server != nullptr ? subject.server->info : nullptr);
    const Settings& settings = subject.record != nullptr ? subject.record->settings : subject.scenario->settings;
    for (Finding& finding : findings) {
        finding.remedies = throughGate(finding.remedies, stakes, settings);
        finding.ideas = throughGate(finding.ideas, stakes, settings);
        if (isReplica) { // it neither expires nor evicts keys, whatever its settings are
            std::erase_if(finding.remedies, [](const Remedy& one) { return !one.settings.empty(); });
        }
        if (finding.severity == Severity::Note || (hasCause && causesCount) || isReplica) {
            finding.measure = nullptr;
            finding.ideas.clear();
        }
        hasCause = hasCause || finding.takesTheRoom;
    }
    if (findings.empty() || findings.front().severity == Severity::Note) {
        if (auto verdict = allClear(subject, findings)) {
            findings.insert(findings.begin(), std::move(*verdict));
        }
    }
    return findings;
}

} // namespace ttlscope
