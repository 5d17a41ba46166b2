#include "engine/simulation/formats/csv_writer.h"

#include "engine/base/quantities.h"
#include "engine/base/text.h"

#include <fmt/format.h>

#include <cmath>

namespace ttlscope {

std::string csvHeader() {
    std::string line = "time_s";
    for (const Metric& metric : csvMetrics()) {
        line.append(",").append(metric.name);
    }
    return line + "\n";
}

std::string csvRow(const Sample& sample) {
    std::string line = exactNumber(inSeconds(sample.time));
    for (const Metric& metric : csvMetrics()) {
        line += ',';
        const double value = sample.*metric.value;
        if (std::isnan(value)) {
            continue;
        }
        if (!metric.words.empty()) {
            line += split(metric.words, ',')[static_cast<std::size_t>(value)];
        } else if (metric.decimals == 0) {
            line += fmt::format_int(std::llround(value)).c_str();
        } else {
            fmt::format_to(std::back_inserter(line), "{:.{}f}", value, metric.decimals);
        }
    }
    return line + "\n";
}

SettingsColumns::SettingsColumns(const Scenario& scenario, std::vector<Marker> events)
    : settings_(scenario.settings), changes_(scenario.changes), events_(std::move(events)) {
    std::ranges::stable_sort(changes_, {}, &Change::at);
    std::ranges::stable_sort(events_, {}, &Marker::at);
    const auto add = [&](const Assignment& column) {
        if (std::ranges::count(columns_, column.name, &Assignment::name) == 0) {
            columns_.push_back(column);
        }
    };
    for (const SettingInfo& info : settingsTable()) {
        if (info.group != SettingInfo::Group::Model && settings_.applies(info.id)) {
            add({std::string(info.name), {}});
        }
    }
    std::ranges::for_each(settings_.whatIfs(), add);
    std::ranges::for_each(changes_, add, &Change::assignment);
    std::ranges::reverse(changes_);
    std::ranges::reverse(events_);
}

std::string SettingsColumns::header() const {
    std::string line = csvHeader();
    line.back() = ',';
    line += "events";
    for (const Assignment& column : columns_) {
        line += "," + csvText("setting " + column.name);
    }
    return line + "\n";
}

std::string SettingsColumns::row(const Sample& sample) {
    for (; !changes_.empty() && changes_.back().at <= sample.time; changes_.pop_back()) {
        settings_.set(changes_.back().assignment);
    }
    std::string events;
    for (; !events_.empty() && events_.back().at <= sample.time; events_.pop_back()) {
        events += (events.empty() ? "" : "; ") + events_.back().label;
    }
    std::string line = csvRow(sample);
    line.back() = ',';
    line += csvText(events);
    for (const Assignment& column : columns_) {
        line += "," + csvText(column.isWhatIf() ? settings_.assignmentLike(column).value
                                                : settings_.text(settingNamed(column.name).id));
    }
    return line + "\n";
}

std::string csvText(std::string_view text) {
    std::string field = printable(text);
    if (trimmed(field).find_first_of("=+-@") == 0) {
        field.insert(0, "'");
    }
    if (field.find_first_of(",;\"") == std::string::npos) {
        return field;
    }
    std::string quoted = "\"";
    for (const char letter : field) {
        quoted.append(letter == '"' ? 2 : 1, letter);
    }
    return quoted + "\"";
}

} // namespace ttlscope
