#include "engine/advice/findings/diagnosis.h"

#include "engine/advice/findings/case.h"
#include "engine/advice/remedies/gate.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

/// A problem that was both measured and modelled is one finding. It has the measured evidence, and the model's
/// remedies. If it is the model that makes it severe, it is called modelled.
void mergeTwins(Findings& findings) {
    for (auto twin = findings.begin(); twin != findings.end();) {
        const auto measured = std::ranges::find_if(
            findings, [&](const Finding& one) { return one.id == twin->id && one.basis != Basis::Modelled; });
        if (twin->basis != Basis::Modelled || measured == findings.end()) {
            ++twin;
            continue;
        }
        if (twin->severity > measured->severity) {
            std::tie(measured->title, measured->severity, measured->harm, measured->basis) =
                std::tie(twin->title, twin->severity, twin->harm, twin->basis);
            measured->family = twin->family.empty() ? measured->family : twin->family;
            measured->remedies = twin->remedies.empty() ? measured->remedies : twin->remedies;
        }
        measured->evidence.say("In the model:");
        measured->evidence.say(twin->evidence);
        measured->takesTheRoom = measured->takesTheRoom || twin->takesTheRoom;
        measured->measure = twin->measure;
        measured->ideas = twin->ideas;
        twin = findings.erase(twin);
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
                            fact::text(scenario.origin.value_or(Origin()).source()));
        if (std::ranges::count(findings, Harm::Misleads, &Finding::harm) > 0) {
            first->evidence.say(
                "The model does not reproduce this server in every figure, so take it as a rough guide.");
        }
    }
}

} // namespace

/// Harm that is happening comes first, then harm that is coming, then megabytes. Among equals, a cause goes before
/// its symptoms, and what was measured before what was modelled.
Findings diagnose(const Subject& subject) {
    Findings findings = runChecks(subject);
    // A history alone shows no TTLs. Its model's are made up, and so would be all that it says about expiry.
    if (subject.server != nullptr && subject.server->info == nullptr && subject.server->census == nullptr) {
        std::erase_if(findings, [](const Finding& one) {
            return one.basis == Basis::Modelled && one.measure != nullptr && one.harm > Harm::LostKeys;
        });
    }
    std::ranges::stable_sort(findings, std::greater(), &Finding::severity);
    qualify(findings, *subject.scenario);
    mergeTwins(findings);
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
