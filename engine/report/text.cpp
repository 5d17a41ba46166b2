#include "engine/report/text.h"

#include "engine/advice/answer/model_check.h"
#include "engine/advice/answer/overview.h"
#include "engine/advice/findings/wording.h"
#include "engine/advice/remedies/backfill_script.h"
#include "engine/advice/remedies/config_text.h"
#include "engine/base/lists.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/report/layout.h"

#include <fmt/format.h>

#include <cmath>

namespace ttlscope {

namespace {

/// Nothing for a run with one family, whose figures are the run's.
std::string familiesText(const RunRecord& result) {
    constexpr std::size_t kMostFamilies = 10;
    std::vector<std::vector<std::string>> rows{{"Family", "Keys at the start", "At the end", "Memory", "Evicted"}};
    for (const FamilyResult& family : firstFew(result.families, kMostFamilies)) {
        const auto count = [](std::int64_t value) { return roundedCount(static_cast<double>(value)); };
        rows.push_back({(family.database == 0 ? "" : fmt::format("db{} ", family.database)) + printable(family.pattern),
                        count(family.keysAtStart), count(family.keys), roundedBytes(static_cast<double>(family.bytes)),
                        count(family.evicted)});
    }
    return result.families.size() > 1 ? "\n" + tableText(rows) : "";
}

} // namespace

std::string headingText(const Scenario& scenario, const RunRecord& result) {
    return fmt::format(
        "{}: {} on the {} clock, seed {}{}\n", printable(scenario.name),
        roundedSeconds(inSeconds(result.summary.last.time)), result.settings.text("clock"), scenario.seed,
        result.coarse ? "; a coarse run, so pauses are estimates"
        : result.reduction > 1
            ? fmt::format("; one key in {} is simulated, and the figures are full size", result.reduction)
            : "");
}

std::string originText(const Scenario& scenario) {
    const TextRows check = modelCheckTable(scenario);
    return check.empty() ? ""
                         : "How well the model matches the real server, before any change:\n" + tableText(check) + "\n";
}

std::string mismatchText(const Scenario& scenario) {
    const auto mismatch = modelMismatch(scenario);
    return mismatch ? wrapped(titleOf(*mismatch) + ". " + evidenceOf(*mismatch), "") + "\n" : "";
}

std::string findingText(const Finding& finding, const Settings& settings) {
    std::string text = wrapped(evidenceOf(finding), "  ");
    const std::vector<std::string> remedies = remediesOf(finding);
    for (std::size_t i = 0; i < remedies.size(); ++i) {
        text += "  - " + wrapped(remedies[i], "    ").substr(4) +
                (i < finding.remedies.size() ? codeText(finding.remedies[i].script) : "");
        if (i < finding.remedies.size() && &finding.remedies[i] == finding.bySettings()) {
            text += codeText(settingCommandsOf(finding, settings));
        }
    }
    std::string options;
    for (const Assignment& assignment : finding.fix()) {
        const std::string word = printable(assignment.name) + "=" + assignment.value;
        options += " --set " + (assignment.isWhatIf() ? shellWord(word) : word);
    }
    return text + (options.empty() ? "" : "  Try:" + options + "\n");
}

std::string findingsText(const Answer& answer) {
    std::string text;
    for (const Finding& finding : answer.findings) {
        text += fmt::format("\n{}.\n{}", titleOf(finding), findingText(finding, answer.settings()));
    }
    return text;
}

std::string forecastText(const Answer& answer) {
    const Paragraph forecast = answer.forecastInWords(false);
    return forecast.empty() ? "" : "\nThe coming days (modelled):\n" + wrapped(forecast.words(), "  ");
}

std::string runText(const Answer& answer) {
    const Scenario& scenario = answer.scenario;
    const RunRecord& result = answer.before->record;
    std::vector<std::vector<std::string>> rows;
    for (const Figure& figure : figuresTable()) {
        if (!figure.ofFields || result.summary.hasFields()) {
            rows.push_back({std::string(figure.label), figure.text(result.summary)});
        }
    }
    return originText(scenario) + (answer.whatIfs.empty() ? "" : wrapped(whatIfInWords(answer), "")) +
           headingText(scenario, result) +
           wrapped((scenario.changes.empty() ? "" : "At the end: ") + result.settings.describe(), "") + "\n" +
           tableText(rows) + familiesText(result) + forecastText(answer) + findingsText(answer);
}

std::string lanesText(std::span<const std::pair<std::string, Summary>> lanes) {
    std::vector<std::vector<std::string>> rows{{"Lane"}};
    for (const auto& lane : lanes) {
        rows.push_back({printable(laneTitle(lane.first, lane.second))});
    }
    const bool anyFields = std::ranges::any_of(lanes, [](const auto& lane) { return lane.second.hasFields(); });
    for (const Figure& figure : figuresTable()) {
        for (std::size_t row = 0; row < rows.size() && figure.compared && (!figure.ofFields || anyFields); ++row) {
            rows[row].push_back(row == 0 ? std::string(figure.label) : figure.text(lanes[row - 1].second));
        }
    }
    return tableText(rows);
}

std::vector<std::string> warningsOf(const Scenario& scenario) {
    std::vector<std::string> warnings;
    for (const SettingId idle : scenario.idleSettings()) {
        warnings.push_back(idleWarning(idle, scenario.settings));
    }
    return warnings;
}

std::string settingCommandsOf(const Finding& finding, const Settings& settings) {
    const bool areShown = finding.basis != Basis::Modelled || settings.provider().managed();
    return areShown ? configCommands(settings, finding.fix()) : "";
}

std::string codeText(std::string_view lines) {
    std::string text;
    for (const std::string_view line : split(lines, '\n')) {
        text += line.empty() ? "" : fmt::format("      {}\n", line);
    }
    return text;
}

std::string conclusionsText(const Answer& answer) {
    std::string text;
    for (const std::string& conclusion :
         answer.evidence ? answer.evidence->conclusions() : std::vector<std::string>()) {
        text += wrapped(conclusion, "");
    }
    return text;
}

} // namespace ttlscope
