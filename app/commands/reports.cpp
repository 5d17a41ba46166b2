#include "app/commands/reports.h"

#include "app/terminal/output.h"
#include "engine/advice/assessment/model_check.h"
#include "engine/advice/findings/wording.h"
#include "engine/advice/remedies/backfill_script.h"
#include "engine/advice/remedies/config_text.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/simulation/run/file_units.h"

#include <fmt/format.h>

#include <cmath>

namespace ttlscope {

namespace {

/// Nothing for a run with one family, whose figures are the run's.
std::string familiesText(const RunRecord& result) {
    constexpr std::size_t kMostFamilies = 10;
    std::vector<std::vector<std::string>> rows{{"Family", "Keys at the start", "At the end", "Memory", "Evicted"}};
    for (const FamilyResult& family :
         std::span(result.families).first(std::min(result.families.size(), kMostFamilies))) {
        const auto count = [](std::int64_t value) { return roundedCount(static_cast<double>(value)); };
        rows.push_back({(family.database == 0 ? "" : fmt::format("db{} ", family.database)) + printable(family.pattern),
                        count(family.keysAtStart), count(family.keys), roundedBytes(static_cast<double>(family.bytes)),
                        count(family.evicted)});
    }
    return result.families.size() > 1 ? "\n" + tableText(rows) : "";
}

/// A modelled change is to be tried in the model first, so its commands are shown only where they are not obvious.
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

std::string findingsText(const Assessment& assessment) {
    std::string text;
    for (const Finding& finding : assessment.findings) {
        text += fmt::format("\n{}.\n{}", titleOf(finding), findingText(finding, assessment.settings()));
    }
    return text;
}

std::string forecastText(const Assessment& assessment) {
    const Paragraph forecast = assessment.forecast(false);
    return forecast.empty() ? "" : "\nThe coming days (modelled):\n" + wrapped(forecast.words(), "  ");
}

Json forecastJson(const Assessment& assessment) {
    const Paragraph forecast = assessment.forecast();
    if (forecast.empty()) {
        return {};
    }
    const Outlook& outlook = *assessment.outlook;
    const Origin origin = assessment.scenario.origin.value_or(Origin{.coveredHours = std::nan("")});
    const auto whole = [](double value) { return numberJson(std::round(value)); };
    const bool hasDate = outlook.start && outlook.fullAt >= 0;
    return {{"text", forecast.words()},
            {"full_at", hasDate ? Json(exactDate(*outlook.start + Seconds(std::llround(outlook.fullAt)))) : Json()},
            {"full_earliest_s", whole(outlook.fullEarliest)},
            {"full_latest_s", whole(outlook.fullLatest)},
            {"peak_bytes", whole(outlook.peakBytes)},
            {"peak_in_s", whole(outlook.peakAt)},
            {"growth_bytes_per_day", whole(outlook.growthPerDay)},
            {"settles_in_s", whole(outlook.settlesAt)},
            {"settled_low_bytes", whole(outlook.settlesAt >= 0 ? outlook.settledLow : std::nan(""))},
            {"settled_peak_bytes", whole(outlook.settlesAt >= 0 ? outlook.settledPeak : std::nan(""))},
            {"covered_hours", numberJson(origin.coveredHours)},
            {"last_day_error_pct", numberJson(origin.lastDayError >= 0 ? origin.lastDayError : std::nan(""))}};
}

std::string runText(const Assessment& assessment) {
    const Scenario& scenario = assessment.scenario;
    const RunRecord result = inFileUnits(assessment.before->record, scenario);
    std::vector<std::vector<std::string>> rows;
    for (const Figure& figure : figuresTable()) {
        if (!figure.ofFields || result.summary.hasFields()) {
            rows.push_back({std::string(figure.label), figure.text(result.summary)});
        }
    }
    return originText(scenario) + headingText(scenario, result) +
           wrapped((scenario.changes.empty() ? "" : "At the end: ") + result.settings.describe(), "") + "\n" +
           tableText(rows) + familiesText(result) + forecastText(assessment) + findingsText(assessment);
}

std::string lanesText(std::span<const std::pair<std::string, Summary>> lanes) {
    std::vector<std::vector<std::string>> rows{{"Lane"}};
    for (const auto& lane : lanes) {
        rows.push_back({printable(laneTitle(lane.first, lane.second))});
    }
    const bool anyFields =
        std::any_of(lanes.begin(), lanes.end(), [](const auto& lane) { return lane.second.hasFields(); });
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
    if (const std::int64_t scale = scenario.fileScale; scale > 1) {
        warnings.push_back(fmt::format(
            "this run is scaled down; multiply its keys, requests and bytes by {}. Its findings are full size", scale));
    }
    return warnings;
}

Json scenarioJson(const Scenario& scenario) {
    Json json{{"scenario", scenario.name}, {"seed", scenario.seed}};
    const Origin origin = scenario.origin.value_or(Origin());
    for (const Origin::Reading& check : origin.checks) {
        json["source"][std::string(originFigures()[check.figure].name)] = {
            {"server", check.server}, {"model", check.model}, {"agree", check.agrees}};
    }
    return json;
}

Json numberJson(double value) {
    return !std::isfinite(value) ? Json() : value == std::floor(value) ? Json(std::llround(value)) : Json(value);
}

Json figuresJson(const Summary& summary) {
    Json json{{"duration_s", inSeconds(summary.last.time)}};
    for (const Figure& figure : figuresTable()) {
        const double value = figure.value(summary);
        json[std::string(figure.name)] = numberJson(value);
    }
    return json;
}

Json memoryJson(const MemoryAccount& account) {
    Json json{{"resident", numberJson(account.resident)}, {"used", numberJson(account.used)}};
    for (const MemoryPart& part : memoryParts()) {
        json[std::string(part.name)] = numberJson(account.*part.bytes);
    }
    return json;
}

Json findingsJson(const Assessment& assessment) {
    Json all = Json::array();
    for (const Finding& finding : assessment.findings) {
        Json fix = Json::object();
        for (const auto& [name, value] : finding.fix()) {
            fix[name] = value;
        }
        Json figures = Json::object();
        for (const Fact& figure : finding.evidence.figures()) {
            figures[std::string(figure.name)] = numberJson(figure.value);
        }
        all.push_back({{"id", finding.id},
                       {"title", titleOf(finding)},
                       {"evidence", evidenceOf(finding)},
                       {"remedy", remedyOf(finding)},
                       {"loses", nameOf(finding.loses())},
                       {"try", fix},
                       {"severity", nameOf(finding.severity)},
                       {"basis", nameOf(finding.basis)},
                       {"family", finding.family.empty() ? Json() : Json(printable(finding.family))},
                       {"bytes", numberJson(std::round(finding.bytes))},
                       {"figures", figures},
                       {"commands", scriptOf(finding) + settingCommandsOf(finding, assessment.settings())}});
    }
    return all;
}

Json resultJson(const Assessment& assessment) {
    const RunRecord result = inFileUnits(assessment.before->record, assessment.scenario);
    Json json = figuresJson(result.summary);
    for (const SettingInfo& info : settingsTable()) {
        if (result.settings.applies(info.id)) {
            json["settings"][std::string(info.name)] = result.settings.text(info.id);
        }
    }
    json["findings"] = findingsJson(assessment);
    json["families"] = Json::array();
    for (const FamilyResult& family : result.families) {
        json["families"].push_back({{"pattern", printable(family.pattern)},
                                    {"db", family.database},
                                    {"keys", family.keys},
                                    {"bytes", family.bytes},
                                    {"hits", family.hits},
                                    {"misses", family.misses},
                                    {"evicted", family.evicted}});
    }
    json["memory"] = memoryJson(assessment.memory);
    json["full_in_s"] = numberJson(std::round(assessment.fullInSeconds.value_or(std::nan(""))));
    json["forecast"] = forecastJson(assessment);
    json["reduced_by"] = result.reduction;
    json["coarse"] = result.coarse;
    json["notes"] = result.notes;
    return json;
}

void printJson(const Json& json) { printOut(json.dump(2, ' ', true, Json::error_handler_t::replace) + "\n"); }

} // namespace ttlscope
