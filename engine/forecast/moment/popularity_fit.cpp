#include "engine/forecast/moment/popularity_fit.h"

#include "engine/base/limits.h"
#include "engine/base/quantities.h"
#include "engine/forecast/model/server_model.h"
#include "engine/forecast/solver/least_squares.h"
#include "engine/simulation/workload/population.h"

#include <array>

namespace ttlscope {
namespace {

constexpr double kShortestHorizon = 4;
constexpr double kLeastBend = 1.15;
constexpr double kMostSkew = 2;
/// Against the squared error in the logarithm of F, summed over some twenty times.
constexpr double kWeightOfTooManyReads = 10;
constexpr double kWeightOfTooFewReads = 0.01;
constexpr double kWeightOfMisses = 0.5;

constexpr double kNewCounter = 5;
/// Lower counters are mostly chance, and so are those of the very first ranks.
constexpr std::size_t kLeastTellingCounter = 9;
constexpr double kLeastTellingKeys = 3;

/// A counter rises with the chance 1 / (logFactor * n + 1) at n above its start, and falls by one each decay time.
double meanCounter(double rate, double ageSeconds, const CounterRules& rules) {
    const double fall = rules.decayMinutes > 0 ? 1 / (60 * rules.decayMinutes) : 0;
    constexpr int kMostLevels = 250;
    int level = 0;
    for (; level < kMostLevels; ++level) {
        const double rise = rate / (rules.logFactor * level + 1) - fall;
        if (rise * ageSeconds < 1) {
            return kNewCounter + level + std::max(0.0, rise * ageSeconds);
        }
        ageSeconds -= 1 / rise;
    }
    return kNewCounter + level;
}

double rateBehind(double counter, double ageSeconds, const CounterRules& rules) {
    return solveRising(1e-6, 1e8, [&](double rate) { return meanCounter(rate, ageSeconds, rules) - counter; });
}

} // namespace

bool IdleTimes::showReuse() const {
    const double quarter = std::floor(horizon_ / 4);
    const double early = usedWithin(1 + quarter) - usedWithin(1);
    const double late = usedWithin(horizon_) - usedWithin(horizon_ - quarter);
    return horizon_ >= kShortestHorizon && early > kLeastBend * late + 4 * std::sqrt(early + 1);
}

void IdleTimes::fit(Stream& stream, std::optional<double> newKeyRate) const {
    constexpr double kTimeStep = 1.25;
    std::vector<std::pair<double, double>> points;
    for (std::int64_t seconds = 2; static_cast<double>(seconds) <= horizon_;
         seconds = std::llround(std::ceil(static_cast<double>(seconds) * kTimeStep))) {
        points.emplace_back(seconds, usedWithin(static_cast<double>(seconds)) + 1);
    }
    const auto keys = static_cast<double>(stream.start.preload);
    const double mostRate = stream.arrivals.rate;
    const auto streamAt = [&](const std::vector<double>& point) {
        Stream tried = stream;
        tried.choice.zipf = std::clamp(point[0], 0.0, kMostSkew);
        tried.choice.keyspace =
            std::llround(std::min(keys * (1 + std::exp(point[1])) + 1, static_cast<double>(limits::kKeyspace)));
        tried.arrivals.rate = std::min(mostRate * std::exp(point[2]), limits::kRate);
        return tried;
    };
    const auto gapsAt = [&](const std::vector<double>& point) {
        const Popularity model = popularityOf(streamAt(point));
        // The LRU clock counts whole seconds, and it is not known how much of the present one was still to come.
        const double toCome = 0.5 + std::sin(point[3]) / 2;
        std::vector gaps{point[2] * std::sqrt(point[2] > 0 ? kWeightOfTooManyReads : kWeightOfTooFewReads)};
        for (const auto& [seconds, used] : points) {
            gaps.push_back(std::log((model.keysUsedIn(seconds - toCome) + 1) / used));
        }
        if (const double slack = mostRate / 100; newKeyRate) {
            gaps.push_back(std::sqrt(kWeightOfMisses) *
                           std::log((model.missRate(model.windowFor(keys)) + slack) / (*newKeyRate + slack)));
        }
        return gaps;
    };
    stream = streamAt(
        std::ranges::min({leastSquares({0.9, 2, -0.3, -0.2}, gapsAt), leastSquares({0.3, -1, -0.3, -0.2}, gapsAt)}, {},
                         [&](const auto& point) { return sumOfSquares(gapsAt(point)); }));
    stream.choice.zipf = threeDigits(stream.choice.zipf);
    stream.arrivals.rate = threeDigits(stream.arrivals.rate);
}

double requestsBehind(const LogHistogram& counters, double ageSeconds, const CounterRules& rules) {
    double rate = 0;
    for (std::size_t bin = 0; bin < counters.bins(); ++bin) {
        rate += LogHistogram::startOf(bin) > kNewCounter
                    ? counters.countIn(bin) * rateBehind(LogHistogram::startOf(bin), ageSeconds, rules)
                    : 0;
    }
    return rate;
}

/// Fits how many keys have reached each counter. Those that got there by luck are counted in, as they are many.
std::optional<double> skewOfCounters(const LogHistogram& counters, double ageSeconds, const CounterRules& rules) {
    constexpr double kVariancePerLevel = 0.4;
    std::vector<std::pair<double, double>> reached;
    double keys = 0;
    for (std::size_t bin = counters.bins(); bin-- > kLeastTellingCounter;) {
        keys += counters.countIn(bin);
        if (keys >= kLeastTellingKeys) {
            reached.emplace_back(LogHistogram::startOf(bin), keys);
        }
    }
    if (reached.size() < 3) {
        return std::nullopt;
    }
    const Popularity groups(counters.total(), 0, 1, HUGE_VAL);
    const auto gapsAt = [&](const std::vector<double>& point) {
        std::vector<double> expected(reached.size(), 1e-9);
        for (const Popularity::Ranks& ranks : groups.ranks()) {
            const double mean = meanCounter(
                std::exp(point[1]) * std::pow(ranks.first + (ranks.keys + 1) / 2, -point[0]), ageSeconds, rules);
            for (std::size_t i = 0; i < reached.size(); ++i) {
                expected[i] += ranks.keys *
                               std::erfc((reached[i].first - 0.5 - mean) /
                                         std::sqrt(2 * kVariancePerLevel * (mean - kNewCounter) + 1e-9)) /
                               2;
            }
        }
        for (std::size_t i = 0; i < reached.size(); ++i) {
            expected[i] = std::log(expected[i] / reached[i].second) / std::sqrt(1 / reached[i].second + 0.01);
        }
        return expected;
    };
    const double start = std::log(rateBehind(reached.back().first, ageSeconds, rules) * std::pow(keys, kGuessedSkew));
    return threeDigits(std::clamp(leastSquares({kGuessedSkew, start}, gapsAt)[0], 0.0, kMostSkew));
}

} // namespace ttlscope
