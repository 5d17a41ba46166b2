#include "engine/advice/answer/account_table.h"
#include "engine/advice/answer/overview.h"
#include "engine/advice/findings/wording.h"
#include "engine/advice/remedies/losses.h"
#include "engine/base/lists.h"
#include "engine/evidence/snapshot/upgrades.h"
#include "engine/report/layout.h"
#include "engine/report/text.h"

#include <fmt/format.h>

#include <map>

namespace ttlscope {
namespace {

/// Text that must fit a screen. Each part is offered in ever longer versions, the most needed first, and a version is
/// taken if there is room for it.
class ShortText {
public:
    /// In the order in which they are printed.
    enum Part {
        Heading,
        Verdict,
        Nodes,
        Room,
        Forecast,
        Size,
        Memory,
        Families,
        Changed,
        Jobs,
        Areas,
        Others,
        FirstAction,
        SecondAction,
        Hint
    };

    void offer(Part part, std::string text) {
        if (lines_ - linesOf(parts_[part]) + linesOf(text) <= kMostLines) {
            lines_ += linesOf(text) - linesOf(parts_[part]);
            parts_[part] = std::move(text);
        }
    }

    [[nodiscard]] std::string text() const {
        std::string all;
        for (const auto& [part, text] : parts_) {
            all += text;
        }
        return all;
    }

private:
    static constexpr std::ptrdiff_t kMostLines = 30;
    static std::ptrdiff_t linesOf(const std::string& text) { return std::ranges::count(text, '\n'); }

    std::map<Part, std::string> parts_;
    std::ptrdiff_t lines_ = 0;
};

constexpr std::string_view kBesideLabel = "          ";

/// Nothing for no words.
std::string labelled(std::string_view label, std::string_view words) {
    return trimmed(words).empty() ? "" : wrapped(trimmed(words), kBesideLabel).replace(0, label.size(), label);
}

std::string checkedTitle(const Finding& finding) {
    constexpr std::array<std::string_view, 3> kLabels{"Note: ", "WARNING: ", "CRITICAL: "};
    return fmt::format("{}{}.",
                       finding.id == "inconclusive" ? ""
                       : finding.id == "healthy"    ? "OK: "
                                                    : kLabels.at(static_cast<std::size_t>(finding.severity)),
                       titleWithBasisOf(finding));
}

std::string headingOf(const Answer& answer) {
    return wrapped(subjectOf(answer) + (answer.evidence && answer.evidence->node().showsKeys()
                                            ? ". " + evidenceInWords(answer) + "."
                                            : ""),
                   "") +
           (answer.whatIfs.empty() ? "" : wrapped(whatIfInWords(answer), ""));
}

/// Its first sentences, without those that the line on room has too.
std::string briefEvidence(const Finding& finding, const Answer& answer, std::size_t most) {
    const std::string room = answer.room.words();
    std::string words;
    for (const Sentence& sentence : finding.evidence.sentences()) {
        if (const std::string one = sentence.words(); most > 0 && (one.ends_with(':') || !contains(room, one))) {
            words += (words.empty() ? "" : " ") + one;
            most -= one.ends_with(':') ? 0U : 1U;
        }
    }
    return words.ends_with(':') && finding.evidence.sentences().size() > 1 && !contains(words, ". ") ? "" : words;
}

std::string memoryInWords(const MemoryAccount& memory) {
    constexpr double kLeastPercent = 3;
    std::vector<AccountRow> rows = accountRows(memory);
    std::ranges::stable_sort(rows, std::greater(), &AccountRow::bytes);
    std::string words;
    for (const AccountRow& row : rows) {
        words += row.percent < kLeastPercent ? "" : fmt::format("{}: {}. ", row.label, roundedBytes(row.bytes));
    }
    return words + (memory.split == MemoryAccount::Split::ByNumber ? "The split by TTL is a guess." : "");
}

std::string largestFamilies(const Answer& answer, std::size_t most) {
    if (!answer.census || answer.census->families.empty()) {
        return "";
    }
    const Census& census = *answer.census;
    TextRows rows;
    for (const Family& family : firstFew(census.families, most)) {
        const double withTtl = family.volatileKeys() / family.all().keys;
        rows.push_back({familyInWords(family.pattern, family.database),
                        census.hasSizes() ? roundedBytes(family.all().bytes) : "",
                        (census.isSample() && !census.isScan() ? "about " : "") + roundedKeys(family.all().keys),
                        withTtl == 0   ? "no TTL"
                        : withTtl >= 1 ? "all with a TTL"
                                       : roundedPercent(100 * withTtl) + " with a TTL"});
    }
    std::string text;
    for (const std::string table = tableText(rows); const std::string_view line : split(trimmed(table), '\n')) {
        text += fmt::format("{:{}}{}\n", text.empty() ? "Families" : "", kBesideLabel.size(), line);
    }
    return text;
}

std::string changeText(const Answer& answer) {
    if (answer.changes.empty() || !(std::abs(answer.changes.front().sinceYesterday) > answer.memory.used / 1000)) {
        return "";
    }
    const FamilyChange& most = answer.changes.front();
    return labelled(
        "Changed",
        fmt::format("{} is {} since yesterday{}. {}", most.name(), withSign(most.sinceYesterday),
                    std::isnan(most.sinceLastWeek) ? "" : ", and " + withSign(most.sinceLastWeek) + " since last week",
                    most.grows ? most.course() + "." : ""));
}

std::string sizeText(const Answer& answer) {
    return labelled("Size",
                    answer.rightSize().words() + " " + (answer.census ? bestUpgradeInWords(*answer.census) : ""));
}

/// The table is the point, so it is whole however many servers there are.
std::string serversText(const Answer& answer) {
    constexpr std::size_t kMostTold = 5;
    std::string text = headingOf(answer) + "\n" + tableText(nodesTable(answer));
    for (const Finding& finding : firstFew(answer.findings, kMostTold)) {
        if (finding.severity > Severity::Note || &finding == answer.verdict()) {
            text += "\n" + wrapped(checkedTitle(finding), "") + wrapped(briefEvidence(finding, {}, 2), "  ");
        }
    }
    return text + "\nCheck one server alone for its memory and its forecast, or add --explain for every finding.\n";
}

std::string jobsText(const Answer& answer) {
    const bool isTold = answer.verdict() != nullptr && answer.verdict()->id == "stalled-queue";
    std::string words;
    for (const Jobs& jobs : answer.census && !isTold ? answer.census->jobs : std::vector<Jobs>()) {
        words += jobsInWords(jobs).words() + " ";
    }
    return labelled("Jobs", words);
}

/// The titles of the first `titles` findings after the verdict, and the evidence of the first `explained` of them.
std::string otherFindings(const Answer& answer, std::size_t titles, std::size_t explained) {
    std::string text;
    for (std::size_t i = 1; i < std::min(answer.findings.size(), titles + 1); ++i) {
        const Finding& finding = answer.findings[i];
        text += labelled(i == 1 ? "Also" : "",
                         checkedTitle(finding) + (i <= explained ? " " + briefEvidence(finding, answer, 3) : ""));
    }
    return text;
}

/// A change is never shown without what it can lose.
void offerAction(ShortText& screen, ShortText::Part part, const Action& action, std::string_view label,
                 bool withLines) {
    const std::string start = part == ShortText::FirstAction ? "\n" : "";
    screen.offer(part, start + labelled(label, fmt::format("{}. It {}; read --explain before you do it.", action.title,
                                                           priceTagOf(action.loses))));
    screen.offer(
        part, start + labelled(label, action.words + (action.lines.empty() ? "" : " --explain has the lines to run.")));
    if (withLines && std::ranges::count(action.lines, '\n') <= 4) {
        std::string lines;
        for (const std::string_view line : split(trimmed(action.lines), '\n')) {
            lines += line.empty() ? "" : fmt::format("{}  {}\n", kBesideLabel, line);
        }
        screen.offer(part, start + labelled(label, action.words) + lines);
    }
}

} // namespace

std::string checkText(const Answer& answer) {
    if (answer.isOfSeveralServers()) {
        return serversText(answer);
    }
    const Finding none;
    const Finding& verdict = answer.verdict() != nullptr ? *answer.verdict() : none;
    const std::vector<Action> actions = actionsOf(answer);
    const auto warnings = static_cast<std::size_t>(
        std::ranges::count_if(answer.findings, [](const Finding& one) { return one.severity > Severity::Note; }));
    ShortText screen;
    const auto offerVerdict = [&](std::size_t sentences) {
        const std::string evidence = briefEvidence(verdict, answer, sentences);
        screen.offer(ShortText::Verdict, "\n" + wrapped(checkedTitle(verdict), "") +
                                             (evidence.empty() ? "" : wrapped(evidence, "  ")) + "\n");
    };
    std::size_t offered = 0;
    const auto offerForecast = [&, whole = answer.forecastInWords(false)](std::size_t most) {
        std::string words;
        for (std::size_t i = 0; i < std::min(most, whole.sentences().size()); ++i) {
            words += " " + whole.sentences()[i].words();
            if (i >= offered) {
                offered = i + 1;
                screen.offer(ShortText::Forecast, labelled("Forecast", words));
            }
            screen.offer(ShortText::Size, sizeText(answer));
        }
    };
    screen.offer(ShortText::Heading, headingOf(answer));
    offerVerdict(1);
    screen.offer(ShortText::Hint, "\nAdd --explain for every finding, with its evidence and its scripts.\n");
    screen.offer(ShortText::Room, labelled("Room", answer.room.words() + " " + timeUntilFullInWords(answer)));
    screen.offer(ShortText::Areas, labelled("Areas", areasInWords(answer)));
    screen.offer(ShortText::Families, largestFamilies(answer, 2));
    if (!actions.empty()) {
        offerAction(screen, ShortText::FirstAction, actions.front(), "First", false);
    }
    for (std::size_t count = 1; count < warnings; ++count) {
        screen.offer(ShortText::Others, otherFindings(answer, count, 0));
    }
    for (std::size_t sentences = 2; sentences <= verdict.evidence.sentences().size(); ++sentences) {
        offerVerdict(sentences);
    }
    screen.offer(ShortText::Families, largestFamilies(answer, 3));
    if (!answer.nodes.empty()) {
        screen.offer(ShortText::Nodes, labelled("Nodes", nodesCaveat(answer)));
        screen.offer(ShortText::Nodes, tableText(nodesTable(answer)) + wrapped(nodesCaveat(answer), "") + "\n");
    }
    offerForecast(answer.whatIfs.empty() ? 0 : 2); // it is the answer to a what-if, with any passing peak
    screen.offer(ShortText::Changed, changeText(answer));
    screen.offer(ShortText::Heading, headingOf(answer) + conclusionsText(answer));
    screen.offer(ShortText::Memory, labelled("Memory", memoryInWords(answer.memory)));
    if (!actions.empty()) {
        offerAction(screen, ShortText::FirstAction, actions.front(), "First", true);
    }
    offerForecast(answer.forecastInWords(false).sentences().size());
    screen.offer(ShortText::Jobs, jobsText(answer));
    screen.offer(ShortText::Size, sizeText(answer));
    if (!answer.census && answer.memory.used >= 0 && verdict.id != "inconclusive") {
        screen.offer(
            ShortText::Families,
            labelled("Families",
                     "No key was read. --scan would show which families of keys take the memory, without a fork."));
    }
    std::size_t titles = warnings;
    for (; titles < answer.findings.size(); ++titles) {
        screen.offer(ShortText::Others, otherFindings(answer, titles, 0));
    }
    if (actions.size() > 1) {
        offerAction(screen, ShortText::SecondAction, actions[1], "Second", true);
    }
    for (std::size_t count = 1; count < warnings; ++count) {
        screen.offer(ShortText::Others, otherFindings(answer, titles, count));
    }
    if (answer.census) {
        screen.offer(ShortText::Families, largestFamilies(answer, 5));
    }
    return screen.text();
}

std::string explainedText(const Answer& answer) {
    constexpr std::size_t kFamiliesExplained = 10;
    std::string text = headingOf(answer) + conclusionsText(answer);
    for (const Finding& finding : answer.findings) {
        text += "\n" + wrapped(checkedTitle(finding), "") + findingText(finding, answer.settings());
    }
    text += "\n" + labelled("Room", answer.room.words() + " " + timeUntilFullInWords(answer)) +
            labelled("Areas", areasInWords(answer)) + sizeText(answer) + jobsText(answer);
    if (!answer.nodes.empty()) {
        text += "\n" + tableText(nodesTable(answer)) + wrapped(nodesCaveat(answer), "");
    }
    if (const std::string caveat = accountCaveat(answer.memory); answer.memory.used >= 0) {
        text += "\n" + tableText(accountTable(answer.memory)) + (caveat.empty() ? "" : wrapped(caveat, ""));
    }
    if (answer.census && !answer.census->families.empty()) {
        text += "\n" + tableText(CensusReport(*answer.census).families(kFamiliesExplained));
    }
    if (!answer.changes.empty()) {
        text += "\n" + tableText(changesTable(answer.changes, kFamiliesExplained));
    }
    return text + forecastText(answer);
}

} // namespace ttlscope
