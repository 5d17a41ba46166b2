#pragma once

#include "engine/evidence/history/metric_history.h"

#include <cmath>
#include <span>

namespace ttlscope {

constexpr std::size_t kHoursOfADay = 24;
constexpr std::size_t kHoursOfAWeek = 168;
constexpr double kHourSeconds = 3600;
constexpr double kDaySeconds = 86'400;

/// From Monday's first hour, in UTC. All times in this folder are Unix times, in seconds.
std::size_t hourOfWeek(double time);
/// Of those that are not NaN. NaN if all are.
double meanOfKnown(std::span<const double> values);

/// A figure for each of a run of whole hours. NaN is a gap.
struct Hours {
    double first = 0; ///< The start of the first.
    std::vector<double> values{};

    [[nodiscard]] double startOf(std::size_t hour) const { return first + kHourSeconds * static_cast<double>(hour); }
    [[nodiscard]] double end() const { return startOf(values.size()); }
    /// NaN outside them.
    [[nodiscard]] double at(double time) const;
    /// How many are no gap.
    [[nodiscard]] std::size_t known() const;
    [[nodiscard]] double mean() const { return meanOfKnown(values); }

    template <class Figure> static Hours of(double from, double to, Figure figure) {
        Hours hours{kHourSeconds * std::floor(from / kHourSeconds)};
        while (hours.end() + kHourSeconds <= to) {
            hours.values.push_back(figure(hours.end()));
        }
        return hours;
    }
};

/// A rate that is level within each hour, and at its mean outside them.
class HourlyRate {
public:
    HourlyRate() = default;
    /// They must have no gap.
    explicit HourlyRate(const Hours& rates);

    [[nodiscard]] double over(double from, double to) const { return until(to) - until(from); }

private:
    [[nodiscard]] double until(double time) const;

    double first_ = 0;
    std::vector<double> sums_{0, 0};
};

/// The last weeks of a history, hour by hour.
struct HourlyHistory {
    HourlyHistory() = default;
    /// It leaves out all that is later than `until`.
    HourlyHistory(const MetricHistory& history, double until);

    // These are at the end of each hour.
    Hours bytes;
    Hours keysWithTtl; ///< All keys, if it does not tell the two kinds apart.
    Hours permanentKeys;
    // These are each a second.
    Hours newKeys; ///< The gain in keys, with those that expired or were evicted.
    Hours newKeysWithTtl;
    Hours hits;
    Hours misses;
    Hours commands;
    std::vector<double> flushes; ///< When most keys went at once, without expiring.
    bool evictsNow = false;      ///< In its last day.
};

} // namespace ttlscope
