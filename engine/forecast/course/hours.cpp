#include "engine/forecast/course/hours.h"

#include "engine/base/dates.h"

#include <algorithm>

namespace ttlscope {

std::size_t hourOfWeek(double time) {
    const double weeks = (time - inSeconds(kFirstMonday)) / inSeconds(kWeek);
    return static_cast<std::size_t>((weeks - std::floor(weeks)) * kHoursOfAWeek + 1e-6) % kHoursOfAWeek;
}

double meanOfKnown(std::span<const double> values) {
    double sum = 0;
    double count = 0;
    for (const double value : values) {
        sum += std::isnan(value) ? 0 : value;
        count += std::isnan(value) ? 0 : 1;
    }
    return count > 0 ? sum / count : std::nan("");
}

double Hours::at(double time) const {
    return time >= first && time < end() ? values[static_cast<std::size_t>((time - first) / kHourSeconds)]
                                         : std::nan("");
}

std::size_t Hours::known() const {
    return static_cast<std::size_t>(std::ranges::count_if(values, [](double value) { return !std::isnan(value); }));
}

HourlyRate::HourlyRate(const Hours& rates) : first_(rates.first), sums_{0} {
    for (const double rate : rates.values) {
        sums_.push_back(sums_.back() + rate * kHourSeconds);
    }
}

double HourlyRate::until(double time) const {
    const double hours = (time - first_) / kHourSeconds;
    const auto all = static_cast<double>(sums_.size() - 1);
    if (!(hours > 0 && hours < all)) {
        return sums_.back() * hours / all;
    }
    const auto hour = static_cast<std::size_t>(hours);
    return sums_[hour] + (sums_[hour + 1] - sums_[hour]) * (hours - static_cast<double>(hour));
}

HourlyHistory::HourlyHistory(const MetricHistory& history, double until) {
    using enum MetricHistory::Metric;
    constexpr double kLongestPast = 56 * kDaySeconds;
    constexpr double kFlushedShare = 0.7;
    const double to = std::min(until, history.end());
    const double from = std::max(history.start(), to - kLongestPast);
    const MetricHistory::Metric withTtl = history.has(VolatileKeys) ? VolatileKeys : Keys;
    const auto level = [&](MetricHistory::Metric metric) {
        return Hours::of(from, to, [&](double hour) { return history.at(metric, hour + kHourSeconds); });
    };
    const auto gain = [&](MetricHistory::Metric metric, double hour) {
        return history.at(metric, hour + kHourSeconds) - history.at(metric, hour);
    };
    const auto evicted = [&](double hour) { return history.has(Evicted) ? gain(Evicted, hour) : 0; };
    // A counter loses what it counted just before it was reset.
    const auto rate = [&](const auto& count) {
        return Hours::of(from, to, [&](double hour) {
            const auto isIn = [&](double time) { return time > hour && time <= hour + kHourSeconds; };
            const bool isBroken = std::ranges::any_of(history.restarts, isIn) || std::ranges::any_of(flushes, isIn);
            return isBroken ? std::nan("") : count(hour) / kHourSeconds;
        });
    };
    bytes = level(UsedBytes);
    keysWithTtl = level(withTtl);
    permanentKeys = Hours::of(from, to, [&](double hour) {
        return history.at(Keys, hour + kHourSeconds) - history.at(VolatileKeys, hour + kHourSeconds);
    });
    for (std::size_t i = 0; i < bytes.values.size(); ++i) {
        const double hour = bytes.startOf(i);
        if (gain(Keys, hour) + gain(Expired, hour) + evicted(hour) < -kFlushedShare * history.at(Keys, hour)) {
            flushes.push_back(hour + kHourSeconds / 2);
        }
        evictsNow = evictsNow || (hour > to - kDaySeconds && (evicted(hour) > 0 || gain(Refused, hour) > 0));
    }
    newKeys = rate([&](double hour) { return gain(Keys, hour) + gain(Expired, hour) + evicted(hour); });
    newKeysWithTtl =
        rate([&](double hour) { return std::max(gain(withTtl, hour) + gain(Expired, hour) + evicted(hour), 0.0); });
    hits = rate([&](double hour) { return gain(Hits, hour); });
    misses = rate([&](double hour) { return gain(Misses, hour); });
    commands = rate([&](double hour) { return gain(Commands, hour); });
}

} // namespace ttlscope
