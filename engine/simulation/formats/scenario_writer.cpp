#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/simulation/formats/scenario_file.h"
#include "engine/simulation/formats/toml_text.h"

#include <fmt/format.h>

namespace ttlscope {
namespace {

std::string tomlLine(std::string_view name, std::string_view value) { return fmt::format("{} = {}\n", name, value); }
std::string durationLine(std::string_view name, Duration value) {
    return tomlLine(name, tomlString(exactDuration(value)));
}

std::string settingLine(const Assignment& assignment) {
    if (assignment.isWhatIf()) {
        return tomlLine(tomlString(assignment.name), tomlString(assignment.value));
    }
    const SettingInfo& info = settingNamed(assignment.name);
    if (sameWord(assignment.value, Settings::kDefault)) {
        return tomlLine(info.name, tomlString(Settings::kDefault));
    }
    const std::string value = info.format(info.parse(assignment.value));
    const bool bare =
        info.unit != SettingInfo::Unit::Duration && info.unit != SettingInfo::Unit::Version && toNumber(value);
    return tomlLine(info.name, bare ? value : tomlString(value));
}

std::string streamTable(const Stream& stream) {
    std::string text = "\n[[stream]]\n";
    for (const StreamField& field : streamFields()) {
        const std::string value = field.get(stream);
        if (field.mix != nullptr && field.mix(stream).size() > 1) {
            std::string shares;
            for (const TtlShare& share : field.mix(stream)) {
                shares += fmt::format("{} {} = {}", shares.empty() ? "{" : ",", tomlString(formatTtlRange(share)),
                                      exactNumber(share.weight));
            }
            text += tomlLine(field.name, shares + " }");
        } else if (value != field.get(Stream())) {
            text += tomlLine(field.name, field.type == StreamField::Type::Text ? tomlString(value) : value);
        }
    }
    return text;
}

/// A trace beside the scenario is named relatively, so that the two can be moved together.
std::string traceTable(const TraceSpec& trace, const std::filesystem::path& folder) {
    std::filesystem::path file = trace.file;
    if (file != TraceSpec::kStandardInput) {
        file = std::filesystem::weakly_canonical(std::filesystem::absolute(file));
        const auto relative = folder.empty() ? "" : file.lexically_relative(std::filesystem::weakly_canonical(folder));
        file = relative.empty() || *relative.begin() == ".." || relative == TraceSpec::kStandardInput ? file : relative;
    }
    return "\n[trace]\n" + tomlLine("file", tomlString(file.native())) +
           (trace.columns.empty() ? "" : tomlLine("columns", tomlString(trace.columns.text()))) +
           (trace.oneIn > 1 ? tomlLine("one-in", std::to_string(trace.oneIn)) : "") +
           (trace.fillOnMiss ? tomlLine("fill-on-miss", "true") : "");
}

std::string originTable(const Origin& origin) {
    std::string text =
        "\n# The real server's figures, and the model's when this was imported.\n[source]\n" +
        tomlLine("snapshot", origin.hasSnapshot ? "true" : "false") +
        tomlLine("grows", origin.grows ? "true" : "false") +
        tomlLine("popularity", tomlString(Origin::kPopularityNames.at(static_cast<std::size_t>(origin.popularity))));
    text += origin.coveredHours > 0 ? tomlLine("covered-hours", exactNumber(origin.coveredHours)) : "";
    text += origin.watchedSeconds > 0 ? tomlLine("watched-seconds", exactNumber(origin.watchedSeconds)) : "";
    text += origin.lastDayError >= 0 ? tomlLine("last-day-error", exactNumber(origin.lastDayError)) : "";
    if (const Origin::Doubt& doubt = origin.doubt; doubt != Origin::Doubt()) {
        text += fmt::format("doubt = {{ days = {}, level = {}, trend = {}, growth = {}, memory = {} }}\n",
                            exactNumber(doubt.days), exactNumber(doubt.level), exactNumber(doubt.trend),
                            exactNumber(doubt.growth), exactNumber(doubt.memory));
    }
    if (const auto& test = origin.backtest) {
        text += fmt::format("backtest = {{ hours = {}, error = {}, in-range = {}, error-of-repeating = {}, "
                            "repeats-week = {} }}\n",
                            exactNumber(test->hours), exactNumber(test->error), exactNumber(test->inRange),
                            exactNumber(test->errorOfRepeating), test->repeatsWeek);
    }
    for (const Origin::Reading& check : origin.checks) {
        text += fmt::format("{} = {{ server = {}, model = {}, agree = {} }}\n", originFigures()[check.figure].name,
                            exactNumber(check.server), exactNumber(check.model), check.agrees);
    }
    return text;
}

} // namespace

std::string writeScenario(const Scenario& scenario, const std::filesystem::path& folder) {
    std::string text;
    for (const std::string& remark : scenario.remarks) {
        text += fmt::format("# {}\n", printable(remark));
    }
    text += tomlLine("format", std::to_string(kScenarioFormat));
    for (const auto& [name, value] : {std::pair{"name", &scenario.name},
                                      {"title", &scenario.title},
                                      {"description", &scenario.description},
                                      {"group", &scenario.group},
                                      {"charts", &scenario.charts},
                                      {"not-modelled", &scenario.notModelled}}) {
        text += value->empty() ? "" : tomlLine(name, tomlString(*value));
    }
    text += scenario.duration ? durationLine("duration", *scenario.duration) : "";
    text += scenario.start ? tomlLine("start", tomlString(exactDate(*scenario.start))) : "";
    text += scenario.speed != 1 ? tomlLine("speed", exactNumber(scenario.speed)) : "";
    text += tomlLine("seed", std::to_string(scenario.seed));

    // The strategy is always written: a later release may have another default.
    Settings settings = scenario.settings;
    settings.set("strategy", settings.text("strategy"));
    text += "\n[server]\n";
    for (const Assignment& assignment : settings.given()) {
        text += settingLine(assignment);
    }
    text += scenario.origin ? originTable(*scenario.origin) : "";
    text += scenario.trace ? traceTable(*scenario.trace, folder) : "";
    for (const Stream& stream : scenario.streams) {
        text += streamTable(stream);
    }
    for (const Change& change : scenario.changes) {
        text += "\n[[change]]\n" + durationLine("at", change.at) + settingLine(change.assignment);
    }
    for (const std::vector<Assignment>& lane : scenario.pinned) {
        text += "\n[[pinned]]\n";
        for (const Assignment& assignment : lane) {
            text += settingLine(assignment);
        }
    }
    for (const Burst& burst : scenario.bursts) {
        text += "\n[[burst]]\n" + durationLine("at", burst.at) + tomlLine("keys", std::to_string(burst.keys)) +
                durationLine("ttl", burst.ttl) + tomlLine("db", std::to_string(burst.database)) +
                tomlLine("value-size", std::to_string(burst.valueSize));
    }
    return text;
}

} // namespace ttlscope
