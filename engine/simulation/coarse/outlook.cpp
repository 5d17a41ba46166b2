#include "engine/simulation/coarse/outlook.h"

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
    return std::min(inSeconds(period), inSeconds(Outlook::kHorizon) / 3);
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
        changed = std::max(changed, std::min<Duration>(burst.at + burst.ttl, Outlook::kHorizon));
    }
    Duration longest{};
    const auto heed = [&](const std::vector<TtlShare>& mix) {
        for (const TtlShare& share : mix) {
            longest = share.shortest < wholeMillis(Outlook::kHorizon)
                          ? std::max<Duration>(longest, std::min(share.longest, wholeMillis(Outlook::kHorizon)))
                          : longest;
        }
    };
    for (const Assignment& whatIf : settings.whatIfs()) {
        heed(WhatIf::parse(whatIf).ttl);
    }
    for (const Stream& stream : scenario.streams) {
        std::ranges::for_each(std::array{stream.lifetime.ttl, stream.lifetime.fieldTtl, stream.start.ttlLeft}, heed);
        changed =
            std::max(changed, std::min<Duration>(std::ssize(stream.arrivals.rhythm.trend) * kDay, Outlook::kHorizon));
        for (const auto& time : {stream.arrivals.from, stream.arrivals.until, stream.lifetime.expireAt}) {
            changed = std::max(changed, std::min<Duration>(time.value_or(0s), Outlook::kHorizon));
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

Outlook::Row rowOf(const coarse::CoarseServer& server) {
    const Sample& now = server.sample();
    Outlook::Row row{inSeconds(now.time), now.usedBytes, now.keys,          now.hits,
                     now.misses,          now.evicted,   now.rejectedWrites};
    for (const FamilyResult& family : server.families()) {
        row.familyBytes.push_back(static_cast<double>(family.bytes));
    }
    return row;
}

/// Whether every family is where it was about half the run ago, at the same time of the period.
bool isLevel(const Outlook& outlook) {
    const Outlook::Row& last = outlook.rows.back();
    const Outlook::Row& earlier =
        outlook.rowAt(last.time - outlook.period * std::max(1.0, std::floor(last.time / 4 / outlook.period)));
    // Over a short stretch, a leak that matters within the month is still small.
    const double slack = last.usedBytes * kLevelShare * std::min(1.0, (last.time - earlier.time) / inSeconds(kDay));
    return std::ranges::equal(last.familyBytes, earlier.familyBytes,
                              [&](double a, double b) { return std::abs(a - b) <= slack + 1; });
}

/// The two rows around a time, once it has been moved back by `beyond`, which is whole periods, to lie among them.
struct Between {
    const Outlook::Row& before;
    const Outlook::Row& after;
    double share;
    double beyond;
};

Between rowsAround(const Outlook& outlook, double time) {
    if (outlook.refusesAt >= 0 && outlook.growthPerDay > 0) {
        time = std::min(time, outlook.rows.back().time);
    }
    const double beyond = outlook.period * std::max(0.0, std::ceil((time - outlook.rows.back().time) / outlook.period));
    const Outlook::Row& after = outlook.rowAt(time - beyond);
    const Outlook::Row& before = &after == outlook.rows.data() ? after : *(&after - 1);
    return {before, after, after.time > before.time ? (time - beyond - before.time) / (after.time - before.time) : 1,
            beyond};
}

void summarise(Outlook& outlook) {
    const double end = outlook.rows.back().time;
    outlook.settledLow = HUGE_VAL;
    for (const Outlook::Row& row : outlook.rows) {
        if (row.time <= std::max(outlook.period, inSeconds(kDay)) &&
            row.usedBytes > outlook.peakBytes * (1 + kLevelShare)) {
            std::tie(outlook.peakBytes, outlook.peakAt) = std::pair(row.usedBytes, row.time);
        }
        if (row.time >= end - outlook.period) {
            outlook.settledPeak = std::max(outlook.settledPeak, row.usedBytes);
            outlook.settledLow = std::min(outlook.settledLow, row.usedBytes);
        }
    }
    // Growth is that of the keys, over whole periods. Tables grow in steps, which would blur it.
    const double periods = std::floor(end / 4 / outlook.period);
    const Outlook::Row& to = outlook.rows.back();
    const Outlook::Row& from = outlook.rowAt(std::max(0.0, to.time - outlook.period * std::max(1.0, periods)));
    const auto sum = [](const Outlook::Row& row) {
        return std::reduce(row.familyBytes.begin(), row.familyBytes.end());
    };
    const double growth = to.time > from.time ? (sum(to) - sum(from)) / (to.time - from.time) * inSeconds(kDay) : 0;
    outlook.growthPerDay = outlook.unlimited                          ? outlook.unlimited->growthPerDay
                           : growth > 10 * kLevelShare * to.usedBytes ? growth
                                                                      : 0;
    if (outlook.growthPerDay > 0 && std::isnan(outlook.fullAt)) {
        outlook.fullAt = outlook.timeTo(outlook.limit);
        return;
    }
    outlook.settlesAt = 0;
    for (const Outlook::Row& row : outlook.rows) {
        const double later = outlook.usedAt(row.time + outlook.period * std::floor((end - row.time) / outlook.period));
        outlook.settlesAt =
            std::abs(row.usedBytes - later) > kSettledShare * outlook.settledPeak ? row.time : outlook.settlesAt;
    }
}

/// Its rows, until nothing more is to be learnt. It has none if it was stopped.
Outlook play(const Scenario& scenario, const OutlookRequest& request) {
    Outlook outlook{.start = scenario.start, .period = periodOf(scenario)};
    coarse::CoarseServer server(scenario);
    outlook.rows.push_back(rowOf(server));
    const double least = inSeconds(request.leastRows);
    const double earliestEnd = std::max(least, lastSurprise(scenario) + 2 * outlook.period);
    while (server.sample().time < request.horizon && (outlook.rows.back().time < earliestEnd || !isLevel(outlook))) {
        const double before = outlook.rows.back().time;
        if (request.goOn && !request.goOn(0)) {
            return {};
        }
        server.step(request.horizon);
        outlook.rows.push_back(rowOf(server));
        outlook.fullAt = std::fmin(outlook.fullAt, server.filledAt().value_or(std::nan("")));
        if (outlook.rows.back().refused >= 1 && std::isnan(outlook.refusesAt)) {
            outlook.refusesAt = server.filledAt().value_or(before);
        }
        // A full server is followed for as long again as it took to fill, and two periods at least.
        const bool mayStillRefuse =
            server.settings().policy().among == PolicyInfo::Among::VolatileKeys && std::isnan(outlook.refusesAt);
        const double enough = std::fmax(outlook.fullAt, outlook.refusesAt);
        if (!mayStillRefuse && before > least && before > enough + std::max(enough, 2 * outlook.period)) {
            break;
        }
    }
    outlook.families = server.families();
    outlook.limit = server.sample().maxMemory;
    return outlook;
}

} // namespace

const Outlook::Row& Outlook::rowAt(double time) const {
    return *std::ranges::lower_bound(rows.begin(), rows.end() - 1, time - 1e-6, {}, &Row::time);
}

const Outlook::Row& Outlook::highestRow(double otherGrowth) const {
    return *std::ranges::max_element(
        rows, {}, [&](const Row& row) { return row.usedBytes - otherGrowth * row.time / inSeconds(kDay); });
}

double Outlook::usedAt(double time) const {
    const Between at = rowsAround(*this, time);
    const double used = std::lerp(at.before.usedBytes, at.after.usedBytes, at.share);
    const bool isFull = fullAt <= rows.back().time;
    return at.beyond == 0 || isFull
               ? used
               : std::fmin(limit, used + std::max(0.0, growthPerDay) * at.beyond / inSeconds(kDay));
}

Outlook::Hour Outlook::rangeAt(double time) const {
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

std::vector<double> Outlook::familyBytesAt(double time) const {
    const Between at = rowsAround(*this, time);
    std::vector<double> bytes(families.size());
    std::ranges::transform(at.before.familyBytes, at.after.familyBytes, bytes.begin(),
                           [&](double a, double b) { return std::lerp(a, b, at.share); });
    return bytes;
}

double Outlook::timeTo(double bytes) const {
    const auto reached = std::ranges::find_if(rows, [&](const Row& row) { return row.usedBytes >= bytes; });
    if (reached != rows.end()) {
        return reached->time;
    }
    const double time = rows.back().time + (bytes - settledPeak) / growthPerDay * inSeconds(kDay);
    return growthPerDay > 0 && time <= inSeconds(limits::kRun) ? time : std::nan("");
}

const FamilyResult* Outlook::fastestFamily(double until) const {
    const FamilyResult* fastest = nullptr;
    double most = 0;
    for (std::size_t i = 0; i < families.size(); ++i) {
        if (const double gain = rowAt(until).familyBytes[i] - rows.front().familyBytes[i]; gain > most) {
            std::tie(fastest, most) = std::pair(&families[i], gain);
        }
    }
    return fastest;
}

double Outlook::settledMissPercent() const {
    const Row& from = rowAt(rows.back().time - period * std::ceil(rows.back().time / 4 / period));
    const double misses = rows.back().misses - from.misses;
    return 100 * misses / (misses + rows.back().hits - from.hits);
}

std::shared_ptr<const Outlook> outlookOf(const Scenario& scenario, const OutlookRequest& request) {
    Outlook outlook = scenario.trace || !followsStrategy(scenario) ? Outlook() : play(scenario, request);
    if (outlook.fullAt >= 0 && outlook.limit > 0) {
        Scenario free = scenario;
        free.pin(Assignment::of("maxmemory", "0"));
        outlook.unlimited = outlookOf(free, {request.leastRows, request.horizon, false, request.goOn});
    }
    if (outlook.rows.empty() || (request.goOn && !request.goOn(0))) {
        return nullptr;
    }
    summarise(outlook);
    return request.withRange && !addRange(outlook, scenario, request)
               ? nullptr
               : std::make_shared<const Outlook>(std::move(outlook));
}

Duration durationForWhatIfs(const Scenario& scenario) {
    const Duration days = std::chrono::ceil<std::chrono::days>(fromSeconds(lastSurprise(scenario))) + kDay;
    return scenario.estimated() && scenario.hasWhatIfs() && canPlayCoarsely(scenario) &&
                   scenario.settings.text("detail") != "exact"
               ? std::max(scenario.end(), std::min(days, Outlook::kHorizon))
               : scenario.end();
}

} // namespace ttlscope
