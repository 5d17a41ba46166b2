#include "engine/report/first_page.h"

#include "engine/advice/answer/account_table.h"
#include "engine/advice/answer/overview.h"
#include "engine/advice/findings/forecast_words.h"
#include "engine/advice/findings/wording.h"
#include "engine/evidence/snapshot/upgrades.h"
#include <fmt/format.h>

namespace ttlscope {
namespace {

FullReport::Section accountSectionOf(const Answer& answer) {
    const MemoryAccount& memory = answer.memory;
    return {
        ReportPart::Summary,
        "Where the memory is",
        {figureBlock(FullReport::Drawing::Account),
         wordsBlock(BlockKind::Note,
                    fmt::format("{}: {} is in use{}. {}", answer.evidence ? "Measured" : "Modelled",
                                roundedBytes(memory.used),
                                memory.resident > 0 ? ", and " + roundedBytes(memory.resident) + " is resident" : "",
                                accountCaveat(memory)))}};
}

/// Which of the actions the answer has played.
std::string actionLabelOf(const Answer& answer) {
    const std::vector<Action> actions = actionsOf(answer);
    const auto played = std::ranges::find(actions, answer.change.settings, &Action::settings);
    return played == actions.end() || answer.tuning ? "the change"
                                                    : fmt::format("action {}", played - actions.begin() + 1);
}

FullReport::Section daysSectionOf(const Answer& answer) {
    const bool isUsers = answer.change.source == ProposedChange::Source::User;
    Paragraph forecast = answer.captionOfForecast(false);
    if (answer.outrunsModel() != nullptr) {
        return {ReportPart::Summary, "The coming days", {wordsBlock(BlockKind::Text, forecast.words())}};
    }
    forecast.say(answer.rightSize());
    if (isUsers && answer.forecastAfter) {
        forecast.say(changeInWords(*answer.forecast, *answer.forecastAfter));
    }
    return {ReportPart::Summary,
            answer.nodes.empty() || answer.isOfSeveralServers()
                ? "The coming days (modelled)"
                : "The coming days of the node that will be full first (modelled)",
            {figureBlock(FullReport::Drawing::Days, isUsers ? "with your change" : "with " + actionLabelOf(answer)),
             wordsBlock(BlockKind::Note, rangeInWords(answer) + forecast.words() +
                                             (answer.census ? " " + bestUpgradeInWords(*answer.census) : ""))}};
}

} // namespace

void addFirstPage(FullReport& report, const Answer& answer, bool withActions) {
    if (answer.isOfSeveralServers()) {
        report.sections.push_back({ReportPart::Summary,
                                   "The servers",
                                   {tableBlock(nodesTable(answer)), wordsBlock(BlockKind::Note, nodesCaveat(answer))}});
    }
    if (answer.memory.used > 0) {
        report.sections.push_back(accountSectionOf(answer));
    }
    if (answer.forecast) {
        report.sections.push_back(daysSectionOf(answer));
    }
    if (!withActions) {
        return;
    }
    FullReport::Section section{ReportPart::Summary, "What to do"};
    int number = 0;
    for (const Action& action : actionsOf(answer)) {
        section.blocks.push_back(wordsBlock(BlockKind::Heading, fmt::format("{}. {}", ++number, action.title)));
        section.blocks.push_back(
            wordsBlock(BlockKind::Text, (action.gainLabel.empty() ? "" : action.gainLabel + ": ") +
                                            (action.gain.empty() ? "" : action.gain + ". ") +
                                            fmt::format("It {}. ", priceTagOf(action.loses)) +
                                            (answer.verdict() != nullptr && action.reason == titleOf(*answer.verdict())
                                                 ? "This answers the verdict above."
                                                 : "This answers: " + action.reason + ".")));
    }
    section.blocks.push_back(wordsBlock(
        BlockKind::Note, number > 0 ? "The section \"How to do it\" has the whole advice, and the lines to apply."
                         : answer.worst() == Severity::Note ? "Nothing needs changing, as far as this evidence shows."
                                                            : "No remedy is known for this."));
    report.sections.push_back(section);
    if (!answer.changes.empty()) {
        report.sections.push_back(
            {ReportPart::Summary, "What changed (measured)", {figureBlock(FullReport::Drawing::Changes)}});
    }
}

void addServerDetails(FullReport& report, const Answer& answer, bool withActions) {
    FullReport::Section actions{ReportPart::Modelled, "How to do it"};
    int number = 0;
    for (const Action& action : withActions ? actionsOf(answer) : std::vector<Action>()) {
        actions.blocks.push_back(wordsBlock(BlockKind::Text, fmt::format("{}. {}", ++number, action.words)));
        if (!action.lines.empty()) {
            actions.blocks.push_back(wordsBlock(BlockKind::Code, std::string(trimmed(action.lines))));
        }
    }
    if (number > 0) {
        report.sections.push_back(actions);
    }
    if (!answer.nodes.empty() && !answer.isOfSeveralServers()) {
        report.sections.push_back({ReportPart::Measured,
                                   "The nodes",
                                   {tableBlock(nodesTable(answer)), wordsBlock(BlockKind::Note, nodesCaveat(answer))}});
    }
    if (answer.evidence) {
        FullReport::Section account{
            ReportPart::Measured, "The memory account", {tableBlock(accountTable(answer.memory))}};
        for (const std::string& conclusion : answer.evidence->conclusions()) {
            account.blocks.push_back(wordsBlock(BlockKind::Note, conclusion));
        }
        report.sections.push_back(account);
    }
}

} // namespace ttlscope
