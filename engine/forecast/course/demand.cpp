#include "engine/forecast/course/demand.h"

#include "engine/base/lists.h"
#include "engine/forecast/course/seasons.h"

#include <algorithm>
#include <numbers>

namespace ttlscope {
namespace {

constexpr double kLaidPast = 60 * kDaySeconds;
constexpr std::size_t kDaysAhead = 32;
constexpr std::size_t kLeastHoursOfDemand = 18;

/// What stands far above the hours around it.
Hours burstsIn(const Hours& rates) {
    constexpr std::size_t kAround = 5;
    Hours bursts = rates;
    for (std::size_t i = 0; i < rates.values.size(); ++i) {
        const double base = medianOf({&rates.values[i - std::min(i, kAround)],
                                      rates.values.data() + std::min(i + kAround + 1, rates.values.size())});
        const double excess = rates.values[i] - base;
        bursts.values[i] = excess > base + 5 * std::sqrt((base + 0.01) / kHourSeconds) ? excess : 0 * excess;
    }
    return bursts;
}

/// For each hour from Monday, the burst that comes in most days or in most weeks, and has come twice at least.
std::vector<double> recurringIn(const Hours& bursts) {
    std::vector<double> week(kHoursOfAWeek);
    for (std::size_t hour = 0; hour < kHoursOfAWeek; ++hour) {
        for (const std::size_t period : {kHoursOfADay, kHoursOfAWeek}) {
            std::vector<double> seen;
            for (std::size_t i = 0; i < bursts.values.size(); ++i) {
                if (hourOfWeek(bursts.startOf(i)) % period == hour % period && !std::isnan(bursts.values[i])) {
                    seen.push_back(bursts.values[i]);
                }
            }
            const auto times = std::ranges::count_if(seen, [](double burst) { return burst > 0; });
            week[hour] = times >= 2 && 4 * times >= 3 * std::ssize(seen) ? medianOf(seen) : week[hour];
        }
    }
    return std::ranges::max(week) > 0 ? week : std::vector<double>();
}

/// Reads follow demand most closely, as a cache's misses and a session's renewals hide part of it from the new keys.
std::optional<Hours> busynessIn(const HourlyHistory& history) {
    Hours reads = history.hits;
    std::ranges::transform(reads.values, history.misses.values, reads.values.begin(), std::plus());
    if (reads.known() >= kLeastHoursOfDemand && reads.mean() > std::fmax(history.newKeysWithTtl.mean(), 0) / 2) {
        return reads;
    }
    for (const Hours* rates : {&history.newKeysWithTtl, &history.commands, &history.newKeys}) {
        if (rates->known() >= kLeastHoursOfDemand && medianOf(rates->values) > 0) {
            return *rates;
        }
    }
    return std::nullopt;
}

} // namespace

double angleOfDay(double time) { return 2 * std::numbers::pi * (time / kDaySeconds - std::floor(time / kDaySeconds)); }

ServerDemand::ServerDemand(double time, double cosine, double sine) : now(time) {
    for (std::size_t hour = 0; hour < kHoursOfAWeek; ++hour) {
        const double angle = angleOfDay((static_cast<double>(hour) + 0.5) * kHourSeconds);
        week.push_back(std::max(0.05, 1 + cosine * std::cos(angle) + sine * std::sin(angle)));
    }
    lay({});
}

/// It works on the square roots of the rates, which tames spikes and still has room for an hour without requests.
std::optional<ServerDemand> ServerDemand::of(const HourlyHistory& history, double time) {
    std::optional<Hours> past = busynessIn(history);
    if (!past) {
        return std::nullopt;
    }
    ServerDemand demand(time, 0, 0);
    demand.isMeasured = true;
    demand.flushes = history.flushes;
    demand.jobWeek = recurringIn(burstsIn(history.newKeysWithTtl));
    const Hours bursts = burstsIn(*past);
    for (std::size_t i = 0; i < bursts.values.size() && !demand.jobWeek.empty(); ++i) {
        past->values[i] -= demand.jobWeek[hourOfWeek(past->startOf(i))] > 0 ? bursts.values[i] : 0;
    }
    Hours roots = *past;
    const double mean = past->mean();
    std::ranges::for_each(roots.values, [&](double& rate) { rate = std::sqrt(std::max(rate, 0.0) / mean); });
    const Seasons seasons(roots, prior::kLeastScatter / 2, prior::kLeastDaysOfATrend);
    const double level = std::max(seasons.level, 0.1);
    std::ranges::transform(seasons.week, demand.week.begin(),
                           [&](double part) { return std::pow(std::max(level + part, 0.0), 2); });
    const double unit = std::max(meanOfKnown(demand.week), 1e-9);
    std::ranges::for_each(demand.week, [&](double& factor) { factor /= unit; });
    std::ranges::for_each(past->values, [&](double& rate) { rate = std::max(rate, 0.0) / mean / unit; });

    for (std::size_t day = 0; day < kDaysAhead; ++day) {
        const double days = std::max(0.0, static_cast<double>(day) + 0.5 - std::fmod(time, kDaySeconds) / kDaySeconds);
        // A fall is followed for a week, as to promise room is the worse error.
        const double rise = seasons.slope * (seasons.slope > 0 ? days : std::min(days, 7.0));
        const double mood = std::clamp(seasons.mood, -0.3, 0.3) * std::exp(-days * kHoursOfADay / prior::kHoursOfAMood);
        demand.trend.push_back(std::round(100 * std::max(0.2, std::pow(1 + mood / level, 2) + 2 * rise / level)) / 100);
    }
    while (!demand.trend.empty() && demand.trend.back() == (demand.trend.size() > 1 ? demand.trend.end()[-2] : 1)) {
        demand.trend.pop_back();
    }
    demand.scatter = std::max(2 * seasons.scatter / level, seasons.showsWeek ? 0 : prior::kScatterOfDays);
    demand.trendDoubt = seasons.slope != 0 ? 2 * seasons.slopeDoubt / level : 0;
    demand.lay(*past);
    return demand;
}

double ServerDemand::trendAt(double time) const {
    const double day = std::max(0.0, std::floor(time / kDaySeconds) - std::floor(now / kDaySeconds));
    return trend.empty() ? 1 : trend[std::min(trend.size() - 1, static_cast<std::size_t>(day))];
}

HourlyRate ServerDemand::repeating(std::span<const double> hours) const {
    return HourlyRate(Hours::of(now - kLaidPast, now + kDaysAhead * kDaySeconds,
                                [&](double hour) { return hours[hourOfWeek(hour) % hours.size()]; }));
}

/// A gap, and the time before the history, are as busy for their hour as the last known day around them.
void ServerDemand::lay(const Hours& past) {
    std::vector<double> firstWeek;
    for (std::size_t i = 0; i < std::min(past.values.size(), kHoursOfAWeek); ++i) {
        firstWeek.push_back(past.values[i] / week[hourOfWeek(past.startOf(i))]);
    }
    const double early = std::isfinite(medianOf(firstWeek)) ? medianOf(firstWeek) : 1;
    Hours all = Hours::of(now - kLaidPast, now + kDaysAhead * kDaySeconds, [&](double hour) {
        const double expected =
            week[hourOfWeek(hour)] *
            (hour >= past.end()  ? trendAt(hour)
             : hour < past.first ? early
                                 : std::lerp(early, trendAt(now), (hour - past.first) / (past.end() - past.first)));
        return std::isnan(past.at(hour)) ? expected : past.at(hour);
    });
    usual = HourlyRate(all);
    for (std::size_t i = 0; i < all.values.size(); ++i) {
        all.values[i] *= (all.startOf(i) - now) / (kHoursOfAWeek * kHourSeconds);
    }
    tilted = HourlyRate(all);
    jobs = jobWeek.empty() ? HourlyRate() : repeating(jobWeek);
}

} // namespace ttlscope
