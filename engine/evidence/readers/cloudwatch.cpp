#include "engine/base/fail.h"
#include "engine/base/text.h"
#include "engine/evidence/readers/document.h"
#include "engine/evidence/readers/history_json.h"
#include "engine/evidence/readers/reader.h"

#include <algorithm>

namespace ttlscope {
namespace {

/// One result of get-metric-data, or all of get-metric-statistics.
struct CloudResult {
    std::string label;
    std::string id;
    std::string statistic{};
    std::vector<MetricHistory::Point> points{};
};

/// The answer names no statistic, unless the user put it into the label.
std::string takeStatistic(std::string& label) {
    for (const char* statistic : {"Sum", "Average", "Maximum", "Minimum", "SampleCount"}) {
        if (label.ends_with(std::string(" ") + statistic)) {
            label.erase(label.rfind(' '));
            return statistic;
        }
    }
    return "";
}

CloudResult cloudResultOf(const JsonValue& object) {
    CloudResult result{textOf(memberOf(object, "Label")), textOf(memberOf(object, "Id"))};
    result.statistic = takeStatistic(result.label);
    const JsonValue& times = memberOf(object, "Timestamps");
    const JsonValue& values = memberOf(object, "Values");
    if (times.size() != values.size() || times.is_array() != values.is_array()) {
        fail("found {} times and {} values, expected as many of each", times.size(), values.size());
    }
    for (std::size_t i = 0; times.is_array() && i < times.size(); ++i) {
        result.points.push_back(pointOf(times[i], values[i]));
    }
    const auto series = seriesNamed(result.label, {}, "");
    const bool isCount = series && series->form == MetricSeries::Form::PerPeriod;
    for (const JsonValue& point : memberOf(object, "Datapoints")) {
        for (const char* statistic : {isCount ? "Sum" : "Average", "Average", "Maximum", "Sum"}) {
            if (point.contains(statistic)) {
                result.points.push_back(pointOf(memberOf(point, "Timestamp"), point[statistic]));
                result.statistic = statistic;
                break;
            }
        }
    }
    return result;
}

/// With one metric of several nodes, each label is only a node's name, such as "cache-001". Then the id may tell.
std::optional<MetricSeries> seriesOfResult(const CloudResult& result) {
    if (auto series = seriesNamed(result.label, {}, "")) {
        return series;
    }
    auto series = seriesNamed(result.id.substr(0, result.id.find('_')), {}, "");
    if (!series || series->form == MetricSeries::Form::Unsure || !contains(result.label, '-')) {
        return std::nullopt;
    }
    series->instance = lowered(result.label);
    return series;
}

/// ElastiCache reports once a minute, and CloudWatch stamps each period with its start. A count is taken for the
/// period's sum, unless it is known to be a mean of those minutes. All points move to the period's end.
void addCloudResult(CloudResult result, SeriesList& found) {
    constexpr double kMinute = 60;
    auto series = seriesOfResult(result);
    if (!series) {
        found.leaveOut(result.label.empty() ? result.id : result.label);
        return;
    }
    std::ranges::sort(result.points, {}, &MetricHistory::Point::time);
    const double period = std::max(kMinute, usualStep(result.points));
    const bool isCount = series->form == MetricSeries::Form::PerPeriod;
    const bool isUsable = result.statistic.empty() || result.statistic == "Average" ||
                          (isCount ? result.statistic == "Sum" : result.statistic.starts_with('M'));
    if (!isUsable && (period > kMinute || result.statistic == "SampleCount")) {
        found.leaveOut(result.label, isCount ? "expected its Sum" : "expected its Average or Maximum");
        return;
    }
    if (isCount) {
        series->form = MetricSeries::Form::Rate;
        series->factor = 1 / (result.statistic == "Average" ? kMinute : period);
    }
    for (const auto& [time, value] : result.points) {
        series->points.push_back({time + period, value});
    }
    found.add(std::move(*series));
}

void readCloudWatch(const TextFile& file, SeriesList& found) {
    std::map<std::pair<std::string, std::string>, CloudResult> results;
    forEachObject(file, [&](const JsonValue& object) {
        if (!object.contains("Timestamps") && !object.contains("Datapoints")) {
            return false;
        }
        const CloudResult page =
            within(excerpt(textOf(memberOf(object, "Label"))), [&] { return cloudResultOf(object); });
        // A long answer comes in pages, each with a part of a result.
        if (const auto [place, isNew] = results.try_emplace({page.id, page.label}, page); !isNew) {
            place->second.points.insert(place->second.points.end(), page.points.begin(), page.points.end());
        }
        return true;
    });
    for (auto& [key, result] : results) {
        addCloudResult(std::move(result), found);
    }
}

bool isCloudWatchAnswer(const TextFile& file) {
    return looksLikeDocument(file) && (mentions(file, {"\"metricdataresults\""}) ||
                                       (mentions(file, {"\"datapoints\""}) && mentions(file, {"\"timestamp\""})));
}

} // namespace

FileReader cloudWatchReader() {
    return {"a history from CloudWatch", isCloudWatchAnswer, nullptr, FileReader::Gives::Info, false, readCloudWatch};
}

} // namespace ttlscope
