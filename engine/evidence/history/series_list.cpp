#include "engine/base/dates.h"
#include "engine/base/fail.h"
#include "engine/base/lists.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/evidence/history/series.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace ttlscope {
namespace {

constexpr std::size_t kMostSeries = 5000;
constexpr std::size_t kMostNamed = 8;
constexpr double kEarliestPoint = 946'684'800; // 2000
constexpr double kLatestPoint = 7'258'118'400; // 2200
constexpr double kLargestValue = 1e19;

constexpr auto kShown = std::to_array<std::string_view>(
    {"used memory", "resident memory", "maxmemory", "keys", "keys with a TTL", "expired keys", "evicted keys", "hits",
     "misses", "commands", "refused writes", "keys without a TTL", "the share of maxmemory", "uptime",
     "the release and the policy"});

/// A total has whole numbers, and falls only at a rare reset, which takes most of it. A rate falls about as often as it
/// rises, and mostly by a little.
bool behavesLikeTotal(std::span<const MetricHistory::Point> points) {
    constexpr double kRisesPerReset = 2;
    constexpr std::size_t kPointsOfAStandstill = 10;
    double rises = 0;
    double falls = 0;
    for (std::size_t i = 1; i < points.size(); ++i) {
        const double before = points[i - 1].value;
        const double now = points[i].value;
        if (std::abs(now - std::round(now)) > 1e-3 || (now < before && now > before / 2)) {
            return false;
        }
        rises += now > before ? 1 : 0;
        falls += now < before ? 1 : 0;
    }
    return rises >= kRisesPerReset * falls &&
           (rises > 0 || points.front().value == 0 || points.size() >= kPointsOfAStandstill);
}

std::string listOf(const std::vector<std::string>& names, std::size_t most) {
    const std::string text = joined(firstFew(names, most));
    return names.size() > most ? fmt::format("{} and {} more", text, names.size() - most) : text;
}

} // namespace

double usualStep(std::span<const MetricHistory::Point> points) {
    std::vector<double> steps;
    for (std::size_t i = 1; i < points.size(); ++i) {
        steps.push_back(points[i].time - points[i - 1].time);
    }
    std::ranges::sort(steps);
    return steps.empty() ? 0 : steps[(steps.size() - 1) / 2];
}

void SeriesList::count() {
    if (++seen_ > kMostSeries) {
        fail("{}: it has more than {} series, which is the limit", file_, kMostSeries);
    }
}

void SeriesList::add(MetricSeries series) {
    using Point = MetricHistory::Point;
    std::vector<Point>& points = series.points;
    // No server uses no memory. A dashboard that draws gaps as zero exports them so.
    std::erase_if(points, [&](const Point& point) {
        return std::isnan(point.value) || (point.value == 0 && series.shows <= MetricHistory::ResidentBytes);
    });
    for (Point& point : points) {
        if (!(point.time >= kEarliestPoint && point.time <= kLatestPoint)) {
            fail("{}: {} has the time {}; expected a date after 1999", file_, excerpt(series.name), point.time);
        }
        if (point.value < 0 || point.value > kLargestValue) {
            fail("{}: {} has the value {}; expected 0 to 1e19", file_, excerpt(series.name), point.value);
        }
        point.value *= series.factor;
    }
    std::ranges::stable_sort(points, {}, &Point::time);
    const std::size_t given = points.size();
    points.erase(std::ranges::unique(points, {}, &Point::time).begin(), points.end());
    // The end of summer time repeats an hour. More than that are servers that the file does not tell apart.
    if (points.size() * 4 < given * 3) {
        fail("{}: {} has several values for one time; expected a label or a legend that tells the servers apart", file_,
             excerpt(series.name));
    }
    if (points.empty()) {
        leaveOut(series.name, "it has no values");
    } else if (series.form == MetricSeries::Form::PerPeriod ||
               (series.form == MetricSeries::Form::Unsure && !behavesLikeTotal(points))) {
        leaveOut(series.name, "it is not a running total, and does not say over what time it counts");
    } else {
        count();
        series.form = series.form == MetricSeries::Form::Unsure ? MetricSeries::Form::Total : series.form;
        series.file = file_;
        known_.push_back(std::move(series));
    }
}

void SeriesList::leaveOut(std::string_view name, std::string_view why) {
    count();
    std::string entry = name.empty() ? "a series without a name" : excerpt(name);
    entry += why.empty() ? "" : fmt::format(" ({})", why);
    if (std::ranges::find(unknown_, entry) == unknown_.end()) {
        unknown_.push_back(std::move(entry));
    }
}

std::string SeriesList::contents() const {
    std::set<std::size_t> shown;
    double start = HUGE_VAL;
    double end = 0;
    for (const MetricSeries& series : known_) {
        shown.insert(series.shows);
        start = std::min(start, series.points.front().time);
        end = std::max(end, series.points.back().time);
    }
    if (end <= start) {
        fail("{}: it looks like a history, but {}; expected series such as redis_memory_used_bytes, redis_db_keys or "
             "BytesUsedForCache, or a legend such as Memory, with several points each",
             file_,
             !known_.empty()    ? "it has only one point in time"
             : unknown_.empty() ? "it holds no series"
                                : "none of its series can be used: " + listOf(unknown_, kMostNamed));
    }
    std::vector<std::string> names;
    for (const std::size_t shows : shown) {
        names.emplace_back(kShown.at(shows));
    }
    return fmt::format("{} over {}, until {}{}", listOf(names, kShown.size()), roundedSeconds(end - start),
                       exactDate(Seconds(std::llround(end))),
                       unknown_.empty() ? "" : "; not used: " + listOf(unknown_, kMostNamed));
}

} // namespace ttlscope
