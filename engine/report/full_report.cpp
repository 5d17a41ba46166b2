#include "engine/report/full_report.h"

#include "engine/advice/answer/model_check.h"
#include "engine/advice/answer/overview.h"
#include "engine/advice/findings/wording.h"
#include "engine/base/quantities.h"
#include "engine/evidence/snapshot/growth_report.h"
#include "engine/report/first_page.h"

#include <fmt/format.h>
#include <ttlscope/run.h>

namespace ttlscope {
namespace {

bool isOfAServer(const Answer& answer) { return answer.evidence || answer.scenario.origin; }

bool isAboutTheLimit(const Answer& answer) { return answer.topic == Answer::Topic::MemoryLimit; }

/// Refusals count over the whole run wherever they stand, as they do in the findings.
std::string refusedIn(const Answer::Side& side) { return roundedCount(side.record.summary.refusedWrites()); }

TextRows tilesOf(const Answer& answer) {
    const Summary& before = answer.before->summary();
    const Summary after = answer.after ? answer.after->summary() : before;
    const auto change = [&](const char* caption, double Summary::* what, std::string (*format)(double)) {
        return std::vector<std::string>{caption, format(after.*what),
                                        answer.after ? "modelled; " + format(before.*what) + " without it"
                                                     : "modelled"};
    };
    TextRows tiles;
    if (isAboutTheLimit(answer)) {
        tiles.push_back(change(answer.after ? "Memory after" : "Memory", &Summary::meanUsedBytes, roundedBytes));
    } else {
        tiles.push_back({"In dead keys", roundedBytes(before.meanResidueBytes),
                         "modelled mean, of " + roundedBytes(before.meanUsedBytes)});
    }
    if (isAboutTheLimit(answer)) {
        tiles.push_back(change(answer.after ? "Hit ratio after" : "Hit ratio", &Summary::hitPercent, roundedPercent));
        tiles.push_back({answer.after ? "Refused after" : "Refused writes",
                         refusedIn(answer.after.value_or(*answer.before)),
                         answer.after ? "modelled; " + refusedIn(*answer.before) + " without it" : "modelled"});
    } else {
        tiles.push_back(answer.after ? change("After the change", &Summary::meanResidueBytes, roundedBytes)
                                     : change("Dead share", &Summary::meanResiduePercent, roundedPercent));
        tiles.push_back(change(answer.after ? "Cycle CPU after" : "Cycle CPU", &Summary::cpuPercent, roundedPercent));
    }
    return tiles;
}

FullReport::Section verdictOf(const Answer& answer) {
    FullReport::Section section{ReportPart::Summary, {}};
    if (const Finding* verdict = answer.verdict(); verdict != nullptr) {
        section.blocks = {wordsBlock(BlockKind::Verdict, titleWithBasisOf(*verdict) + "."),
                          wordsBlock(BlockKind::Text, evidenceOf(*verdict))};
    }
    if (!answer.whatIfs.empty()) {
        section.blocks.push_back(wordsBlock(BlockKind::Heading, whatIfInWords(answer)));
    }
    if (answer.evidence && !answer.isOfSeveralServers()) {
        const bool isTold = answer.verdict() != nullptr && answer.verdict()->isAllClear();
        if (!isTold) {
            section.blocks.push_back(wordsBlock(BlockKind::Note, answer.room.words()));
        }
        section.blocks.push_back(figureBlock(FullReport::Drawing::Areas));
    }
    if (!isOfAServer(answer)) {
        section.blocks.push_back({BlockKind::Tiles, {}, tilesOf(answer)});
    }
    return section;
}

FullReport::Section changeOf(const Answer& answer) {
    constexpr std::array kTitles{"The recommended change", "Nothing meets your limits. The nearest change",
                                 "Your change"};
    const auto& tuning = answer.tuning;
    const ProposedChange& change = answer.change;
    FullReport::Section section{ReportPart::Summary, kTitles.at(static_cast<std::size_t>(change.source))};
    const auto add = [&](BlockKind kind, const std::string& text) { section.blocks.push_back(wordsBlock(kind, text)); };
    if (tuning) {
        add(BlockKind::Text,
            "Your limits: " + tuning->goal.describe() + "." + (tuning->memory ? " " + tuning->memory->verdict() : ""));
    }
    if (!change.losses.empty()) {
        add(BlockKind::Text, "With this change, " + change.losses.words());
    }
    if (change.settings.empty()) {
        const std::string remedy = answer.verdict() != nullptr ? remedyOf(*answer.verdict()) : "";
        add(BlockKind::Text, tuning           ? "Keep the present settings."
                             : remedy.empty() ? "There is no reason to change a setting."
                                              : remedy);
        if (const std::string script = answer.verdict() != nullptr && !tuning ? scriptOf(*answer.verdict()) : "";
            !script.empty()) {
            add(BlockKind::Code, std::string(trimmed(script)));
        }
        return section;
    }
    if (change.refusesWrites) {
        add(BlockKind::Text,
            inWords(change.settings) + ". Writes are refused with it, so there are no lines to apply.");
        return section;
    }
    if (change.losesWork) {
        add(BlockKind::Text,
            inWords(change.settings) +
                ". Queues, or other keys that must be kept, could be lost with it, so there is nothing to apply.");
        return section;
    }
    if (!change.inApplication.empty()) {
        add(BlockKind::Text, change.inApplication.words());
    }
    if (!change.script.empty()) {
        add(BlockKind::Code, std::string(trimmed(change.script)));
    }
    if (!change.warning.empty()) {
        add(BlockKind::Heading, change.warning);
    }
    if (!change.lines.empty()) {
        add(BlockKind::Code,
            std::string(trimmed("# " + change.place + "\n" + change.lines +
                                (change.commands.empty() ? "" : "# On the running server\n" + change.commands))));
    }
    if (!change.onlyInModel.empty() && change.lines.empty()) {
        add(BlockKind::Text,
            inWords(change.onlyInModel) + ". That is no setting of the real server, so there are no lines to apply.");
    } else if (!change.onlyInModel.empty()) {
        add(BlockKind::Heading, "These lines alone will not give the figures here. The model also has " +
                                    inWords(change.onlyInModel) + ", which no line can set.");
    }
    return section;
}

FullReport::Section effectOf(const Answer& answer) {
    const auto& after = answer.after;
    TextRows rows{{"Modelled", "As it is"}};
    if (after) {
        rows[0].emplace_back("With the change");
    }
    for (const Figure* one : answer.figuresToShow()) {
        const auto textOf = [&](const Answer::Side& side) {
            return one->name == "rejected_writes" ? refusedIn(side) : one->text(side.summary());
        };
        rows.push_back({std::string(one->label), textOf(*answer.before)});
        if (after) {
            rows.back().push_back(textOf(*after));
        }
    }
    const Summary& before = answer.before->summary();
    return {
        isOfAServer(answer) ? ReportPart::Modelled : ReportPart::Summary,
        after ? "Before and after" : "The model's figures",
        {tableBlock(rows),
         figureBlock(FullReport::Drawing::Runs, !isAboutTheLimit(answer)                                    ? "residue"
                                                : std::isnan(before.hitPercent) || before.last.evicted == 0 ? "memory"
                                                                                                            : "hits"),
         wordsBlock(
             BlockKind::Note,
             fmt::format("The figures are of the model's run from {} to {}{}. Refused writes count from its start.",
                         before.first.time == 0s ? "its start" : roundedSeconds(inSeconds(before.first.time)),
                         roundedSeconds(inSeconds(before.last.time)), after ? ", on identical requests" : "") +
                 (after && after->record.summary.worstPauseMillis > after->summary().worstPauseMillis
                      ? " Before that, as the change takes hold, the longest pause is " +
                            roundedMillis(after->record.summary.worstPauseMillis) + "."
                      : "")),
         wordsBlock(BlockKind::Note,
                    "Dead keys have expired but are still stored. Lag is the time from a key's "
                    "deadline until its removal. A cycle is one run of the server's clean-up, a pause is "
                    "its length, and a wait is what a client feels.")}};
}

void addMeasured(FullReport& report, const Census& census) {
    const CensusReport tables(census);
    FullReport::Section measured{
        ReportPart::Measured, "Measured in the snapshot", {wordsBlock(BlockKind::Text, tables.verdict())}};
    if (census.files.size() > 1) {
        measured.blocks.push_back(tableBlock(tables.files()));
    }
    measured.blocks.push_back(figureBlock(FullReport::Drawing::Families));
    measured.blocks.push_back(figureBlock(FullReport::Drawing::Calendar));
    FullReport::Section families{
        ReportPart::Measured, "Families of keys", {tableBlock(tables.families(2 * FullReport::kFamiliesDrawn))}};
    if (census.databases().size() > 1) {
        families.blocks.push_back(tableBlock(tables.databases()));
    }
    families.blocks.push_back(wordsBlock(BlockKind::Note, tables.caveat()));
    report.sections.push_back(measured);
    if (const TextRows growth = growthTable(census, FullReport::kFamiliesDrawn); !growth.empty()) {
        report.sections.push_back({ReportPart::Measured,
                                   "What grew",
                                   {tableBlock(growth), wordsBlock(BlockKind::Note, growthCaveat(census))}});
    }
    report.sections.push_back(families);
}

/// `withActions` says that the report has the remedies of the first findings already.
void addFindings(FullReport& report, const Answer& answer, bool withActions) {
    FullReport::Section findings{ReportPart::Modelled, "Findings"};
    const std::vector<Action> told = withActions ? actionsOf(answer) : std::vector<Action>();
    for (const Finding& finding : answer.findings) {
        const bool isTold = !finding.remedies.empty() &&
                            std::ranges::count(told, titleOf(finding), &Action::reason) == std::ssize(finding.remedies);
        findings.blocks.push_back(wordsBlock(BlockKind::Heading, answer.scenario.estimated() || answer.evidence
                                                                     ? titleWithBasisOf(finding)
                                                                     : titleOf(finding)));
        findings.blocks.push_back(
            wordsBlock(BlockKind::Text, evidenceOf(finding) + (isTold ? "" : " " + remedyOf(finding))));
        if (const std::string script = scriptOf(finding); !isTold && !script.empty()) {
            findings.blocks.push_back(wordsBlock(BlockKind::Code, std::string(trimmed(script))));
        }
    }
    if (const auto& tuning = answer.tuning) {
        if (tuning->memory) {
            findings.blocks.push_back(figureBlock(FullReport::Drawing::HitCurve));
        }
        for (const std::string& advice : tuning->advice) {
            findings.blocks.push_back(wordsBlock(BlockKind::Text, advice));
        }
    }
    if (!findings.blocks.empty()) {
        report.sections.push_back(findings);
    }
}

void addModelled(FullReport& report, const Answer& answer) {
    const Scenario& scenario = answer.scenario;
    if (const TextRows check = modelCheckTable(scenario); !check.empty()) {
        report.sections.push_back(
            {ReportPart::Measured,
             "How well the model matches the server",
             {tableBlock(check),
              wordsBlock(
                  BlockKind::Note,
                  scenario.origin->hasSnapshot
                      ? "The server's figures are from its files. The model's are from a short run with the same "
                        "settings. \"Roughly\" means that chance, or the speed of the machine, can explain the "
                        "difference. \"Cannot tell\" marks a figure that is too small or too unsteady to compare."
                      : "The server's figures are from INFO, which cannot count dead keys. A snapshot can.")}});
    }
    report.sections.push_back(
        {ReportPart::Modelled, "The model's run", {figureBlock(FullReport::Drawing::Runs, "keys memory cycles")}});
    FullReport::Section assumptions{ReportPart::Modelled, "What was read, and what was assumed"};
    for (const std::vector<std::string>* list : {&scenario.remarks, &answer.before->record.notes}) {
        for (const std::string& remark : *list) {
            assumptions.blocks.push_back(wordsBlock(BlockKind::Note, remark));
        }
    }
    assumptions.blocks.push_back(
        wordsBlock(BlockKind::Note, fmt::format("Modelled: {}; seed {}. Pauses and CPU are those of a "
                                                "typical machine, and may be a few times off on yours.",
                                                scenario.settings.describe(), scenario.seed)));
    report.sections.push_back(assumptions);
}

void addEvidence(FullReport& report, const Answer& answer) {
    if (answer.census) {
        addMeasured(report, *answer.census);
    }
    if (answer.before) {
        addModelled(report, answer);
    }
}

} // namespace

FullReport findingsReportOf(const Answer& answer) {
    FullReport report{&answer};
    addFindings(report, answer, false);
    addServerDetails(report, answer, false);
    addEvidence(report, answer);
    return report;
}

FullReport fullReportOf(const Answer& answer) {
    const bool ofServer = isOfAServer(answer);
    FullReport report{&answer,
                      subjectOf(answer).substr(0, 200),
                      (ofServer ? evidenceInWords(answer) : "A scenario, not a real server") + ". ttlscope " +
                          version(),
                      {verdictOf(answer)}};
    const bool hasOwnChange = answer.tuning || answer.change.source == ProposedChange::Source::User;
    if (ofServer) {
        addFirstPage(report, answer, !hasOwnChange);
    }
    if (!ofServer || hasOwnChange) {
        report.sections.push_back(changeOf(answer));
    }
    if (ofServer) {
        addServerDetails(report, answer, !hasOwnChange);
    }
    addFindings(report, answer, ofServer && !hasOwnChange);
    if (answer.before) {
        const auto evidence =
            std::ranges::find_if(report.sections, [](const auto& one) { return one.part != ReportPart::Summary; });
        report.sections.insert(ofServer ? report.sections.end() : evidence, effectOf(answer));
    }
    addEvidence(report, answer);
    return report;
}

} // namespace ttlscope
