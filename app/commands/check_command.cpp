#include "app/commands/address.h"
#include "app/commands/census_json.h"
#include "app/commands/commands.h"
#include "app/commands/inputs.h"
#include "app/commands/lane_runs.h"
#include "app/commands/reports.h"
#include "app/terminal/signals.h"
#include "engine/advice/assessment/account_table.h"
#include "engine/advice/assessment/overview.h"
#include "engine/advice/findings/wording.h"
#include "engine/base/fail.h"
#include "engine/base/text.h"

#include <set>

namespace ttlscope {
namespace {

constexpr int kCheckFailed = 3;
/// So many findings are given in full, and the others by their titles, so that all fits on one screen.
constexpr std::size_t kFindingsInFull = 3;
constexpr std::size_t kSampledFamiliesShown = 5;

Severity severityNamed(std::string_view name) {
    for (const Severity severity : {Severity::Warning, Severity::Critical}) {
        if (sameWord(name, nameOf(severity))) {
            return severity;
        }
    }
    fail("--fail-on: found {}, expected warning or critical", excerpt(name));
}

std::string checkedTitle(const Finding& finding) {
    constexpr std::array<std::string_view, 3> kLabels{"Note", "WARNING", "CRITICAL"};
    const bool allClear = finding.id == "healthy";
    return fmt::format("{}: {} ({}).\n", allClear ? "OK" : kLabels.at(static_cast<std::size_t>(finding.severity)),
                       titleOf(finding), nameOf(finding.basis));
}

std::string checkText(const Assessment& assessment) {
    const Findings& findings = assessment.findings;
    std::string text = subjectOf(assessment) + "\n" + conclusionsText(assessment) + "\n";
    if (const Finding* verdict = assessment.verdict(); verdict != nullptr) {
        text += checkedTitle(*verdict) + findingText(*verdict, assessment.settings()) + "\n";
    }
    if (!assessment.nodes.empty()) {
        text += tableText(nodesTable(assessment)) + wrapped(nodesCaveat(assessment), "") + "\n";
    }
    const std::string caveat = accountCaveat(assessment.memory);
    text += tableText(accountTable(assessment.memory)) + (caveat.empty() ? "" : wrapped(caveat, ""));
    if (assessment.census && assessment.census->isSample()) {
        text += "\n" + tableText(CensusReport(*assessment.census).families(kSampledFamiliesShown));
    }
    const bool toldOfJobs = std::ranges::count(findings, "stalled-queue", &Finding::id) > 0;
    for (const Jobs& jobs : assessment.census && !toldOfJobs ? assessment.census->jobs : std::vector<Jobs>()) {
        text += "\n" + wrapped(jobsInWords(jobs).words(), "");
    }
    text += forecastText(assessment);
    bool brief = false;
    for (std::size_t i = 1; i < findings.size(); ++i) {
        const bool inFull =
            i < kFindingsInFull && findings[i].severity > Severity::Note && !repeatsALeak(findings[i], assessment);
        text += (brief ? "" : "\n") + checkedTitle(findings[i]) +
                (inFull ? findingText(findings[i], assessment.settings()) : "");
        brief = !inFull;
    }
    return text + (brief ? "Add --json, or write a report, to see the evidence for each finding.\n" : "");
}

Json nodesJson(const Assessment& assessment) {
    Json all = Json::array();
    for (const NodeResult& node : assessment.nodes) {
        const Finding* verdict = node.findings.empty() ? nullptr : &node.findings.front();
        all.push_back({{"name", node.name},
                       {"error", node.silence.empty() ? Json() : Json(node.silence)},
                       {"keys", numberJson(node.room.keys)},
                       {"used", numberJson(node.room.used)},
                       {"maxmemory", numberJson(node.room.limit)},
                       {"verdict", verdict != nullptr ? Json(verdict->id) : Json()},
                       {"severity", verdict != nullptr ? Json(nameOf(verdict->severity)) : Json()}});
    }
    return all;
}

Json checkJson(const Assessment& assessment) {
    Json json{{"server", subjectOf(assessment)},
              {"severity", nameOf(assessment.worst())},
              {"findings", findingsJson(assessment)},
              {"memory", memoryJson(assessment.memory)},
              {"memory_note", accountCaveat(assessment.memory)},
              {"full_in_s", numberJson(std::round(assessment.fullInSeconds.value_or(std::nan(""))))}};
    json["forecast"] = forecastJson(assessment);
    json["families"] = assessment.census ? familiesJson(*assessment.census) : Json::array();
    json["jobs"] = assessment.census ? jobsJson(*assessment.census) : Json::array();
    json["taken_for"] = conclusionsJson(assessment);
    json["nodes"] = nodesJson(assessment);
    json["partial"] = assessment.evidence && !assessment.evidence->silentNodes.empty();
    return json;
}

/// In the text format that node_exporter's textfile collector reads.
std::string prometheusText(const Assessment& assessment) {
    std::string text;
    const auto gauge = [&](std::string_view name, std::string_view help) {
        text += fmt::format("# HELP ttlscope_{0} {1}\n# TYPE ttlscope_{0} gauge\n", name, help);
    };
    const auto sample = [&](std::string_view name, const std::string& labels, double value) {
        text += std::isnan(value) ? ""
                                  : fmt::format("ttlscope_{}{} {}\n", name, labels.empty() ? "" : "{" + labels + "}",
                                                exactNumber(std::round(value)));
    };
    gauge("severity", "The worst finding: 0 for a note or none, 1 for a warning, 2 for critical.");
    sample("severity", "", static_cast<double>(assessment.worst()));
    gauge("finding", "1 for each finding.");
    std::set<std::string_view> written;
    for (const Finding& finding : assessment.findings) {
        if (written.insert(finding.id).second) {
            sample("finding",
                   fmt::format(R"(id="{}",severity="{}",basis="{}")", finding.id, nameOf(finding.severity),
                               nameOf(finding.basis)),
                   1);
        }
    }
    gauge("memory_bytes",
          "Where the memory is. The parts add up to the resident memory, or to the used memory if that is unknown.");
    for (const MemoryPart& part : memoryParts()) {
        sample("memory_bytes", fmt::format(R"(part="{}")", part.name), assessment.memory.*part.bytes);
    }
    gauge("full_in_seconds", "The time until maxmemory is reached. It is absent if that is not expected.");
    sample("full_in_seconds", "", assessment.fullInSeconds.value_or(std::nan("")));
    return text;
}

Assessment assessmentOf(Imported& input) {
    if (!input.hasWorkload) {
        Assessment measured = assessEvidence(input.facts, input.scenario.settings);
        findQuickRemedies(measured, terminalProgress("trying remedies"));
        stopIfInterrupted();
        return measured;
    }
    Scenario& scenario = input.scenario;
    scenario.pin(Assignment::of("clock", Settings::kDefault));
    const auto traceCopy = makeRepeatable(scenario);
    const auto records = runLanes(scenario, std::array{Lane()}, terminalProgress("running the model"));
    stopIfInterrupted();
    Assessment assessment = assessRun(scenario, records.value().front(), input.facts);
    addRemedies(assessment, false, "ttlscope run --remedies tries them");
    return assessment;
}

} // namespace

int checkCommand(const Arguments& arguments) {
    const auto failsOn = arguments.failOn ? std::optional(severityNamed(*arguments.failOn)) : std::nullopt;
    Outputs outputs(arguments, nullptr, arguments.prometheus);
    Imported input = inputOf(arguments, false);
    catchInterrupts();
    const Assessment assessment = assessmentOf(input);
    outputs.own.write(prometheusText(assessment));
    outputs.own.commit();
    if (arguments.json) {
        printJson(checkJson(assessment));
    } else if (outputs.wantsSummary()) {
        printOut(checkText(assessment));
        if (!assessment.census && hasAddress(arguments.scenario, arguments)) {
            printOut(
                "\n" +
                wrapped("No key was read. --scan would show which families of keys take the memory, with their TTLs "
                        "and the largest keys, and does not fork. --sample 5000 would estimate that in a second.",
                        ""));
        }
    }
    return failsOn && assessment.worst() >= *failsOn ? kCheckFailed : 0;
}

} // namespace ttlscope
