#include "engine/forecast/course/family_course.h"

#include "engine/base/limits.h"

#include <numbers>

namespace ttlscope {
namespace {

/// The coarse run's, so that both give the same numbers.
constexpr double kRankStep = 1.8;

double boundedExp(double x) { return std::exp(std::clamp(x, -12.0, 12.0)); }
double fromLogit(double x) { return 1 / (1 + boundedExp(-x)); }

} // namespace

std::array<double, kKnobs> Explanation::startingKnobs() {
    std::array<double, kKnobs> knobs{};
    std::ranges::transform(prior::kOfKnobs, knobs.begin(), &Prior::mean);
    return knobs;
}

template <class Figure> double FamilyCourse::overLives(Figure figure, int steps) const {
    const int lives = shortest < longest ? steps : 1;
    double sum = 0;
    for (int i = 0; i < lives; ++i) {
        sum += figure(lives == 1 ? longest : std::lerp(shortest, longest, (i + 0.5) / lives));
    }
    return sum / lives;
}

FamilyCourse::FamilyCourse(const Explanation& how, const ServerDemand& demand, double keysNow, double meanBytes)
    : bytesEach(meanBytes * boundedExp(how.knobs[Size])), how_(how), demand_(demand), keysNow_(keysNow),
      since_(demand.now - how.age * boundedExp(how.knobs[Age])), stay_(how.stay * boundedExp(how.knobs[Stay])),
      waveHeight_(std::hypot(how.knobs[Cosine], how.knobs[Sine])),
      wavePhase_(std::atan2(how.knobs[Sine], how.knobs[Cosine])) {
    if (how.ending != Explanation::Ending::Never) {
        longest = how.life * boundedExp(how.knobs[Life] + (how.turns(LifeEdge) ? how.knobs[LifeEdge] : 0));
        shortest = longest * (how.turns(Shortest) ? fromLogit(how.knobs[Shortest]) : 1);
    }
    stillKeys = how.requests == Explanation::Requests::None ? keysNow
                : how.turns(Moving)                         ? keysNow * fromLogit(-how.knobs[Moving])
                                                            : 0;
    movingKeys = keysNow - stillKeys;
    const double moving = movingKeys * boundedExp(how.knobs[Now]);
    if (how.picksKeys()) {
        keyspace = std::min(moving * (1 + boundedExp(how.knobs[Spare])) + 1,
                            std::max(moving + 1, static_cast<double>(limits::kKeyspace)));
        skew = std::clamp(how.knobs[Skew], 0.0, 1.5);
        ranks_ = Popularity(keyspace, skew, 1, HUGE_VAL, kRankStep).ranks();
        const double inLife = std::max(requestsBehind(demand.now, std::midpoint(shortest, longest)), 1e-9);
        const double recent = std::min(inLife, requestsBehind(demand.now, stay_));
        const double least = moving / std::max(recent, 1e-9);
        rate = solveRising(
            least, 1e6 * least, [&](double tried) { return keysFrom(tried * recent, tried * inLife) - moving; }, 24);
    } else if (keysNow > 0) {
        rate = moving / std::max(movingKeysAt(demand.now), 1e-3);
    }
}

double FamilyCourse::requests(double from, double to) const {
    from = std::max(from, since_);
    if (from >= to || how_.job) {
        return from < to ? rate * how_.job->over(from, to) : 0;
    }
    const auto& knobs = how_.knobs;
    double sum = knobs[Follows] * demand_.usual.over(from, to) + (1 - knobs[Follows]) * (to - from);
    sum += knobs[Tilt] != 0 ? knobs[Tilt] * demand_.tilted.over(from, to) : 0;
    if (waveHeight_ != 0) { // the integral of its height times cos(angle - phase)
        sum += waveHeight_ * std::sin(angleOfDay((to - from) / 2)) *
               std::cos(angleOfDay(from + (to - from) / 2) - wavePhase_) * kDaySeconds / std::numbers::pi;
    }
    return rate * std::max(sum, 0.01 * (to - from));
}

double FamilyCourse::requestsBehind(double time, double life) const {
    constexpr double kLongestLife = 1000 * kDaySeconds;
    const bool isDaily = how_.ending == Explanation::Ending::TimeOfDay;
    double from = time - std::min(isDaily ? std::fmod(time - how_.life, kDaySeconds) : life, kLongestLife);
    for (const double flush : demand_.flushes) {
        from = flush <= time ? std::max(from, flush) : from;
    }
    return requests(from, time);
}

/// A key that each request writes is there if it had one of the recent requests. A cache's key lives for its TTL and
/// is then missing until its next request. So with u recent requests, of U within its TTL, it is there and was used
/// by one of them with the chance (u + (U - u) (1 - exp(-u))) / (1 + U).
double FamilyCourse::chanceOf(double share, double recent, double inLife) const {
    if (how_.requests == Explanation::Requests::Cache && how_.hasTtl()) {
        return share * (recent + (recent < inLife ? (inLife - recent) * -std::expm1(-share * recent) : 0)) /
               (1 + share * inLife);
    }
    return -std::expm1(-share * recent);
}

double FamilyCourse::keysFrom(double recent, double inLife) const {
    double keys = ranks_.empty() ? recent : 0;
    for (const Popularity::Ranks& ranks : ranks_) {
        keys += ranks.keys * chanceOf(ranks.rate, recent, inLife);
    }
    return keys;
}

double FamilyCourse::movingKeysAt(double time) const {
    const auto keysOf = [&](double life) {
        const double inLife = requestsBehind(time, life);
        return keysFrom(stay_ < life ? requestsBehind(time, stay_) : inLife, inLife);
    };
    return ranks_.empty() ? overLives(keysOf, 8) : keysOf(std::midpoint(shortest, longest));
}

double FamilyCourse::keysAt(double time) const {
    return std::isfinite(stay_) || how_.requests == Explanation::Requests::None ? keysNow_
                                                                                : stillKeys + movingKeysAt(time);
}

double FamilyCourse::missShareAt(double time) const {
    const double life = std::midpoint(shortest, longest);
    const double inLife = ranks_.empty() ? 0 : requestsBehind(time, life);
    // Under eviction it holds as many keys as now, and so those of as many requests.
    const double recent = std::isfinite(stay_) ? std::min(inLife, requestsBehind(demand_.now, stay_)) : inLife;
    // A popular key misses once in each TTL, however busy the hour is. So the more popular it is, the more it is the
    // present pace that counts, and the less that of the whole TTL.
    const bool isPaced =
        how_.requests == Explanation::Requests::Cache && how_.hasTtl() && recent >= inLife && inLife > 0;
    const double pace =
        isPaced ? requests(time - kHourSeconds / 2, time + kHourSeconds / 2) / kHourSeconds * life / inLife : 1;
    double share = 1;
    for (const Popularity::Ranks& ranks : ranks_) {
        const double factor = std::lerp(pace, 1.0, 1 / (1 + ranks.rate * inLife));
        share -= ranks.keys * ranks.rate * chanceOf(ranks.rate, factor * recent, factor * inLife);
    }
    return share;
}

double FamilyCourse::usedWithin(double seconds) const {
    const double life = std::midpoint(shortest, longest);
    return keysFrom(requestsBehind(demand_.now, std::min({seconds, life, stay_})), requestsBehind(demand_.now, life));
}

double FamilyCourse::endingWithin(double from, double to) const {
    return overLives(
        [&](double life) {
            const double older = std::clamp(life - from, 0.0, stay_);
            const double newer = std::clamp(life - to, 0.0, stay_);
            const double more = requestsBehind(demand_.now, older);
            const double fewer = requestsBehind(demand_.now, newer);
            // A cache's key has the deadline of its miss.
            return how_.requests == Explanation::Requests::Cache
                       ? (more - fewer) * missShareAt(demand_.now - std::midpoint(older, newer))
                       : keysFrom(more, more) - keysFrom(fewer, fewer);
        },
        40);
}

std::vector<double> FamilyCourse::usualWeek() const {
    std::vector<double> week;
    for (std::size_t hour = 0; hour < kHoursOfAWeek; ++hour) {
        const auto& knobs = how_.knobs;
        const double angle = angleOfDay((static_cast<double>(hour) + 0.5) * kHourSeconds);
        const double own = std::lerp(1.0, demand_.week[hour], knobs[Follows]) + knobs[Cosine] * std::cos(angle) +
                           knobs[Sine] * std::sin(angle);
        week.push_back(rate * (how_.job ? how_.jobWeek[hour] : std::max(own, 0.01)));
    }
    return week;
}

/// Its own tilt holds from now on, but is not carried further: one family's weeks are too few to tell it from chance.
std::vector<double> FamilyCourse::trend() const {
    std::vector<double> days = how_.job ? std::vector<double>() : demand_.trend;
    std::ranges::for_each(days, [&](double& factor) {
        factor = std::max(0.1, std::round(100 * std::lerp(1.0, factor, how_.knobs[Follows])) / 100);
    });
    return days;
}

} // namespace ttlscope
