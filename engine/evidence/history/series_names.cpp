#include "engine/base/text.h"
#include "engine/evidence/history/series.h"

#include <algorithm>
#include <filesystem>

namespace ttlscope {
namespace {

struct SeriesName {
    std::string_view name;
    std::size_t shows;
    MetricSeries::Form form = MetricSeries::Form::Level;
};

using M = MetricHistory;
constexpr MetricSeries::Form kUnsure = MetricSeries::Form::Unsure;
constexpr MetricSeries::Form kPerPeriod = MetricSeries::Form::PerPeriod;

/// Names that mean one thing wherever they stand: the exporter's after "redis_", then INFO's, then ElastiCache's.
constexpr auto kMetricNames = std::to_array<SeriesName>({
    {"memory_used_bytes", M::UsedBytes},
    {"memory_used_rss_bytes", M::ResidentBytes},
    {"memory_max_bytes", M::MaxMemory},
    {"config_maxmemory", M::MaxMemory},
    {"db_keys", M::Keys},
    {"db_keys_expiring", M::VolatileKeys},
    {"expired_keys_total", M::Expired, kUnsure},
    {"evicted_keys_total", M::Evicted, kUnsure},
    {"keyspace_hits_total", M::Hits, kUnsure},
    {"keyspace_misses_total", M::Misses, kUnsure},
    {"commands_processed_total", M::Commands, kUnsure},
    {"errors_total", M::Refused, kUnsure},
    {"uptime_in_seconds", MetricSeries::Uptime},
    {"instance_info", MetricSeries::Description},
    {"used_memory", M::UsedBytes},
    {"used_memory_rss", M::ResidentBytes},
    {"maxmemory", M::MaxMemory},
    {"expired_keys", M::Expired, kUnsure},
    {"evicted_keys", M::Evicted, kUnsure},
    {"keyspace_hits", M::Hits, kUnsure},
    {"keyspace_misses", M::Misses, kUnsure},
    {"total_commands_processed", M::Commands, kUnsure},
    {"bytesusedforcache", M::UsedBytes},
    {"databasememoryusagepercentage", MetricSeries::FillPercent},
    {"curritems", M::Keys},
    {"currvolatileitems", M::VolatileKeys},
    {"reclaimed", M::Expired, kPerPeriod},
    {"evictions", M::Evicted, kPerPeriod},
    {"cachehits", M::Hits, kPerPeriod},
    {"cachemisses", M::Misses, kPerPeriod},
    {"processedcommands", M::Commands, kPerPeriod},
});

/// These count only as a whole legend: those of the exporter's dashboard, and the columns of `watch`.
constexpr auto kLegends = std::to_array<SeriesName>({
    {"used", M::UsedBytes},
    {"used memory", M::UsedBytes},
    {"memory", M::UsedBytes},
    {"memory used", M::UsedBytes},
    {"memory usage", M::UsedBytes},
    {"used_bytes", M::UsedBytes},
    {"rss_bytes", M::ResidentBytes},
    {"max", M::MaxMemory},
    {"configured max memory", M::MaxMemory},
    {"used rss memory", M::ResidentBytes},
    {"keys", M::Keys},
    {"volatile_keys", M::VolatileKeys},
    {"expiring", M::VolatileKeys},
    {"not expiring", MetricSeries::PermanentKeys},
    {"expired", M::Expired, kUnsure},
    {"evicted", M::Evicted, kUnsure},
    {"hits", M::Hits, kUnsure},
    {"misses", M::Misses, kUnsure},
    {"requests", M::Commands, kUnsure},
    {"rejected_writes", M::Refused, kUnsure},
});

constexpr std::string_view kWordLetters = "abcdefghijklmnopqrstuvwxyz0123456789_";

/// Moves each {label="text", ...} out of a name. Filters such as =~ say nothing of which server it is.
std::string withoutLabels(std::string_view name, Labels& labels) {
    std::string rest;
    for (std::size_t open = name.find('{'); name.find('}', open) != std::string_view::npos; open = name.find('{')) {
        const std::size_t close = name.find('}', open);
        for (const std::string_view pair : split(name.substr(open + 1, close - open - 1), ',')) {
            if (const auto sides = split(pair, '"');
                sides.size() == 3 && trimmed(sides[0]).ends_with('=') && !contains(sides[0], "!")) {
                labels.emplace(trimmed(sides[0].substr(0, sides[0].find('='))), sides[1]);
            }
        }
        rest += name.substr(0, open);
        name.remove_prefix(close + 1);
    }
    return rest.append(name);
}

const SeriesName* rowNamed(std::span<const SeriesName> rows, std::string_view word) {
    const auto row = std::ranges::find(rows, word, &SeriesName::name);
    return row == rows.end() ? nullptr : &*row;
}

/// The one metric that a text in lower case names, and the text without it. Null for none, or for several.
const SeriesName* takeMetric(std::string& text) {
    const SeriesName* found = nullptr;
    std::string rest = text;
    for (std::size_t at = text.find_first_of(kWordLetters); at != std::string::npos;) {
        const std::size_t end = std::min(text.find_first_not_of(kWordLetters, at), text.size());
        std::string_view word = std::string_view(text).substr(at, end - at);
        word.remove_prefix(word.starts_with("redis_") || word.starts_with("valkey_") ? word.find('_') + 1 : 0);
        if (const SeriesName* row = rowNamed(kMetricNames, word)) {
            if (std::exchange(found, row) != nullptr) {
                return nullptr;
            }
            rest.erase(at, end - at);
        }
        at = text.find_first_of(kWordLetters, end);
    }
    text = rest;
    return found;
}

/// The seconds of a query's range, such as [5m]. 0 if it has none that is a plain duration.
double windowOf(std::string_view query) {
    const std::size_t open = query.find('[');
    const std::size_t close = query.find(']', open);
    const std::size_t unit = close == std::string_view::npos ? close : std::string_view("smhd").find(query[close - 1]);
    constexpr std::array kUnitSeconds{1.0, 60.0, 3600.0, 86'400.0};
    return unit < kUnitSeconds.size()
               ? toNumber(query.substr(open + 1, close - open - 2)).value_or(0) * kUnitSeconds.at(unit)
               : 0;
}

/// Takes the form from what stands around the metric in a query. False if the query makes something else of it.
bool readQuery(MetricSeries& series, std::string_view rest) {
    if (series.form != kUnsure) {
        return !containsAny(rest, {"rate(", "increase(", "delta(", "deriv(", "predict", "count"});
    }
    if (contains(rest, "increase(")) {
        series.form = MetricSeries::Form::Rate;
        series.factor = 1 / std::max(1.0, windowOf(rest));
        return windowOf(rest) >= 1;
    }
    series.form = contains(rest, "rate(") ? MetricSeries::Form::Rate : kUnsure;
    return true;
}

/// A metric alone, in a query, or beside the name of its server.
std::optional<MetricSeries> metricIn(std::string text) {
    std::string beforeBracket = text.substr(0, text.find('('));
    const bool isInBrackets = takeMetric(beforeBracket) == nullptr;
    const SeriesName* row = takeMetric(text);
    if (const std::size_t space = text.find("aws/elasticache"); space != std::string::npos) {
        text.erase(space, std::string_view("aws/elasticache").size());
    }
    const bool isQuery = text.find_first_of("()") != std::string::npos;
    if (row == nullptr || text.find_first_of(isQuery ? "/*+-" : "*+") != std::string::npos ||
        trimmed(text).starts_with('/')) {
        return std::nullopt;
    }
    MetricSeries series{row->shows, row->form};
    if (isQuery) {
        return isInBrackets && readQuery(series, text) ? std::optional(series) : std::nullopt;
    }
    const std::size_t first = std::min(text.find_first_of(kWordLetters), text.size());
    series.instance = text.substr(first, text.find_last_of(kWordLetters) + 1 - first);
    // Such a word is no server's name. It says that the figures are not the metric's own.
    constexpr auto kChanges = std::to_array<std::string_view>(
        {"kb", "mb", "gb", "kib", "mib", "gib", "per", "percent", "ratio", "rate", "peak", "change", "delta"});
    const bool isChanged =
        contains(text, "%") || std::ranges::any_of(split(series.instance, ' '), [&](std::string_view word) {
            return std::ranges::find(kChanges, word) != kChanges.end();
        });
    return isChanged ? std::nullopt : std::optional(series);
}

/// A legend alone, or before ", " or " - " and the name of its server. `title` is the file's name.
std::optional<MetricSeries> legendIn(std::string_view text, std::string_view title) {
    const std::size_t end = std::min({text.find(", "), text.find(" - "), text.size()});
    const std::string_view word = trimmed(text.substr(0, end));
    const std::string instance(end < text.size() ? trimmed(text.substr(end + 2)) : "");
    if (word.starts_with("db") && toInteger(word.substr(2)) && contains(title, "items per db")) {
        return MetricSeries{.shows = M::Keys, .instance = instance, .database = std::string(word)};
    }
    const SeriesName* row = rowNamed(kLegends, word);
    if (row == nullptr) {
        return std::nullopt;
    }
    // Grafana names the file after the panel. The dashboard's "Expired / Evicted" shows rates without saying so.
    const bool isRate =
        contains(title, "per sec") || title.starts_with("expired _ evicted") || title.starts_with("expired_evicted");
    return MetricSeries{.shows = row->shows,
                        .form = row->form == kUnsure && isRate ? MetricSeries::Form::Rate : row->form,
                        .instance = instance};
}

/// For a curve that is called after its server or not at all, in a file such as rate-redis_evicted_keys_total.json.
std::optional<MetricSeries> metricOfFile(std::string_view text, std::string title) {
    const bool isNameless = text.empty() || text == "value" || text.starts_with("value #");
    if (!isNameless && (text.find_first_of(":-") == std::string_view::npos || contains(text, " "))) {
        return std::nullopt;
    }
    const bool isRate = title.starts_with("rate") || title.starts_with("irate") ||
                        containsAny(title, {"-rate", "_rate", ".rate", "per sec"});
    for (std::size_t at = title.find("rate_"); at != std::string::npos; at = title.find("rate_", at)) {
        title[at + 4] = '-';
    }
    if (const std::size_t at = title.find("_rate"); at != std::string::npos) {
        title[at] = '-';
    }
    const SeriesName* row = takeMetric(title);
    if (row == nullptr || (isRate && row->form == MetricSeries::Form::Level)) {
        return std::nullopt;
    }
    return MetricSeries{.shows = row->shows,
                        .form = isRate ? MetricSeries::Form::Rate : row->form,
                        .instance = std::string(isNameless ? "" : text)};
}

/// Grafana names a file after its panel. In a panel of the memory in use, any other legend is a server's name.
std::optional<MetricSeries> memoryOfPanel(std::string_view text, std::string_view title) {
    const auto isOther = [](std::string_view words) {
        return containsAny(words, {"rss", "max", "limit", "frag", "peak", "%", "percent", "ratio", "free", "lua",
                                   "overhead", "dataset", "(", "_bytes"});
    };
    const std::string_view panel = title.substr(0, title.find("-data-"));
    return panel != title && contains(panel, "memory") && !isOther(panel) && !isOther(text)
               ? std::optional(MetricSeries{.shows = M::UsedBytes, .instance = std::string(text)})
               : std::nullopt;
}

/// A query may have summed some labels away, so one label names the server where it can.
std::string instanceIn(Labels labels) {
    for (const char* label : {"addr", "target", "instance", "pod", "kubernetes_pod_name", "host", "server"}) {
        if (!labels[label].empty()) {
            return labels[label];
        }
    }
    std::string all;
    for (const auto& [label, text] : labels) {
        const bool tells = !text.empty() && label != "db" && label != "err" && label != "job" && label != "__name__";
        all += tells ? (all.empty() ? "" : " ") + text : "";
    }
    return all;
}

} // namespace

std::optional<MetricSeries> seriesNamed(std::string_view name, Labels labels, std::string_view file) {
    constexpr std::size_t kLongestName = 2000;
    std::string text = lowered(trimmed(withoutLabels(name.substr(0, kLongestName), labels)));
    const bool hasMetric = !labels["__name__"].empty();
    if (hasMetric && contains(text, "(")) {
        return std::nullopt; // a query that picks its metric by that label
    }
    text = hasMetric ? lowered(labels["__name__"].substr(0, kLongestName)) : text;
    const std::string title = lowered(std::filesystem::path(file).filename().native());
    std::optional<MetricSeries> series = metricIn(text);
    if (!series && !hasMetric) {
        series = legendIn(text, title);
        series = series ? series : metricOfFile(text, title);
        series = series ? series : memoryOfPanel(text, title);
    }
    if (!series || (series->shows == M::Refused && text != "rejected_writes" && labels["err"] != "OOM")) {
        return std::nullopt;
    }
    // Of the exporter's counters, only the counter itself keeps its name. Any function drops it.
    series->form =
        hasMetric && series->form == kUnsure && text.ends_with("_total") ? MetricSeries::Form::Total : series->form;
    series->database = series->database.empty() ? labels["db"] : series->database;
    series->instance = lowered(series->instance.empty() ? instanceIn(labels) : series->instance);
    series->pod = labels["pod"].empty() ? "" : labels["namespace"] + "/" + labels["pod"];
    series->name = hasMetric ? text : name;
    series->labels = series->shows == MetricSeries::Description ? labels : Labels();
    return series;
}

} // namespace ttlscope
