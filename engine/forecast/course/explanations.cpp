#include "engine/forecast/course/explanations.h"

#include <numeric>

namespace ttlscope {
namespace {

using Requests = Explanation::Requests;
using Ending = Explanation::Ending;

/// The share of a family's keys that may lie beyond what is taken for its last deadline.
constexpr double kStragglers = 0.001;

double keysBetween(const DeadlinePieces& bins, double from, double to) {
    double keys = 0;
    for (const DeadlinePiece& bin : bins) {
        keys += bin.rate() * std::max(0.0, std::min(to, bin.to) - std::max(from, bin.from));
    }
    return keys;
}

Explanation with(Explanation how, std::initializer_list<Knob> knobs, double price) {
    how.free.insert(how.free.end(), knobs);
    how.price += price;
    return how;
}

Explanation as(Explanation how, Requests requests) {
    how.requests = requests;
    return how;
}

/// The whole quarter of an hour, within a day, at which most of its keys expire together.
std::optional<double> sharedTimeOfDay(const Family& family, double now) {
    constexpr Seconds kQuarter = 15min;
    constexpr std::size_t kLeastSampled = 20;
    std::vector<Seconds> deadlines;
    for (const SampledKey& key : family.sample.keys()) {
        if (key.deadline != kNoDeadline && static_cast<double>(key.deadline.count()) > 1000 * now) {
            deadlines.push_back(std::chrono::floor<Seconds>(key.deadline + 2s)); // TTLs are often worked out in seconds
        }
    }
    if (deadlines.size() < kLeastSampled) {
        return std::nullopt;
    }
    std::ranges::sort(deadlines);
    const Seconds instant = deadlines[deadlines.size() / 2] / kQuarter * kQuarter;
    const auto sharing =
        std::ranges::count_if(deadlines, [&](Seconds one) { return one >= instant && one < instant + 5s; });
    return 10 * sharing >= 8 * std::ssize(deadlines) && inSeconds(instant) - kDaySeconds < now - 60
               ? std::optional(inSeconds(instant % kDay))
               : std::nullopt;
}

/// A job may have ended hours ago, so its TTL is its last deadline plus any of those. Without a history, two
/// snapshots or two days of deadlines must show that it recurs, and its deadlines give its hours.
void addJobs(std::vector<Explanation>& all, const KeysSeen& seen, const CourseEvidence& evidence,
             const ServerDemand& demand) {
    const DeadlinePieces& bins = seen.deadlines;
    const Family& family = seen.cohort->family;
    const double last = bins.back().from;
    Explanation job{Requests::NewKeys, Ending::Ttl};
    job.price = prior::kPriceOfAJob;
    if (!demand.jobWeek.empty()) {
        job.jobWeek = demand.jobWeek;
        job.job = std::make_shared<const HourlyRate>(demand.jobs);
        for (int hours = 0; hours < 72; ++hours) {
            job.life = (std::ceil(last / kHourSeconds) + hours) * kHourSeconds;
            if (demand.jobs.over(evidence.now - job.life, evidence.now) > seen.keys / 4) {
                all.push_back(job);
            }
        }
    }
    const bool wasReplaced = family.keptShare < 0.1 && std::abs(family.keysPerDay) < 0.2 * family.all().keys;
    const bool showsTwoDays = keysBetween(bins, 0, bins.back().to - kDaySeconds) > 0.2 * seen.keys &&
                              keysBetween(bins, kDaySeconds, HUGE_VAL) > 0.2 * seen.keys;
    if (evidence.history.newKeysWithTtl.known() == 0 && (wasReplaced || showsTwoDays)) {
        job.life = roundTtlWithin(last, last + kHourSeconds).value_or(last);
        job.jobWeek.assign(kHoursOfAWeek, 0);
        const double firstHour = kHourSeconds * (std::floor(evidence.now / kHourSeconds) - 23);
        for (std::size_t hour = 0; hour < kHoursOfAWeek; ++hour) {
            const double from = firstHour + static_cast<double>(hour % kHoursOfADay) * kHourSeconds;
            const double left = from - evidence.now + job.life;
            job.jobWeek[(hourOfWeek(firstHour) + hour) % kHoursOfAWeek] =
                keysBetween(bins, left, left + kHourSeconds) / kHourSeconds;
        }
        job.job = std::make_shared<const HourlyRate>(demand.repeating(job.jobWeek));
        job.price *= 10; // its hours fit any deadlines
        all.push_back(job);
    }
}

std::vector<Explanation> byDeadlines(const KeysSeen& seen, const CourseEvidence& evidence, const ServerDemand& demand,
                                     Explanation plain) {
    const DeadlinePieces& bins = seen.deadlines;
    const Family& family = seen.cohort->family;
    if (const auto time = evidence.uptime < kDaySeconds ? std::nullopt : sharedTimeOfDay(family, evidence.now)) {
        plain.ending = Ending::TimeOfDay;
        plain.life = *time;
        return {plain};
    }
    // The newest key was written within a few of the usual gaps between two keys.
    const DeadlinePiece last = deadlinesOf(family).back();
    const double gap = (last.to - bins.front().from) / seen.keys * family.keysPerDraw;
    plain.life = roundTtlWithin(last.from, 1.01 * last.to + 5 * gap).value_or(last.to);
    const double reach = plain.life - bins.front().from;
    std::vector<Explanation> all;
    if (evidence.evicts) {
        plain.stay = reach / 2;
        plain.free.push_back(Stay);
    } else if (bins.front().from > 0.05 * plain.life) {
        plain.age = reach; // it is younger than its TTL
    }
    if (!(plain.age < 0.8 * std::fmin(kDaySeconds, evidence.uptime))) {
        all = {plain, with(plain, {LifeEdge, Shortest}, prior::kPriceOfARange)};
    }
    if (plain.requests == Requests::Cache) {
        return all;
    }
    const std::optional<bool> recur = keysRecur(family);
    for (std::size_t i = 0, count = all.size(); i < count && recur.value_or(true) && !(evidence.writesPerKey < 1.02);
         ++i) {
        all.push_back(with(as(all[i], Requests::Rewrites), {Spare, Skew},
                           recur ? -prior::kPriceOfRewrites : prior::kPriceOfRewrites));
    }
    if (!evidence.evicts && !(evidence.uptime < kDaySeconds)) {
        addJobs(all, seen, evidence, demand);
    }
    return all;
}

/// Keys with a TTL that only a history shows. With no keys now, they are a job's.
std::vector<Explanation> byHistory(const KeysSeen& seen, const ServerDemand& demand, Explanation plain) {
    if (seen.keys == 0) {
        plain.free.clear();
        plain.jobWeek = demand.jobWeek;
        plain.job = std::make_shared<const HourlyRate>(demand.jobs);
    } else {
        plain.free.push_back(Moving);
    }
    std::vector<Explanation> all{{}};
    for (const double hours : {1.0, 6.0, 30.0}) {
        plain.life = hours * kHourSeconds;
        all.push_back(with(plain, {Life, Size}, seen.keys == 0 ? prior::kPriceOfAJob : -prior::kPriceOfAJob));
    }
    return all;
}

std::vector<Explanation> withoutTtls(const KeysSeen& seen, const CourseEvidence& evidence, Explanation plain) {
    const double watched = evidence.history.bytes.end() - evidence.history.bytes.first;
    plain.age =
        evidence.uptime > 0 ? std::min(evidence.uptime, 60 * kDaySeconds) : std::max(1.2 * watched, kDaySeconds);
    if (seen.members.empty()) {
        plain.free.push_back(Size);
    }
    if (evidence.evicts && evidence.evictsAnyKey && !seen.areCollections) {
        plain.stay = std::min(plain.age / 2, seen.keys / std::max(evidence.load.rates.evicted, 1e-3));
        return {with(plain, {Stay}, 0)};
    }
    if (plain.requests == Requests::Cache) {
        return {with(plain, {Age}, 0)};
    }
    // A few new keys are no chance where nothing is deleted, and many deletions are likely to be of these keys.
    const bool isAllThatTells = seen.cohort == nullptr && evidence.history.permanentKeys.known() == 0;
    const InfoRates& rates = evidence.load.rates;
    const double signs = evidence.deletions == 0 ? 2 * std::clamp(rates.permanentChange * rates.seconds, 0.0, 5.0)
                         : evidence.deletions * evidence.uptime > seen.keys ? 2 * prior::kPriceOfDeletion
                                                                            : 0;
    std::vector<Explanation> all{with({}, {}, seen.onlyGrew ? 10 * prior::kPriceOfAJob : isAllThatTells ? signs : 0)};
    Explanation leak = with(as(plain, seen.areCollections ? Requests::Appends : Requests::NewKeys), {Age, Moving},
                            prior::kPriceOfALeak);
    leak.knobs[Moving] = seen.onlyGrew ? 5 : leak.knobs[Moving];
    all.push_back(leak);
    if (watched > 0) {
        leak.age = std::min(watched / 2, 3 * kDaySeconds);
        all.push_back(leak);
    }
    if (seen.areCollections) {
        return all;
    }
    if (evidence.history.permanentKeys.known() > 0 && !(evidence.writesPerKey < 1.02)) {
        all.push_back(with(as(plain, Requests::Rewrites), {Age, Spare, Skew}, prior::kPriceOfRewrites));
    }
    plain.ending = Ending::Deletion;
    plain.age = HUGE_VAL;
    for (const double life : {seen.keys / evidence.deletions, kDaySeconds, 4 * kDaySeconds}) {
        plain.life = life;
        if (life > 60 && life < 60 * kDaySeconds && evidence.deletions != 0) {
            all.push_back(with(plain, {Life, Moving}, prior::kPriceOfDeletion));
        }
    }
    return all;
}

} // namespace

DeadlinePieces deadlinesOf(const Family& family) {
    const std::vector<float>& slots = family.coming.keys;
    DeadlinePieces bins;
    if (std::ssize(slots) >= 3600 / DeadlineSlots::kSeconds &&
        family.untilDeadline.percentile(100 * (1 - kStragglers)) / Family::kStepsPerSecond <
            1.07 * DeadlineSlots::kSeconds * static_cast<double>(slots.size())) {
        for (std::size_t slot = 0; slot < slots.size(); ++slot) {
            bins.push_back({static_cast<double>(slot * DeadlineSlots::kSeconds),
                            static_cast<double>((slot + 1) * DeadlineSlots::kSeconds), slots[slot]});
        }
    } else {
        bins = piecesOf(family.untilDeadline);
    }
    for (double spare = kStragglers * keysIn(bins); !bins.empty() && bins.back().keys <= spare; bins.pop_back()) {
        spare -= bins.back().keys;
        if (bins.size() > 1 && bins.back().rate() > bins[bins.size() - 2].rate() / 2 && bins.back().keys > 0) {
            break; // it goes on from its neighbour, so it is no straggler
        }
    }
    return bins;
}

DeadlinePieces mergedInto(const DeadlinePieces& bins, std::size_t most) {
    double spare = 2 * kStragglers * keysIn(bins);
    const auto first = std::ranges::find_if(bins, [&](const DeadlinePiece& bin) { return (spare -= bin.keys) < 0; });
    DeadlinePieces pieces;
    for (auto bin = first; bin != bins.end(); ++bin) {
        // The TTL ends somewhere within the last bin, so that is never a piece by itself.
        if (pieces.empty() ||
            (std::next(bin) != bins.end() && (pieces.back().to - pieces.back().from) * static_cast<double>(most) >=
                                                 0.99 * (bins.back().to - first->from))) {
            pieces.push_back(*bin);
        } else {
            pieces.back() = {pieces.back().from, bin->to, pieces.back().keys + bin->keys};
        }
    }
    return pieces;
}

std::optional<double> roundTtlWithin(double least, double most) {
    for (const double step : {kDaySeconds, 6 * kHourSeconds, kHourSeconds, kHourSeconds / 2, kHourSeconds / 12}) {
        if (const double ttl = step * std::ceil(least / step); ttl <= most) {
            return ttl;
        }
    }
    return std::nullopt;
}

std::optional<bool> keysRecur(const Family& family) {
    constexpr double kKeysThatTell = 100;
    const double renewed = family.keptShare * std::fmax(family.renewedShare, 0);
    return std::isnan(renewed) || (renewed == 0 && family.live.keys < kKeysThatTell) ? std::nullopt
                                                                                     : std::optional(renewed > 0);
}

std::vector<Explanation> explanationsOf(const KeysSeen& seen, const CourseEvidence& evidence,
                                        const ServerDemand& demand, bool isCache) {
    Explanation plain{isCache ? Requests::Cache : Requests::NewKeys, seen.haveTtls ? Ending::Ttl : Ending::Never};
    plain.free = {Follows};
    if (isCache) {
        plain.free.insert(plain.free.end(), {Spare, Skew});
    }
    if (!seen.haveTtls) {
        return withoutTtls(seen, evidence, plain);
    }
    plain.free.insert(plain.free.end(), {Cosine, Sine});
    if (seen.cohort != nullptr && demand.isMeasured) {
        plain.free.push_back(Now);
    }
    if (evidence.history.bytes.known() > kHoursOfAWeek) {
        plain.free.push_back(Tilt);
    }
    return seen.cohort != nullptr ? byDeadlines(seen, evidence, demand, plain) : byHistory(seen, demand, plain);
}

} // namespace ttlscope
