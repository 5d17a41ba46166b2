#include "engine/evidence/history/metric_history.h"

#include <algorithm>

namespace ttlscope {

double MetricHistory::start() const {
    double time = HUGE_VAL;
    for (const std::vector<Point>& points : series) {
        time = points.empty() ? time : std::min(time, points.front().time);
    }
    return time;
}

double MetricHistory::end() const {
    double time = -HUGE_VAL;
    for (const std::vector<Point>& points : series) {
        time = points.empty() ? time : std::max(time, points.back().time);
    }
    return time;
}

double MetricHistory::at(Metric metric, double time) const {
    constexpr double kStepsInAGap = 4;
    const std::vector<Point>& points = series.at(metric);
    const auto after = std::ranges::lower_bound(points, time, {}, &Point::time);
    if (after == points.end() || after == points.begin() || after->time == time) {
        return after != points.end() && after->time == time ? after->value : std::nan("");
    }
    const Point& before = *std::prev(after);
    const double usualStep = (points.back().time - points.front().time) / static_cast<double>(points.size() - 1);
    return after->time - before.time > kStepsInAGap * usualStep
               ? std::nan("")
               : std::lerp(before.value, after->value, (time - before.time) / (after->time - before.time));
}

} // namespace ttlscope
