#pragma once

#include <array>
#include <cmath>
#include <map>
#include <string>
#include <vector>

namespace ttlscope {

using Labels = std::map<std::string, std::string>;

/// One server's metrics over hours or days, as a monitoring system kept them.
struct MetricHistory {
    /// The first five are levels. The others are totals, which start anywhere and run on across a restart.
    enum Metric : std::size_t {
        UsedBytes,
        ResidentBytes,
        MaxMemory,
        Keys,
        VolatileKeys,
        Expired,
        Evicted,
        Hits,
        Misses,
        Commands,
        Refused,
        Count
    };

    /// Over this many seconds, a daily wave all but cancels out.
    static constexpr double kNearlyADay = 23 * 3600;

    struct Point {
        double time = 0; ///< Unix time, in seconds.
        double value = 0;
    };

    std::string file{};
    std::array<std::vector<Point>, Count> series{}; ///< Each in order of time. Empty for a metric that it lacks.
    std::vector<double> restarts{};                 ///< When the server restarted, or its counters were reset.
    bool zoneIsGuessed = false;                     ///< Its times have no zone, and were taken for UTC.

    Labels description{}; ///< The latest labels of redis_instance_info, which are fields of INFO.

    [[nodiscard]] bool has(Metric metric) const { return series.at(metric).size() > 1; }
    /// NaN for a metric that it lacks.
    [[nodiscard]] double last(Metric metric) const {
        return has(metric) ? series.at(metric).back().value : std::nan("");
    }
    /// The times of its first and last points.
    [[nodiscard]] double start() const;
    [[nodiscard]] double end() const;
    /// Between its two nearest points. NaN outside the history, and in a gap of more than a few of its usual steps.
    [[nodiscard]] double at(Metric metric, double time) const;
};

} // namespace ttlscope
