#include "engine/base/fail.h"
#include "engine/base/text.h"
#include "engine/evidence/history/series.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <numeric>
#include <set>

namespace ttlscope {
namespace {

using Points = std::vector<MetricHistory::Point>;
using Curves = std::vector<const MetricSeries*>;

/// Between its two nearest points, and NaN outside them all.
double valueAt(const Points& points, double time) {
    const auto after = std::ranges::lower_bound(points, time, {}, &MetricHistory::Point::time);
    if (after == points.end() || after == points.begin()) {
        return after != points.end() && after->time == time ? after->value : std::nan("");
    }
    const auto& before = *std::prev(after);
    return std::lerp(before.value, after->value, (time - before.time) / (after->time - before.time));
}

/// Two curves of one level that differ for most of their common time are not of one server.
void checkAgreement(const Points& known, const MetricSeries& next) {
    constexpr double kTolerance = 0.1;
    double balance = 0;
    for (const auto& [time, value] : next.points) {
        if (const double other = valueAt(known, time); !std::isnan(other)) {
            balance += std::abs(value - other) > kTolerance * std::max(value, other) + 1 ? 1 : -1;
        }
    }
    if (balance > 1) {
        fail("{}: {} differs from another series of the same metric at the same times; expected one server, or a label "
             "or a legend that tells them apart",
             next.file, excerpt(next.name));
    }
}

/// One after the other. Where they overlap the earlier one counts, since two totals may start from different bases.
Points endToEnd(Curves curves) {
    std::ranges::stable_sort(curves, {}, [](const MetricSeries* one) { return one->points.front().time; });
    Points all;
    for (const MetricSeries* curve : curves) {
        if (curve->form == MetricSeries::Form::Level) {
            checkAgreement(all, *curve);
        }
        const double covered = all.empty() ? 0 : all.back().time;
        std::ranges::copy_if(curve->points, std::back_inserter(all),
                             [&](const auto& point) { return point.time > covered; });
    }
    return all;
}

/// The sum over databases, unless the file has that itself. A database that holds no keys may have no points.
Points levelOf(const Curves& curves) {
    std::map<std::string, Curves> databases;
    for (const MetricSeries* curve : curves) {
        databases[curve->database].push_back(curve);
    }
    if (databases.contains("")) {
        return endToEnd(databases[""]);
    }
    std::map<double, double> sums;
    std::vector<Points> parts;
    for (const auto& [name, some] : databases) {
        for (const auto& point : parts.emplace_back(endToEnd(some))) {
            sums.emplace(point.time, 0);
        }
    }
    for (const Points& part : parts) {
        for (auto sum = sums.find(part.front().time); sum != sums.end() && sum->first <= part.back().time; ++sum) {
            sum->second += valueAt(part, sum->first);
        }
    }
    Points all;
    for (const auto& [time, value] : sums) {
        all.push_back({time, value});
    }
    return all;
}

/// A counter that fell, or whose server restarted, has counted from zero since then.
Points runOn(Points counts, const std::set<double>& restarts, std::set<double>& resets) {
    double lost = 0;
    double before = 0;
    for (auto& [time, value] : counts) {
        if (value < before || restarts.contains(time)) {
            lost += before;
            resets.insert(time);
        }
        before = value;
        value += lost;
    }
    return counts;
}

/// A rate tells of the step before it. The rest of a gap is taken at the mean of the rates on either side.
Points integrated(Points rates) {
    const double step = usualStep(rates);
    double total = 0;
    MetricHistory::Point before = rates.empty() ? MetricHistory::Point() : rates.front();
    for (auto& point : rates) {
        const double span = point.time - before.time;
        total +=
            point.value * std::min(span, step) + std::midpoint(point.value, before.value) * std::max(0.0, span - step);
        before = point;
        point.value = total;
    }
    return rates;
}

double spanOf(const Points& points) { return points.empty() ? -1 : points.back().time - points.front().time; }

/// What `combine` makes of two curves, at the times of the first for which it gives a number.
template <class Combine> Points combined(const Points& one, const Points& other, const Combine& combine) {
    Points all;
    for (const auto& [time, value] : one) {
        if (const double result = combine(value, valueAt(other, time)); std::isfinite(result)) {
            all.push_back({time, result});
        }
    }
    return all;
}

} // namespace

MetricHistory historyFrom(std::span<const MetricSeries> curves) {
    const auto having = [&](std::size_t shows, MetricSeries::Form form) {
        Curves some;
        for (const MetricSeries& curve : curves) {
            if (curve.shows == shows && curve.form == form) {
                some.push_back(&curve);
            }
        }
        return some;
    };
    const auto level = [&](std::size_t shows) { return levelOf(having(shows, MetricSeries::Form::Level)); };
    MetricHistory history;
    std::set<double> restarts;
    runOn(level(MetricSeries::Uptime), {}, restarts);
    std::set<double> resets = restarts;
    for (std::size_t metric = 0; metric < MetricHistory::Count; ++metric) {
        if (metric < MetricHistory::Expired) {
            history.series.at(metric) = level(metric);
        } else {
            const Points counted = runOn(endToEnd(having(metric, MetricSeries::Form::Total)), restarts, resets);
            const Points summed = integrated(endToEnd(having(metric, MetricSeries::Form::Rate)));
            history.series.at(metric) = spanOf(counted) >= spanOf(summed) ? counted : summed;
        }
    }
    history.restarts.assign(resets.begin(), resets.end());
    if (!history.has(MetricHistory::Keys)) {
        history.series[MetricHistory::Keys] =
            combined(level(MetricSeries::PermanentKeys), history.series[MetricHistory::VolatileKeys], std::plus());
    }
    if (!history.has(MetricHistory::UsedBytes)) {
        history.series[MetricHistory::UsedBytes] =
            combined(level(MetricSeries::FillPercent), history.series[MetricHistory::MaxMemory],
                     [](double percent, double limit) { return percent * limit / 100; });
    }
    if (!history.has(MetricHistory::MaxMemory)) {
        history.series[MetricHistory::MaxMemory] =
            combined(history.series[MetricHistory::UsedBytes], level(MetricSeries::FillPercent),
                     [](double used, double percent) { return percent >= 0.01 ? 100 * used / percent : std::nan(""); });
    }
    if (const Curves all = having(MetricSeries::Description, MetricSeries::Form::Level); !all.empty()) {
        history.description =
            std::ranges::max(all, {}, [](const MetricSeries* one) { return one->points.back().time; })->labels;
    }
    std::set<std::string> files;
    for (const MetricSeries& curve : curves) {
        history.zoneIsGuessed = history.zoneIsGuessed || curve.dating != MetricSeries::Dating::Exact;
        if (files.insert(curve.file).second) {
            history.file += (history.file.empty() ? "" : ", ") + std::filesystem::path(curve.file).filename().native();
        }
    }
    return history;
}

} // namespace ttlscope
