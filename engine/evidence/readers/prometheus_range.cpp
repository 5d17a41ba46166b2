#include "engine/base/fail.h"
#include "engine/base/text.h"
#include "engine/evidence/readers/document.h"
#include "engine/evidence/readers/history_json.h"
#include "engine/evidence/readers/reader.h"

#include <algorithm>

namespace ttlscope {
namespace {

void readPrometheus(const TextFile& file, SeriesList& found) {
    std::vector<MetricSeries> known;
    std::vector<std::string> unknown;
    forEachObject(file, [&](const JsonValue& object) {
        if (memberOf(object, "status") == "error" && object.contains("errorType")) {
            fail("this is Prometheus's error {}, and not its data", excerpt(textOf(memberOf(object, "errorType"))));
        }
        if (!memberOf(object, "metric").is_object()) {
            return false;
        }
        if (!memberOf(object, "values").is_array()) {
            fail("this is the answer to an instant query; expected that of /api/v1/query_range");
        }
        Labels labels;
        for (const auto& [label, text] : object["metric"].items()) {
            labels[label] = textOf(text);
        }
        auto series = seriesNamed("", labels, file.name);
        if (!series) {
            unknown.push_back(labels["__name__"]);
            return true;
        }
        for (const JsonValue& pair : object["values"]) {
            if (!pair.is_array() || pair.size() != 2) {
                fail("{}: expected each point as [time, \"value\"]", excerpt(series->name));
            }
            series->points.push_back(within(excerpt(series->name), [&] { return pointOf(pair[0], pair[1]); }));
        }
        known.push_back(std::move(*series));
        return true;
    });
    for (MetricSeries& series : known) {
        found.add(std::move(series));
    }
    for (const std::string& name : unknown) {
        found.leaveOut(name, name.empty() ? "a function drops the name, so ask for the metric itself" : "");
    }
}

bool isPrometheusAnswer(const TextFile& file) {
    return looksLikeDocument(file) &&
           (mentions(file, {"\"resulttype\"", "\"errortype\""}) ||
            (mentions(file, {"\"__name__\""}) && mentions(file, {"\"values\""}) && !mentions(file, {"\"panels\""})));
}

} // namespace

FileReader prometheusRangeReader() {
    return {"a history from Prometheus", isPrometheusAnswer, nullptr, FileReader::Gives::Info, false, readPrometheus};
}

} // namespace ttlscope
