#include "engine/report/json.h"

#include "engine/advice/answer/account_table.h"
#include "engine/advice/findings/wording.h"
#include "engine/base/text.h"
#include "engine/report/text.h"

#include <cmath>

namespace ttlscope {
namespace {

Json memoryJson(const MemoryAccount& account) {
    Json json{{"resident", numberJson(account.resident)}, {"used", numberJson(account.used)}};
    for (const MemoryPart& part : memoryParts()) {
        json[std::string(part.name)] = numberJson(account.*part.bytes);
    }
    json["unexplained"] = numberJson(std::round(account.unexplained));
    return json;
}

Json whatIfsJson(const Answer& answer) {
    Json all = Json::object();
    for (const auto& [name, value] : answer.whatIfs) {
        all[name] = value;
    }
    return all;
}

Json nodesJson(const Answer& answer) {
    Json all = Json::array();
    for (const NodeResult& node : answer.nodes) {
        const Finding* verdict = node.findings.empty() ? nullptr : &node.findings.front();
        all.push_back(
            {{"name", node.name},
             {"error", node.silence.empty() ? Json() : Json(node.silence)},
             {"slots", numberJson(node.room.slots)},
             {"full_in_s",
              numberJson(std::round(node.answer ? node.answer->fullInSeconds.value_or(std::nan("")) : std::nan("")))},
             {"keys", numberJson(node.room.keys)},
             {"used", numberJson(node.room.used)},
             {"maxmemory", numberJson(node.room.limit)},
             {"verdict", verdict != nullptr ? Json(verdict->id) : Json()},
             {"severity", verdict != nullptr ? Json(nameOf(verdict->severity)) : Json()}});
    }
    return all;
}

Json forecastJson(const Answer& answer) {
    const Paragraph sentences = answer.forecastInWords();
    if (sentences.empty()) {
        return {};
    }
    const Forecast& forecast = *answer.forecast;
    const Origin origin = answer.scenario.origin.value_or(Origin{.coveredHours = std::nan("")});
    const auto whole = [](double value) { return numberJson(std::round(value)); };
    const double fullAt = answer.fullInSeconds.value_or(std::nan(""));
    const bool hasDate = forecast.start && fullAt >= 0;
    const bool hasRange = fullAt != 0 && !answer.isBeyondReach();
    Json hours = Json::array();
    for (const Forecast::Hour& hour : forecast.hours) {
        hours.push_back({{"time_s", whole(hour.time)},
                         {"used_bytes", whole(hour.usedBytes)},
                         {"low_bytes", whole(hour.lowBytes)},
                         {"high_bytes", whole(hour.highBytes)}});
    }
    const auto& test = origin.backtest;
    return {{"text", sentences.words()},
            {"full_at", hasDate ? Json(exactDate(*forecast.start + Seconds(std::llround(fullAt)))) : Json()},
            {"full_earliest_s", hasRange ? whole(forecast.fullEarliest) : Json()},
            {"full_latest_s", hasRange ? whole(forecast.fullLatest) : Json()},
            {"full_chance_pct", hasRange ? whole(100 * forecast.fullChance) : Json()},
            {"needed_bytes", whole(forecast.neededBytes)},
            {"peak_bytes", whole(forecast.peakBytes)},
            {"peak_in_s", whole(forecast.peakAt)},
            {"growth_bytes_per_day", whole(forecast.growthPerDay)},
            {"settles_in_s", whole(forecast.settlesAt)},
            {"settled_low_bytes", whole(forecast.settlesAt >= 0 ? forecast.settledLow : std::nan(""))},
            {"settled_peak_bytes", whole(forecast.settlesAt >= 0 ? forecast.settledPeak : std::nan(""))},
            {"covered_hours", numberJson(origin.coveredHours)},
            {"last_day_error_pct", numberJson(origin.lastDayError >= 0 ? origin.lastDayError : std::nan(""))},
            {"backtest", test ? Json{{"hours", numberJson(test->hours)},
                                     {"error_pct", numberJson(test->error)},
                                     {"in_range_pct", numberJson(test->inRange)},
                                     {"error_of_repeating_pct", numberJson(test->errorOfRepeating)}}
                              : Json()},
            {"hours", std::move(hours)}};
}

} // namespace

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

Json findingsJson(const Answer& answer) {
    Json all = Json::array();
    for (const Finding& finding : answer.findings) {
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
                       {"what_if", finding.isWhatIf},
                       {"ignored", finding.isIgnored},
                       {"family", finding.family.empty() ? Json() : Json(printable(finding.family))},
                       {"bytes", numberJson(std::round(finding.bytes))},
                       {"figures", figures},
                       {"commands", scriptOf(finding) + settingCommandsOf(finding, answer.settings())}});
    }
    return all;
}

Json resultJson(const Answer& answer) {
    const RunRecord& result = answer.before->record;
    Json json = figuresJson(result.summary);
    for (const SettingInfo& info : settingsTable()) {
        if (result.settings.applies(info.id)) {
            json["settings"][std::string(info.name)] = result.settings.text(info.id);
        }
    }
    json["findings"] = findingsJson(answer);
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
    json["memory"] = memoryJson(answer.memory);
    json["full_in_s"] = numberJson(std::round(answer.fullInSeconds.value_or(std::nan(""))));
    json["forecast"] = forecastJson(answer);
    json["what_if"] = whatIfsJson(answer);
    json["reduced_by"] = result.reduction;
    json["coarse"] = result.coarse;
    json["notes"] = result.notes;
    return json;
}

Json checkJson(const Answer& answer) {
    Json json{{"server", subjectOf(answer)},
              {"severity", nameOf(answer.worst())},
              {"findings", findingsJson(answer)},
              {"memory", memoryJson(answer.memory)},
              {"memory_note", accountCaveat(answer.memory)},
              {"full_in_s", numberJson(std::round(answer.fullInSeconds.value_or(std::nan(""))))}};
    json["forecast"] = forecastJson(answer);
    json["what_if"] = whatIfsJson(answer);
    json["room"] = answer.room.words();
    json["areas"] = Json::array();
    for (const AreaState& one : answer.areas) {
        json["areas"].push_back({{"name", nameOf(one.area)}, {"state", nameOf(one.state)}});
    }
    json["families"] = answer.census ? familiesJson(*answer.census) : Json::array();
    json["jobs"] = answer.census ? jobsJson(*answer.census) : Json::array();
    json["changes"] = Json::array();
    for (const FamilyChange& one : answer.changes) {
        json["changes"].push_back(
            {{"db", one.database},
             {"pattern", printable(one.pattern)},
             {"bytes", numberJson(std::round(one.bytes))},
             {"since_yesterday", numberJson(std::round(one.sinceYesterday))},
             {"since_last_week", numberJson(std::round(one.sinceLastWeek))},
             {"grows", one.grows},
             {"growth_began", one.growthBegan > 0 ? Json(exactDate(Seconds(std::llround(one.growthBegan)))) : Json()}});
    }
    json["taken_for"] = conclusionsJson(answer);
    json["nodes"] = nodesJson(answer);
    json["partial"] = answer.evidence && !answer.evidence->silentNodes.empty();
    return json;
}

std::string jsonText(const Json& json) { return json.dump(2, ' ', true, Json::error_handler_t::replace) + "\n"; }

} // namespace ttlscope
