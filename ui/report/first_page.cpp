#include "ui/report/first_page.h"

#include "engine/advice/assessment/account_table.h"
#include "engine/advice/assessment/overview.h"
#include "engine/advice/findings/forecast_words.h"
#include "engine/advice/findings/wording.h"
#include "ui/charts/account_picture.h"
#include "ui/charts/days_picture.h"
#include "ui/report/blocks.h"

namespace ttlscope {
namespace {

constexpr double kDaysHeightInAReport = 215;

Dossier::Section accountSectionOf(const Assessment& assessment) {
    const MemoryAccount& memory = assessment.memory;
    return {Part::Summary,
            "Where the memory is",
            {figure(accountPicture(memory)),
             words(Kind::Note,
                   fmt::format("{}: {} is in use{}. {}", assessment.evidence ? "Measured" : "Modelled",
                               roundedBytes(memory.used),
                               memory.resident > 0 ? ", and " + roundedBytes(memory.resident) + " is resident" : "",
                               accountCaveat(memory)))}};
}

/// Which of the actions the assessment has played.
std::string actionLabelOf(const Assessment& assessment) {
    const std::vector<Action> actions = actionsOf(assessment);
    const auto played = std::ranges::find(actions, assessment.change.settings, &Action::settings);
    return played == actions.end() || assessment.tuning ? "the change"
                                                        : fmt::format("action {}", played - actions.begin() + 1);
}

Dossier::Section daysSectionOf(const Assessment& assessment) {
    DaysPlot plot = DaysPlot::of(assessment);
    const bool isUsers = assessment.change.source == ProposedChange::Source::User;
    plot.changed = assessment.outlookAfter;
    plot.changeName = isUsers ? "with your change" : "with " + qt(actionLabelOf(assessment));
    plot.chosen = assessment.verdict() != nullptr ? shown(assessment.verdict()->family) : "";
    Paragraph forecast = assessment.captionOfOutlook(false);
    if (isUsers && plot.changed) {
        forecast.say(changeInWords(*plot.outlook, *plot.changed));
    }
    return {Part::Summary,
            assessment.nodes.empty() ? "The coming days (modelled)"
                                     : "The coming days of the node that will be full first (modelled)",
            {figure(daysPicture(plot, kDaysHeightInAReport)), words(Kind::Note, forecast.words())}};
}

} // namespace

void addFirstPage(Dossier& dossier, const Assessment& assessment, bool withActions) {
    if (assessment.memory.used > 0) {
        dossier.sections.push_back(accountSectionOf(assessment));
    }
    if (assessment.outlook) {
        dossier.sections.push_back(daysSectionOf(assessment));
    }
    if (!withActions) {
        return;
    }
    Dossier::Section section{Part::Summary, "What to do"};
    int number = 0;
    for (const Action& action : actionsOf(assessment)) {
        section.blocks.push_back(words(Kind::Heading, fmt::format("{}. {}", ++number, action.title)));
        section.blocks.push_back(
            words(Kind::Text, (action.gainLabel.empty() ? "" : action.gainLabel + ": ") +
                                  (action.gain.empty() ? "" : action.gain + ". ") +
                                  fmt::format("It {}. ", priceTagOf(action.loses)) +
                                  (assessment.verdict() != nullptr && action.reason == titleOf(*assessment.verdict())
                                       ? "This answers the verdict above."
                                       : "This answers: " + action.reason + ".")));
    }
    section.blocks.push_back(words(
        Kind::Note, number > 0 ? "The next page has the whole advice, and the lines to apply."
                    : assessment.worst() == Severity::Note ? "Nothing needs changing, as far as this evidence shows."
                                                           : "No remedy is known for this."));
    dossier.sections.push_back(section);
}

void addServerDetails(Dossier& dossier, const Assessment& assessment, bool withActions) {
    Dossier::Section actions{Part::Modelled, "How to do it"};
    int number = 0;
    for (const Action& action : withActions ? actionsOf(assessment) : std::vector<Action>()) {
        actions.blocks.push_back(words(Kind::Text, fmt::format("{}. {}", ++number, action.words)));
        if (!action.lines.empty()) {
            actions.blocks.push_back(words(Kind::Code, std::string(trimmed(action.lines))));
        }
    }
    if (number > 0) {
        dossier.sections.push_back(actions);
    }
    if (!assessment.nodes.empty()) {
        dossier.sections.push_back(
            {Part::Measured, "The nodes", {table(nodesTable(assessment)), words(Kind::Note, nodesCaveat(assessment))}});
    }
    if (assessment.evidence) {
        Dossier::Section account{Part::Measured, "The memory account", {table(accountTable(assessment.memory))}};
        for (const std::string& conclusion : assessment.evidence->conclusions()) {
            account.blocks.push_back(words(Kind::Note, conclusion));
        }
        dossier.sections.push_back(account);
    }
}

} // namespace ttlscope
