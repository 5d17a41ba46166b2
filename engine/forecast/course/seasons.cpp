#include "engine/forecast/course/seasons.h"

#include "engine/base/lists.h"
#include "engine/forecast/course/priors.h"

#include <algorithm>

namespace ttlscope {
namespace {

constexpr std::size_t kHoursOfAWeeklyTrend = 9 * kHoursOfADay;

/// The mean of each 24 hours, the last ending with the series. NaN for one that is mostly a gap.
std::vector<double> meansOfDays(std::span<const double> values) {
    std::vector<double> means;
    for (std::size_t from = values.size() % kHoursOfADay; from < values.size(); from += kHoursOfADay) {
        const Hours day{0, {&values[from], &values[from] + kHoursOfADay}};
        means.push_back(day.known() > kHoursOfADay * 3 / 4 ? day.mean() : std::nan(""));
    }
    return means;
}

struct DayLine {
    double middle = 0;
    double mean = 0;
    double slope = 0;
    double squares = 0;

    /// The line of least squares through the days from `first` up to `end`.
    DayLine(std::span<const double> days, std::size_t first, std::size_t end)
        : mean(meanOfKnown(days.subspan(first, end - first))) {
        std::vector<double> places;
        for (std::size_t day = first; day < end; ++day) {
            places.push_back(static_cast<double>(day) + 0 * days[day]);
        }
        middle = meanOfKnown(places);
        double spread = 1e-9;
        for (std::size_t day = first; day < end; ++day) {
            if (const double x = places[day - first] - middle; !std::isnan(x)) {
                slope += x * (days[day] - mean);
                spread += x * x;
                squares += std::pow(days[day] - mean, 2);
            }
        }
        slope /= spread;
        squares -= slope * slope * spread;
    }
    [[nodiscard]] double at(double day) const { return mean + slope * (day - middle); }
};

/// Whether its days differ from those of the week before by clearly less than they do from a line. Unless most of a
/// week has been seen twice, a change that they all share counts as a difference too.
bool repeatsItsWeek(std::span<const double> days) {
    std::vector<double> gains;
    for (std::size_t day = 7; day < days.size(); ++day) {
        gains.push_back(days[day] - days[day - 7]);
    }
    const double shared = gains.size() >= 5 ? meanOfKnown(gains) : 0;
    std::ranges::for_each(gains, [&](double& gain) { gain = std::pow(gain - shared, 2) / 2; });
    return meanOfKnown(gains) < 0.4 * DayLine(days, 0, days.size()).squares / static_cast<double>(days.size());
}

/// The first day after a step or a bend, such as a release brings; 0 if one line does about as well.
std::size_t dayOfBreak(std::span<const double> days, double leastScatter) {
    constexpr std::size_t kLeastDays = 3;
    const double floor = static_cast<double>(days.size()) * leastScatter * leastScatter / 4;
    std::pair<double, std::size_t> best{prior::kLeftByABreak * (DayLine(days, 0, days.size()).squares + floor), 0};
    for (std::size_t day = kLeastDays; days.size() >= 3 * kLeastDays && day + kLeastDays <= days.size(); ++day) {
        best = std::min(best, {DayLine(days, 0, day).squares + DayLine(days, day, days.size()).squares + floor, day});
    }
    return repeatsItsWeek(days) ? 0 : best.second;
}

/// In a day: the median gain over a whole week, or else over a whole day, in which the waves cancel out. A few days
/// show no scatter of their own, so the second figure is how far their gains differ.
std::pair<double, double> medianSlope(std::span<const double> values) {
    const std::size_t lag =
        values.size() >= kHoursOfAWeeklyTrend ? kHoursOfAWeek : std::min(kHoursOfADay, values.size() - 1);
    std::vector<double> gains;
    for (std::size_t i = lag; i < values.size(); ++i) {
        gains.push_back((values[i] - values[i - lag]) * kHoursOfADay / static_cast<double>(lag));
    }
    const double slope = medianOf(gains);
    std::ranges::for_each(gains, [&](double& gain) { gain = std::abs(gain - slope); });
    return std::isnan(slope) ? std::pair(0.0, 0.0)
                             : std::pair(slope, values.size() < 4 * kHoursOfADay ? 3 * medianOf(gains) : 0);
}

/// The values of each hour of a day or a week, from Monday.
std::vector<std::vector<double>> bySlot(const Hours& series, std::size_t slots) {
    std::vector<std::vector<double>> all(slots);
    for (std::size_t i = 0; i < series.values.size(); ++i) {
        if (!std::isnan(series.values[i])) {
            all[hourOfWeek(series.startOf(i)) % slots].push_back(series.values[i]);
        }
    }
    return all;
}

/// What each hour of the day adds to the mean of the 24 around it.
std::vector<double> usualDayOf(const Hours& series) {
    Hours wave = series;
    const std::size_t width = std::min(kHoursOfADay, series.values.size());
    for (std::size_t i = 0; i < wave.values.size(); ++i) {
        const std::size_t from = std::min(i - std::min(i, width / 2), series.values.size() - width);
        const Hours around{0, {&series.values[from], &series.values[from] + width}};
        wave.values[i] -=
            around.known() == width || series.values.size() > 3 * kHoursOfADay ? around.mean() : series.mean();
    }
    std::vector<double> day;
    for (const std::vector<double>& values : bySlot(wave, kHoursOfADay)) {
        day.push_back(values.empty() ? 0 : medianOf(values));
    }
    return day;
}

void subtractWeek(Hours& series, std::span<const double> pattern) {
    for (std::size_t i = 0; i < series.values.size(); ++i) {
        series.values[i] -= pattern[hourOfWeek(series.startOf(i)) % pattern.size()];
    }
}

/// An hour of the week adds only what all weeks agree on. Seen once, it adds most of what its neighbours do too.
std::vector<double> usualWeekOf(const Hours& series) {
    constexpr double kTrustInOneWeek = 0.7;
    constexpr std::size_t kNeighbours = 4;
    const auto slots = bySlot(series, kHoursOfAWeek);
    std::vector<double> week;
    for (std::size_t hour = 0; hour < kHoursOfAWeek; ++hour) {
        std::vector<double> values = slots[hour];
        const bool isOnce = values.size() < 2;
        for (std::size_t near = 0; isOnce && near <= 2 * kNeighbours; ++near) {
            std::ranges::copy(slots[(hour + kHoursOfAWeek + near - kNeighbours) % kHoursOfAWeek],
                              std::back_inserter(values));
        }
        values.push_back(0);
        week.push_back((isOnce ? kTrustInOneWeek : 1) * medianOf(values));
    }
    return week;
}

} // namespace

Seasons::Seasons(const Hours& series, double leastScatter, double leastDaysOfATrend)
    : showsWeek(series.values.size() >= kHoursOfAWeek) {
    Hours rest = series;
    const std::vector<double> days = meansOfDays(series.values);
    const auto today = static_cast<double>(days.size());
    const auto dayOf = [&](std::size_t hour) {
        return today - 0.5 - static_cast<double>(rest.values.size() - hour) / kHoursOfADay;
    };
    const std::size_t broke = dayOfBreak(days, leastScatter);
    const DayLine before(days, 0, broke);
    DayLine after(days, broke, days.size());
    const double length =
        broke > 0 ? today - static_cast<double>(broke) : static_cast<double>(series.values.size()) / kHoursOfADay;
    const auto [median, spread] = medianSlope(series.values);
    slope = after.slope = length < leastDaysOfATrend ? 0 : broke > 0 ? after.slope : median;
    for (std::size_t hour = 0; hour < rest.values.size(); ++hour) {
        const bool isEarly = broke > 0 && dayOf(hour) < static_cast<double>(broke) - 0.5;
        rest.values[hour] -=
            slope * (dayOf(hour) - today + 0.5) + (isEarly ? before.at(dayOf(hour)) - after.at(dayOf(hour)) : 0);
    }

    const std::vector<double> day = usualDayOf(rest);
    subtractWeek(rest, day);
    // Levels drift, so the last week counts as much as the whole.
    const auto lastWeek = std::span(rest.values).last(std::min(kHoursOfAWeek, rest.values.size()));
    level = meanOfKnown(std::array{medianOf(rest.values), medianOf({lastWeek.begin(), lastWeek.end()})});
    subtractWeek(rest, std::array{level});
    week = showsWeek ? usualWeekOf(rest) : week;
    subtractWeek(rest, week);
    for (std::size_t hour = 0; hour < kHoursOfAWeek; ++hour) {
        week[hour] += day[hour % kHoursOfADay];
    }
    const auto lastDay = std::span(rest.values).last(std::min(kHoursOfADay, rest.values.size()));
    mood = medianOf({lastDay.begin(), lastDay.end()});
    mood = std::isnan(mood) ? 0 : mood;
    std::vector<double> squares = meansOfDays(rest.values);
    std::ranges::for_each(squares, [](double& mean) { mean *= mean; });
    scatter = std::fmax(std::sqrt(meanOfKnown(squares)), leastScatter);
    std::ranges::for_each(rest.values, [](double& gap) { gap = std::abs(gap); });
    roughness = rest.mean();

    // Days come in moods, so a slope is known only about as well as the levels of its two halves are.
    slopeDoubt = std::max(4 * scatter / length, spread);
    const double clear = slope;
    slope = std::abs(slope) > prior::kLeastClearTrend * slopeDoubt ? slope : 0;
    // Without its trend, the level is that of its later half, and the rest is a mood.
    level -= (clear - slope) * length / 4;
    mood += (clear - slope) * length / 4;
    shortfall = broke > 0 ? std::fmax(before.at(static_cast<double>(broke) - 1) - level, 0) : 0;
}

} // namespace ttlscope
