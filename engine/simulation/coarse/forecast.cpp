#include "engine/simulation/coarse/forecast.h"

#include "engine/base/limits.h"
#include "engine/simulation/coarse/coarse_run.h"
#include "engine/simulation/coarse/coarse_server.h"
#include "engine/simulation/coarse/range.h"
#include "engine/simulation/workload/what_if.h"

#include <numeric>

namespace ttlscope {
namespace {

/// Memory that changes by less than this share from one period to the next is level.
constexpr double kLevelShare = 2e-4;
/// It has settled once it stays this near to its last period.
constexpr double kSettledShare = 0.03;

/// The time with which the load repeats: a week, a day, or a minute if it is constant.
double periodOf(const Scenario& scenario) {
    Duration period = 1min;
    for (const Stream& stream : scenario.streams) {
        const Rhythm& rhythm = stream.arrivals.rhythm;
        const bool isDaily = !rhythm.daily.empty() || stream.lifetime.expireDaily;
        period = std::max({period, stream.arrivals.every.value_or(0s),
                           Duration(!rhythm.weekly.empty() ? kWeek
                                    : isDaily              ? kDay
                                                           : 0s)});
    }
    return std::min(inSeconds(period), inSeconds(Forecast::kHorizon) / 3);
}

/// Until then, something that was set off at the start or by a change may still be to come. Keys that outlive the
/// horizon do not count.
double lastSurprise(const Scenario& scenario) {
    Settings settings = scenario.settings;
    Duration changed{};
    for (const Change& change : scenario.changes) {
        settings.set(change.assignment);
        changed = std::max(changed, change.at);
    }
    for (const Burst& burst : scenario.bursts) {
        changed = std::max(changed, std::min<Duration>(burst.at + burst.ttl, Forecast::kHorizon));
    }
    Duration longest{};
    const auto heed = [&](const std::vector<TtlShare>& mix) {
        for (const TtlShare& share : mix) {
            longest = share.shortest < wholeMillis(Forecast::kHorizon)
                          ? std::max<Duration>(longest, std::min(share.longest, wholeMillis(Forecast::kHorizon)))
                          : longest;
        }
    };
    for (const Assignment& whatIf : settings.whatIfs()) {
        heed(WhatIf::parse(whatIf).ttl);
    }
    for (const Stream& stream : scenario.streams) {
        std::ranges::for_each(std::array{stream.lifetime.ttl, stream.lifetime.fieldTtl, stream.start.ttlLeft}, heed);
        changed =
            std::max(changed, std::min<Duration>(std::ssize(stream.arrivals.rhythm.trend) * kDay, Forecast::kHorizon));
        for (const auto& time : {stream.arrivals.from, stream.arrivals.until, stream.lifetime.expireAt}) {
            changed = std::max(changed, std::min<Duration>(time.value_or(0s), Forecast::kHorizon));
        }
    }
    return inSeconds(changed + longest);
}

/// Whether dead keys go by Redis's cycle, or as good as at once, throughout.
bool followsStrategy(const Scenario& scenario) {
    const auto isKnown = [](const Settings& one) {
        return one.applies("stale-threshold") || one.strategy().expiry.keepsIndex;
    };
    Settings settings = scenario.settings;
    return isKnown(settings) && std::ranges::all_of(scenario.changes, [&](const Change& change) {
               settings.set(change.assignment);
               return isKnown(settings);
           });
}

Forecast::Row rowOf(const coarse::CoarseServer& server) {
    const Sample& now = server.sample();
    Forecast::Row row{inSeconds(now.time), now.usedBytes, now.keys,          now.hits,
                      now.misses,          now.evicted,   now.rejectedWrites};
    for (const FamilyResult& family : server.families()) {
        row.familyBytes.push_back(static_cast<double>(family.bytes));
    }
    return row;
}

/// Whether every family is where it was about half the run ago, at the same time of the period.
bool isLevel(const Forecast& forecast) {
    const Forecast::Row& last = forecast.rows.back();
    const Forecast::Row& earlier =
        forecast.rowAt(last.time - forecast.period * std::max(1.0, std::floor(last.time / 4 / forecast.period)));
    // Over a short stretch, a leak that matters within the month is still small.
    const double slack = last.usedBytes * kLevelShare * std::min(1.0, (last.time - earlier.time) / inSeconds(kDay));
    return std::ranges::equal(last.familyBytes, earlier.familyBytes,
                              [&](double a, double b) { return std::abs(a - b) <= slack + 1; });
}

/// The two rows around a time, once it has been moved back by `beyond`, which is whole periods, to lie among them.
struct Between {
    const Forecast::Row& before;
    const Forecast::Row& after;
    double share;
    double beyond;
};

Between rowsAround(const Forecast& forecast, double time) {
    if (forecast.refusesAt >= 0 && forecast.growthPerDay > 0) {
        time = std::min(time, forecast.rows.back().time);
    }
    const double beyond =
        forecast.period * std::max(0.0, std::ceil((time - forecast.rows.back().time) / forecast.period));
    const Forecast::Row& after = forecast.rowAt(time - beyond);
    const Forecast::Row& before = &after == forecast.rows.data() ? after : *(&after - 1);
    return {before, after, after.time > before.time ? (time - beyond - before.time) / (after.time - before.time) : 1,
            beyond};
}

void summarise(Forecast& forecast) {
    const double end = forecast.rows.back().time;
    forecast.settledLow = HUGE_VAL;
    for (const Forecast::Row& row : forecast.rows) {
        if (row.time <= std::max(forecast.period, inSeconds(kDay)) &&
            row.usedBytes > forecast.peakBytes * (1 + kLevelShare)) {
            std::tie(forecast.peakBytes, forecast.peakAt) = std::pair(row.usedBytes, row.time);
        }
        if (row.time >= end - forecast.period) {
            forecast.settledPeak = std::max(forecast.settledPeak, row.usedBytes);
            forecast.settledLow = std::min(forecast.settledLow, row.usedBytes);
        }
    }
    // Growth is that of the keys, over whole periods. Tables grow in steps, which would blur it.
    const double periods = std::floor(end / 4 / forecast.period);
    const Forecast::Row& to = forecast.rows.back();
    const Forecast::Row& from = forecast.rowAt(std::max(0.0, to.time - forecast.period * std::max(1.0, periods)));
    const auto sum = [](const Forecast::Row& row) {
        return std::reduce(row.familyBytes.begin(), row.familyBytes.end());
    };
    const double growth = to.time > from.time ? (sum(to) - sum(from)) / (to.time - from.time) * inSeconds(kDay) : 0;
    forecast.growthPerDay = forecast.unlimited                         ? forecast.unlimited->growthPerDay
                            : growth > 10 * kLevelShare * to.usedBytes ? growth
                                                                       : 0;
    if (forecast.growthPerDay > 0 && std::isnan(forecast.fullAt)) {
        forecast.fullAt = forecast.timeTo(forecast.limit);
        return;
    }
    forecast.settlesAt = 0;
    for (const Forecast::Row& row : forecast.rows) {
        const double later =
            forecast.usedAt(row.time + forecast.period * std::floor((end - row.time) / forecast.period));
        forecast.settlesAt =
            std::abs(row.usedBytes - later) > kSettledShare * forecast.settledPeak ? row.time : forecast.settlesAt;
    }
}

/// Its rows, until nothing more is to be learnt. It has none if it was stopped.
Forecast play(const Scenario& scenario, const ForecastRequest& request) {
    Forecast forecast{.start = scenario.start, .period = periodOf(scenario)};
    coarse::CoarseServer server(scenario);
    forecast.rows.push_back(rowOf(server));
    const double least = inSeconds(request.leastRows);
    const double earliestEnd = std::max(least, lastSurprise(scenario) + 2 * forecast.period);
    while (server.sample().time < request.horizon && (forecast.rows.back().time < earliestEnd || !isLevel(forecast))) {
        const double before = forecast.rows.back().time;
        if (request.goOn && !request.goOn(0)) {
            return {};
        }
        server.step(request.horizon);
        forecast.rows.push_back(rowOf(server));
        forecast.fullAt = std::fmin(forecast.fullAt, server.filledAt().value_or(std::nan("")));
        if (forecast.rows.back().refused >= 1 && std::isnan(forecast.refusesAt)) {
            forecast.refusesAt = server.filledAt().value_or(before);
        }
        // A full server is followed for as long again as it took to fill, and two periods at least.
        const bool mayStillRefuse =
            server.settings().policy().among == PolicyInfo::Among::VolatileKeys && std::isnan(forecast.refusesAt);
        const double enough = std::fmax(forecast.fullAt, forecast.refusesAt);
        if (!mayStillRefuse && before > least && before > enough + std::max(enough, 2 * forecast.period)) {
            break;
        }
    }
    forecast.families = server.families();
    forecast.limit = server.sample().maxMemory;
    return forecast;
}

} // namespace

const Forecast::Row& Forecast::rowAt(double time) const {
    return *std::ranges::lower_bound(rows.begin(), rows.end() - 1, time - 1e-6, {}, &Row::time);
}

const Forecast::Row& Forecast::highestRow(double otherGrowth) const {
    return *std::ranges::max_element(
        rows, {}, [&](const Row& row) { return row.usedBytes - otherGrowth * row.time / inSeconds(kDay); });
}

double Forecast::usedAt(double time) const {
    const Between at = rowsAround(*this, time);
    const double used = std::lerp(at.before.usedBytes, at.after.usedBytes, at.share);
    const bool isFull = fullAt <= rows.back().time;
    return at.beyond == 0 || isFull
               ? used
               : std::fmin(limit, used + std::max(0.0, growthPerDay) * at.beyond / inSeconds(kDay));
}

Forecast::Hour Forecast::rangeAt(double time) const {
    const double used = usedAt(std::max(time, 0.0));
    if (hours.empty()) {
        return {time, used, used, used};
    }
    const auto after = std::ranges::lower_bound(hours.begin(), hours.end() - 1, time, {}, &Hour::time);
    const Hour before = after == hours.begin() ? Hour() : *std::prev(after);
    const auto edge = [&](double Hour::* bytes) {
        return used + std::lerp(before.*bytes - before.usedBytes, (*after).*bytes - after->usedBytes,
                                std::clamp((time - before.time) / (after->time - before.time), 0.0, 1.0));
    };
    return {time, used, std::max(0.0, edge(&Hour::lowBytes)), edge(&Hour::highBytes)};
}

std::vector<double> Forecast::familyBytesAt(double time) const {
    const Between at = rowsAround(*this, time);
    std::vector<double> bytes(families.size());
    std::ranges::transform(at.before.familyBytes, at.after.familyBytes, bytes.begin(),
                           [&](double a, double b) { return std::lerp(a, b, at.share); });
    return bytes;
}

double Forecast::timeTo(double bytes) const {
    const auto reached = std::ranges::find_if(rows, [&](const Row& row) { return row.usedBytes >= bytes; });
    if (reached != rows.end()) {
        return reached->time;
    }
    const double time = rows.back().time + (bytes - settledPeak) / growthPerDay * inSeconds(kDay);
    return growthPerDay > 0 && time <= inSeconds(limits::kRun) ? time : std::nan("");
}

const FamilyResult* Forecast::fastestFamily(double until) const {
    const FamilyResult* fastest = nullptr;
    double most = 0;
    for (std::size_t i = 0; i < families.size(); ++i) {
        if (const double gain = rowAt(until).familyBytes[i] - rows.front().familyBytes[i]; gain > most) {
            std::tie(fastest, most) = std::pair(&families[i], gain);
        }
    }
    return fastest;
}

double Forecast::settledMissPercent() const {
    const Row& from = rowAt(rows.back().time - period * std::ceil(rows.back().time / 4 / period));
    const double misses = rows.back().misses - from.misses;
    return 100 * misses / (misses + rows.back().hits - from.hits);
}

std::shared_ptr<const Forecast> forecastOf(const Scenario& scenario, const ForecastRequest& request) {
    Forecast forecast = scenario.trace || !followsStrategy(scenario) ? Forecast() : play(scenario, request);
    if (forecast.fullAt >= 0 && forecast.limit > 0) {
        Scenario free = scenario;
        free.pin(Assignment::of("maxmemory", "0"));
        forecast.unlimited = forecastOf(free, {request.leastRows, request.horizon, false, request.goOn});
    }
    if (forecast.rows.empty() || (request.goOn && !request.goOn(0))) {
        return nullptr;
    }
    summarise(forecast);
    return request.withRange && !addRange(forecast, scenario, request)
               ? nullptr
               : std::make_shared<const Forecast>(std::move(forecast));
}

Duration durationForWhatIfs(const Scenario& scenario) {
    const Duration days = std::chrono::ceil<std::chrono::days>(fromSeconds(lastSurprise(scenario))) + kDay;
    return scenario.estimated() && scenario.hasWhatIfs() && canPlayCoarsely(scenario) &&
                   scenario.settings.text("detail") != "exact"
               ? std::max(scenario.end(), std::min(days, Forecast::kHorizon))
               : scenario.end();
}

} // namespace ttlscope
