#include "engine/forecast/course/readings.h"

#include <numeric>

namespace ttlscope {
namespace {

void addSeries(std::vector<Reading>& all, Reading::Of of, const Hours& series, double doubt, double weight = 1) {
    constexpr std::size_t kMostPoints = 120;
    if (series.known() < 2 || !(doubt > 0)) {
        return;
    }
    std::size_t last = series.values.size() - 1;
    while (std::isnan(series.values[last])) {
        --last;
    }
    // A step that divides a day would see only some of its hours.
    std::size_t step = last / kMostPoints + 1;
    while (std::gcd(step, kHoursOfADay) > 1) {
        ++step;
    }
    weight *= std::min(1.0, prior::kPointsOfASeries * static_cast<double>(step) / static_cast<double>(series.known()));
    const bool isLevel = of <= Reading::Of::PermanentKeys;
    for (std::size_t i = last % step; i <= last; i += step) {
        if (const double value = series.values[i]; !std::isnan(value)) {
            all.push_back({of, isLevel ? series.startOf(last + 1) : series.startOf(i), series.startOf(i + 1),
                           isLevel ? value - series.values[last] : value,
                           isLevel ? doubt
                                   : doubt * (0.5 + 0.5 * std::abs(value / series.mean())) +
                                         std::sqrt(std::abs(value) / kHourSeconds),
                           weight});
        }
    }
}

void addInfo(std::vector<Reading>& all, const CourseEvidence& evidence, double allNewKeys) {
    using enum Reading::Of;
    const InfoRates& rates = evidence.load.rates;
    const double now = evidence.now;
    const auto addRate = [&](Reading::Of of, double rate, double chance) {
        all.push_back(
            {of, now - std::max(rates.seconds, 1.0), now, rate,
             2 * prior::kDoubtOfRates * std::abs(rate) + std::sqrt(chance * rates.seconds + 1) / rates.seconds});
    };
    if (rates.measured && !evidence.evicts) {
        addRate(PermanentGain, rates.permanentChange,
                std::abs(rates.permanentChange) + 2 * std::fmax(evidence.deletions, 0));
    }
    if (rates.reads() > 0 && evidence.history.hits.known() == 0) {
        addRate(Hits, rates.hits, rates.hits);
        addRate(Misses, rates.misses, rates.misses);
        // Its totals are far more exact, unless the counters were reset.
        for (const auto& [of, field] : {std::pair(Hits, "keyspace_hits"), std::pair(Misses, "keyspace_misses")}) {
            if (const double rate = evidence.load.dump->number(field) / evidence.uptime; rate > 0) {
                all.push_back(
                    {of, now - std::min(evidence.uptime, 7 * kDaySeconds), now, rate, 2 * prior::kDoubtOfRates * rate});
            }
        }
    }
    if (evidence.load.isFull && rates.evicted > 0 && evidence.history.newKeys.known() == 0) {
        addRate(MadeKeys, rates.evicted + rates.expired, rates.evicted + rates.expired);
    }
    if (evidence.writesPerKey > 0) {
        all.push_back({ExtraWrites, now - std::fmin(kDaySeconds, evidence.uptime), now, 0,
                       prior::kDoubtOfWrites * evidence.writesPerKey * allNewKeys + 1e-6, 4});
    }
}

} // namespace

std::vector<Reading> readingsOf(const CourseEvidence& evidence, std::span<const KeysSeen> seen) {
    using enum Reading::Of;
    const HourlyHistory& history = evidence.history;
    const auto doubtOfCount = [](const Hours& keys) {
        return prior::kDoubtOfLevels * keys.mean() + 2 * std::sqrt(keys.mean()) + 1;
    };
    std::vector<Reading> all;
    if (!evidence.evicts) {
        addSeries(all, Memory, history.bytes, prior::kDoubtOfLevels * evidence.usedBytes);
        addSeries(all, KeysWithTtl, history.keysWithTtl, doubtOfCount(history.keysWithTtl));
        addSeries(all, PermanentKeys, history.permanentKeys, doubtOfCount(history.permanentKeys) / 2);
    }
    addSeries(all, MadeKeys, history.newKeys, prior::kDoubtOfRates * history.newKeys.mean(), 0.5);
    addSeries(all, Hits, history.hits, prior::kDoubtOfRates * history.hits.mean());
    addSeries(all, Misses, history.misses, prior::kDoubtOfRates * history.misses.mean());
    double newKeys = 0;
    for (const KeysSeen& keys : seen) {
        newKeys += keys.deadlines.empty() ? 0 : keys.keys / keys.deadlines.back().to;
    }
    if (evidence.load.dump != nullptr) {
        addInfo(all, evidence, std::fmax(newKeys, evidence.load.dump->number("expired_keys") / evidence.uptime));
    }
    return all;
}

double partOf(const Reading& reading, const FamilyCourse& course, const Explanation& how,
              const CourseEvidence& evidence) {
    using enum Reading::Of;
    using enum Explanation::Requests;
    const double seconds = reading.to - reading.from;
    const bool countsKeys = how.requests != Appends;
    const auto gain = [&] { return course.keysAt(reading.to) - course.keysAt(reading.from); };
    const auto rate = [&] { return course.requests(reading.from, reading.to) / seconds; };
    const auto missed = [&] { return course.missShareAt(std::midpoint(reading.from, reading.to)); };
    switch (reading.of) {
    case Memory:
        return course.bytesEach * gain();
    case KeysWithTtl:
        return countsKeys && (how.hasTtl() || evidence.history.permanentKeys.known() == 0) ? gain() : 0;
    case PermanentKeys:
        return countsKeys && !how.hasTtl() ? gain() : 0;
    case PermanentGain:
        return countsKeys && !how.hasTtl() ? gain() / seconds : 0;
    case MadeKeys:
        return !countsKeys ? 0 : how.ending == Explanation::Ending::Deletion ? gain() / seconds : rate() * missed();
    case Hits:
        return how.requests == Cache ? rate() * (1 - missed()) : 0;
    case Misses:
        return how.requests == Cache ? rate() * missed() : 0;
    default:
        return countsKeys ? rate() * ((how.requests == Rewrites ? 1 : missed()) - evidence.writesPerKey * missed()) : 0;
    }
}

} // namespace ttlscope
