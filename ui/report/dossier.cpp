#include "ui/report/dossier.h"

#include "engine/advice/assessment/model_check.h"
#include "engine/advice/assessment/overview.h"
#include "engine/advice/findings/wording.h"
#include "engine/base/quantities.h"
#include "engine/evidence/snapshot/growth_report.h"
#include "ui/charts/census_pictures.h"
#include "ui/charts/chart_export.h"
#include "ui/charts/hit_curve_picture.h"
#include "ui/charts/plot_painter.h"
#include "ui/common/qt_text.h"
#include "ui/report/blocks.h"
#include "ui/report/first_page.h"

#include <fmt/format.h>
#include <ttlscope/run.h>

namespace ttlscope {
namespace {

constexpr std::size_t kFamiliesInDossier = 10;

Picture runsPicture(const Assessment& assessment, const QStringList& charts, double chartHeight) {
    constexpr double kUsualWidth = 460;
    Plot plot = Plot::of(assessment.scenario, assessment.before->record.settings,
                         {{"As it is", assessment.before->history}}, markersOf(assessment.scenario));
    if (assessment.after) {
        plot.tracks.push_back({"With the change", assessment.after->history});
        plot.comparing = true;
    }
    plot.charts = chartsNamed(charts);
    Picture picture = plotPicture(plot);
    picture.height = plotHeight(plot, kUsualWidth, chartHeight, Theme::light());
    return picture;
}

bool isOfAServer(const Assessment& assessment) { return assessment.evidence || assessment.scenario.origin; }

bool isAboutTheLimit(const Assessment& assessment) { return assessment.topic == Assessment::Topic::MemoryLimit; }

/// Refusals count over the whole run wherever they stand, as they do in the findings.
std::string refusedIn(const Assessment::Side& side) { return roundedCount(side.record.summary.refusedWrites()); }

TextRows tilesOf(const Assessment& assessment) {
    const Summary& before = assessment.before->summary();
    const Summary after = assessment.after ? assessment.after->summary() : before;
    const auto change = [&](const char* caption, double Summary::* what, std::string (*format)(double)) {
        return std::vector<std::string>{caption, format(after.*what),
                                        assessment.after ? "modelled; " + format(before.*what) + " without it"
                                                         : "modelled"};
    };
    TextRows tiles;
    if (isAboutTheLimit(assessment)) {
        tiles.push_back(change(assessment.after ? "Memory after" : "Memory", &Summary::meanUsedBytes, roundedBytes));
    } else {
        tiles.push_back({"In dead keys", roundedBytes(before.meanResidueBytes),
                         "modelled mean, of " + roundedBytes(before.meanUsedBytes)});
    }
    if (isAboutTheLimit(assessment)) {
        tiles.push_back(
            change(assessment.after ? "Hit ratio after" : "Hit ratio", &Summary::hitPercent, roundedPercent));
        tiles.push_back({assessment.after ? "Refused after" : "Refused writes",
                         refusedIn(assessment.after.value_or(*assessment.before)),
                         assessment.after ? "modelled; " + refusedIn(*assessment.before) + " without it" : "modelled"});
    } else {
        tiles.push_back(assessment.after ? change("After the change", &Summary::meanResidueBytes, roundedBytes)
                                         : change("Dead share", &Summary::meanResiduePercent, roundedPercent));
        tiles.push_back(
            change(assessment.after ? "Cycle CPU after" : "Cycle CPU", &Summary::cpuPercent, roundedPercent));
    }
    return tiles;
}

Dossier::Section verdictOf(const Assessment& assessment) {
    Dossier::Section section{Part::Summary, {}};
    if (const Finding* verdict = assessment.verdict(); verdict != nullptr) {
        section.blocks = {words(Kind::Verdict, titleOf(*verdict) + "."), words(Kind::Text, evidenceOf(*verdict))};
    }
    if (!isOfAServer(assessment)) {
        section.blocks.push_back({Kind::Tiles, {}, tilesOf(assessment)});
    }
    return section;
}

Dossier::Section changeOf(const Assessment& assessment) {
    constexpr std::array kTitles{"The recommended change", "Nothing meets your limits. The nearest change",
                                 "Your change"};
    const auto& tuning = assessment.tuning;
    const ProposedChange& change = assessment.change;
    Dossier::Section section{Part::Summary, kTitles.at(static_cast<std::size_t>(change.source))};
    const auto add = [&](Kind kind, const std::string& text) { section.blocks.push_back(words(kind, text)); };
    if (tuning) {
        add(Kind::Text,
            "Your limits: " + tuning->goal.describe() + "." + (tuning->memory ? " " + tuning->memory->verdict() : ""));
    }
    if (!change.losses.empty()) {
        add(Kind::Text, "With this change, " + change.losses.words());
    }
    if (change.settings.empty()) {
        const std::string remedy = assessment.verdict() != nullptr ? remedyOf(*assessment.verdict()) : "";
        add(Kind::Text, tuning           ? "Keep the present settings."
                        : remedy.empty() ? "There is no reason to change a setting."
                                         : remedy);
        if (const std::string script =
                assessment.verdict() != nullptr && !tuning ? scriptOf(*assessment.verdict()) : "";
            !script.empty()) {
            add(Kind::Code, std::string(trimmed(script)));
        }
        return section;
    }
    if (change.refusesWrites) {
        add(Kind::Text, inWords(change.settings) + ". Writes are refused with it, so there are no lines to apply.");
        return section;
    }
    if (change.losesWork) {
        add(Kind::Text,
            inWords(change.settings) +
                ". Queues, or other keys that must be kept, could be lost with it, so there is nothing to apply.");
        return section;
    }
    if (!change.inApplication.empty()) {
        add(Kind::Text, change.inApplication.words());
    }
    if (!change.script.empty()) {
        add(Kind::Code, std::string(trimmed(change.script)));
    }
    if (!change.warning.empty()) {
        add(Kind::Heading, change.warning);
    }
    if (!change.lines.empty()) {
        add(Kind::Code,
            std::string(trimmed("# " + change.place + "\n" + change.lines +
                                (change.commands.empty() ? "" : "# On the running server\n" + change.commands))));
    }
    if (!change.onlyInModel.empty() && change.lines.empty()) {
        add(Kind::Text,
            inWords(change.onlyInModel) + ". That is no setting of the real server, so there are no lines to apply.");
    } else if (!change.onlyInModel.empty()) {
        add(Kind::Heading, "These lines alone will not give the figures here. The model also has " +
                               inWords(change.onlyInModel) + ", which no line can set.");
    }
    return section;
}

Dossier::Section effectOf(const Assessment& assessment) {
    const auto& after = assessment.after;
    TextRows rows{{"Modelled", "As it is"}};
    if (after) {
        rows[0].emplace_back("With the change");
    }
    for (const Figure* one : assessment.figuresToShow()) {
        const auto textOf = [&](const Assessment::Side& side) {
            return one->name == "rejected_writes" ? refusedIn(side) : one->text(side.summary());
        };
        rows.push_back({std::string(one->label), textOf(*assessment.before)});
        if (after) {
            rows.back().push_back(textOf(*after));
        }
    }
    const Summary& before = assessment.before->summary();
    return {
        isOfAServer(assessment) ? Part::Modelled : Part::Summary,
        after ? "Before and after" : "The model's figures",
        {table(rows),
         figure(runsPicture(assessment,
                            {!isAboutTheLimit(assessment)                                ? "residue"
                             : std::isnan(before.hitPercent) || before.last.evicted == 0 ? "memory"
                                                                                         : "hits"},
                            90)),
         words(Kind::Note,
               fmt::format("The figures are of the model's run from {} to {}{}. Refused writes count from its start.",
                           before.first.time == 0s ? "its start" : roundedSeconds(inSeconds(before.first.time)),
                           roundedSeconds(inSeconds(before.last.time)), after ? ", on identical requests" : "") +
                   (after && after->record.summary.worstPauseMillis > after->summary().worstPauseMillis
                        ? " Before that, as the change takes hold, the longest pause is " +
                              roundedMillis(after->record.summary.worstPauseMillis) + "."
                        : "")),
         words(Kind::Note, "Dead keys have expired but are still stored. Lag is the time from a key's "
                           "deadline until its removal. A cycle is one run of the server's clean-up, a pause is "
                           "its length, and a wait is what a client feels.")}};
}

void addMeasured(Dossier& dossier, const Census& census) {
    const CensusReport report(census);
    Dossier::Section measured{Part::Measured, "Measured in the snapshot", {words(Kind::Text, report.verdict())}};
    if (census.files.size() > 1) {
        measured.blocks.push_back(table(report.files()));
    }
    measured.blocks.push_back(figure(familiesPicture(census, kFamiliesInDossier)));
    measured.blocks.push_back(figure(calendarPicture(census)));
    Dossier::Section families{Part::Measured, "Families of keys", {table(report.families(2 * kFamiliesInDossier))}};
    if (census.databases().size() > 1) {
        families.blocks.push_back(table(report.databases()));
    }
    families.blocks.push_back(words(Kind::Note, report.caveat()));
    dossier.sections.push_back(measured);
    if (const TextRows growth = growthTable(census, kFamiliesInDossier); !growth.empty()) {
        dossier.sections.push_back(
            {Part::Measured, "What grew", {table(growth), words(Kind::Note, growthCaveat(census))}});
    }
    dossier.sections.push_back(families);
}

/// `withActions` says that the dossier has the remedies of the first findings already.
void addFindings(Dossier& dossier, const Assessment& assessment, bool withActions) {
    Dossier::Section findings{Part::Modelled, "Findings"};
    const std::vector<Action> told = withActions ? actionsOf(assessment) : std::vector<Action>();
    for (const Finding& finding : assessment.findings) {
        const bool isTold = !finding.remedies.empty() &&
                            std::ranges::count(told, titleOf(finding), &Action::reason) == std::ssize(finding.remedies);
        findings.blocks.push_back(words(Kind::Heading, titleOf(finding)));
        findings.blocks.push_back(words(Kind::Text, evidenceOf(finding) + (isTold ? "" : " " + remedyOf(finding))));
        if (const std::string script = scriptOf(finding); !isTold && !script.empty()) {
            findings.blocks.push_back(words(Kind::Code, std::string(trimmed(script))));
        }
    }
    if (const auto& tuning = assessment.tuning) {
        if (tuning->memory) {
            findings.blocks.push_back(figure(hitCurvePicture(*tuning->memory)));
        }
        for (const std::string& advice : tuning->advice) {
            findings.blocks.push_back(words(Kind::Text, advice));
        }
    }
    if (!findings.blocks.empty()) {
        dossier.sections.push_back(findings);
    }
}

void addModelled(Dossier& dossier, const Assessment& assessment) {
    const Scenario& scenario = assessment.scenario;
    if (const TextRows check = modelCheckTable(scenario); !check.empty()) {
        dossier.sections.push_back(
            {Part::Measured,
             "How well the model matches the server",
             {table(check),
              words(Kind::Note,
                    scenario.origin->hasSnapshot
                        ? "The server's figures are from its files. The model's are from a short run with the same "
                          "settings. \"Roughly\" means that chance, or the speed of the machine, can explain the "
                          "difference. \"Cannot tell\" marks a figure that is too small or too unsteady to compare."
                        : "The server's figures are from INFO, which cannot count dead keys. A snapshot can.")}});
    }
    dossier.sections.push_back(
        {Part::Modelled, "The model's run", {figure(runsPicture(assessment, {"keys", "memory", "cycles"}, 90))}});
    Dossier::Section assumptions{Part::Modelled, "What was read, and what was assumed"};
    for (const std::vector<std::string>* list : {&scenario.remarks, &assessment.before->record.notes}) {
        for (const std::string& remark : *list) {
            assumptions.blocks.push_back(words(Kind::Note, remark));
        }
    }
    assumptions.blocks.push_back(words(Kind::Note, fmt::format("Modelled: {}; seed {}. Pauses and CPU are those of a "
                                                               "typical machine, and may be a few times off on yours.",
                                                               scenario.settings.describe(), scenario.seed)));
    dossier.sections.push_back(assumptions);
}

void addEvidence(Dossier& dossier, const Assessment& assessment) {
    if (assessment.census) {
        addMeasured(dossier, *assessment.census);
    }
    if (assessment.before) {
        addModelled(dossier, assessment);
    }
}

} // namespace

Dossier findingsDossierOf(const Assessment& assessment) {
    Dossier dossier;
    addFindings(dossier, assessment, false);
    addServerDetails(dossier, assessment, false);
    addEvidence(dossier, assessment);
    return dossier;
}

Dossier dossierOf(const Assessment& assessment) {
    const bool ofServer = isOfAServer(assessment);
    Dossier dossier{
        shown(subjectOf(assessment).substr(0, 200)).simplified(),
        shown((ofServer ? evidenceInWords(assessment) : "A scenario, not a real server") + ". ttlscope " + version()),
        {verdictOf(assessment)}};
    const bool hasOwnChange = assessment.tuning || assessment.change.source == ProposedChange::Source::User;
    if (ofServer) {
        addFirstPage(dossier, assessment, !hasOwnChange);
    }
    if (!ofServer || hasOwnChange) {
        dossier.sections.push_back(changeOf(assessment));
    }
    if (ofServer) {
        addServerDetails(dossier, assessment, !hasOwnChange);
    }
    addFindings(dossier, assessment, ofServer && !hasOwnChange);
    if (assessment.before) {
        const auto evidence =
            std::ranges::find_if(dossier.sections, [](const auto& one) { return one.part != Part::Summary; });
        dossier.sections.insert(ofServer ? dossier.sections.end() : evidence, effectOf(assessment));
    }
    addEvidence(dossier, assessment);
    return dossier;
}

} // namespace ttlscope
