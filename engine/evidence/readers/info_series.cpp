#include "engine/evidence/readers/info_series.h"

#include <algorithm>
#include <cmath>

namespace ttlscope {
namespace {

constexpr std::size_t kLeastDumps = 6;
constexpr double kLeastSeconds = 3600;

/// In the order of MetricHistory::Metric. The keys are summed over the databases.
constexpr auto kHistoryFields = std::to_array<std::string_view>(
    {"used_memory", "used_memory_rss", "maxmemory", "", "", "expired_keys", "evicted_keys", "keyspace_hits",
     "keyspace_misses", "total_commands_processed", "errorstat_oom"});

} // namespace

double figureOf(const InfoDump& dump, std::size_t shows) {
    switch (shows) {
    case MetricHistory::Keys:
        return dump.total(&InfoDump::DatabaseLine::keys);
    case MetricHistory::VolatileKeys:
        return dump.total(&InfoDump::DatabaseLine::volatileKeys);
    case MetricHistory::Refused: // an error has no line of its own until it has happened
        return dump.numberOr("errorstat_oom", dump.hasSection("errorstats") ? 0 : std::nan(""));
    case MetricSeries::Uptime:
        return dump.number("uptime_in_seconds");
    default:
        return shows < kHistoryFields.size() ? dump.number(kHistoryFields.at(shows)) : std::nan("");
    }
}

// Before Redis 6.2 there is only lru_clock, which is the Unix time modulo 2^24 seconds, or 194 days. The time of the
// last save, or of the start, tells which round it is in.
double dateOf(const InfoDump& dump) {
    constexpr double kRound = 0x1p24;
    const double saved = dump.number("rdb_last_save_time");
    const double since = dump.number("lru_clock") - saved + 1;
    return dump.hasClock() ? dump.seconds(true) : saved + since - kRound * std::floor(since / kRound) - 1;
}

MetricSeries seriesOfInfo(std::size_t shows, const std::string& file) {
    const bool isTotal = shows >= MetricHistory::Expired && shows < MetricHistory::Count;
    return {.shows = shows,
            .form = isTotal ? MetricSeries::Form::Total : MetricSeries::Form::Level,
            .name = "INFO",
            .file = file};
}

std::vector<MetricSeries> seriesOfDumps(std::span<const InfoDump> dumps) {
    constexpr double kLatestDate = 7e9;
    std::map<double, const InfoDump*, std::greater<>> latestFirst;
    for (const InfoDump& dump : dumps) {
        if (const double date = dateOf(dump); date > 0 && date < kLatestDate) {
            latestFirst[date] = &dump;
        }
    }
    // A dump of another run is of this server only if that run was seen last before the later one started.
    std::map<std::string, double> lastSeen;
    std::map<double, const InfoDump*> own;
    for (const auto& [date, dump] : latestFirst) {
        const std::string run = dump->text("run_id");
        lastSeen.emplace(run, date);
        const auto next = own.begin();
        if (own.empty() || run == next->second->text("run_id") ||
            lastSeen[run] <= next->first - next->second->numberOr("uptime_in_seconds", 0) + 1) {
            own.emplace(date, dump);
        }
    }
    std::vector<MetricSeries> all;
    const double seconds = own.empty() ? 0 : own.rbegin()->first - own.begin()->first;
    if (own.size() < (seconds < 2 * MetricHistory::kNearlyADay ? kLeastDumps : kLeastDumps / 2) ||
        seconds < kLeastSeconds) {
        return all;
    }
    for (std::size_t shows = 0; shows <= MetricSeries::Uptime; ++shows) {
        MetricSeries series = seriesOfInfo(shows, own.rbegin()->second->name());
        for (const auto& [date, dump] : own) {
            if (const double value = figureOf(*dump, shows); value >= 0) {
                series.points.push_back({date, value});
            }
        }
        if (!series.points.empty()) {
            all.push_back(std::move(series));
        }
    }
    return all;
}

} // namespace ttlscope
