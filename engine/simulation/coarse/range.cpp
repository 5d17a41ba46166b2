#include "engine/simulation/coarse/range.h"

#include "engine/base/limits.h"
#include "engine/base/random.h"

#include <algorithm>
#include <map>
#include <numbers>

// Hundreds of runs would take a minute. So one more run, with more traffic, shows how each family's memory responds.
// A draw is a course of the demand, and moves each family by that response, times the demand's mean excess over the
// life of the family's keys.

namespace ttlscope {
namespace {

constexpr std::size_t kDraws = 300;
constexpr double kMoreTraffic = 0.25;
constexpr double kRangeHour = 3600;
/// A day's scatter has three parts, which fade by a factor of e in these times.
constexpr std::array<double, 3> kFading{100 * kRangeHour, 12 * kRangeHour, kRangeHour};
constexpr std::array<double, 3> kPartOfScatter{0.8, 0.8, 0.6};
/// Tables, buffers and the allocator move memory by this share, whatever the demand is.
constexpr double kLeastRange = 0.015;
/// How many more keys a longer TTL holds depends on keys that are rarely asked for, which no evidence counts.
constexpr double kDoubtOfPopularity = 0.25;

using Figures = std::vector<double>;

class Wander {
public:
    explicit Wander(Random& random) : random_(random) {}

    double normal() {
        return std::sqrt(-2 * std::log1p(-random_.unit())) * std::cos(2 * std::numbers::pi * random_.unit());
    }

    /// Adds a random course that starts at 0, and that in time strays by `size`.
    void addTo(Figures& curve, const Figures& times, double size, double fading) {
        double value = 0;
        for (std::size_t i = 1; i < times.size(); ++i) {
            const double kept = std::exp((times[i - 1] - times[i]) / fading);
            value = kept * value + size * std::sqrt(1 - kept * kept) * normal();
            curve[i] += value;
        }
    }

private:
    Random& random_;
};

struct FamilyLife {
    double seconds = 0;             ///< Of the keys that take most of its memory, rounded to a factor of 1.4.
    bool restsOnPopularity = false; ///< Its keys are asked for again, and a what-if changes how long they stay.
};

std::vector<FamilyLife> livesOfFamilies(const Forecast& forecast, const Scenario& scenario) {
    Settings settings = scenario.settings;
    for (const Change& change : scenario.changes) {
        settings.set(change.assignment);
    }
    std::map<std::pair<std::string, std::int64_t>, std::tuple<double, double, bool>> heaviest;
    for (std::size_t i = 0; i < scenario.streams.size(); ++i) {
        const Stream stream = scenario.streamUnder(i, settings);
        const Lifetimes& ending = stream.lifetime;
        const double ttl =
            !ending.ttl.empty()
                ? static_cast<double>(std::ranges::max(ending.ttl, {}, &TtlShare::longest).longest.count()) / 1000
            : ending.expireDaily ? inSeconds(kDay) / 2
                                 : HUGE_VAL;
        const double life = std::min(ttl, ending.maxIdle ? inSeconds(*ending.maxIdle) : HUGE_VAL);
        auto& known = heaviest[{stream.pattern(), stream.database}];
        known = std::max(known, {stream.arrivals.rate * std::min(life, inSeconds(kWeek)), life,
                                 stream.choice.keyspace > 1 && ending.ttl != scenario.streams[i].lifetime.ttl});
    }
    std::vector<FamilyLife> lives;
    for (const FamilyResult& family : forecast.families) {
        const auto [weight, life, isChanged] = heaviest[{family.pattern, family.database}];
        lives.push_back({life > inSeconds(limits::kRun) ? HUGE_VAL : std::exp2(std::round(2 * std::log2(life + 1)) / 2),
                         isChanged});
    }
    return lives;
}

struct Responses {
    /// For each life, the bytes that its families gain at each time, for each whole of the traffic.
    std::map<double, Figures> toTraffic{};
    Figures restingOnPopularity{}; ///< The bytes by which such families have changed at each time.
};

/// Nothing if it was stopped.
std::optional<Responses> responsesOf(const Forecast& demand, Scenario busier, const Figures& times,
                                     const ForecastRequest& request) {
    for (Stream& stream : busier.streams) {
        stream.arrivals.rate = std::min((1 + kMoreTraffic) * stream.arrivals.rate, limits::kRate);
    }
    busier.pin(Assignment::of("maxmemory", "0"));
    const auto more = forecastOf(busier, {request.leastRows, request.horizon, false, request.goOn});
    if (!more) {
        return std::nullopt;
    }
    const std::vector<FamilyLife> lives = livesOfFamilies(demand, busier);
    Responses responses{.restingOnPopularity = Figures(times.size())};
    for (std::size_t i = 0; i < times.size(); ++i) {
        const std::vector<double> from = demand.familyBytesAt(times[i]);
        const std::vector<double> to = more->familyBytesAt(times[i]);
        for (std::size_t family = 0; family < lives.size(); ++family) {
            responses.toTraffic.try_emplace(lives[family].seconds, times.size()).first->second[i] +=
                (to[family] - from[family]) / kMoreTraffic;
            responses.restingOnPopularity[i] +=
                lives[family].restsOnPopularity ? from[family] - demand.rows.front().familyBytes[family] : 0;
        }
    }
    return responses;
}

/// By how many bytes one draw differs from the model, at each time.
Figures drawOf(const Origin::Doubt& doubt, const Responses& responses, const Figures& times, double used,
               Wander wander) {
    Figures excess(times.size(), doubt.level * wander.normal());
    for (std::size_t part = 0; part < kFading.size(); ++part) {
        wander.addTo(excess, times, kPartOfScatter.at(part) * doubt.days, kFading.at(part));
    }
    const double trend = doubt.trend * wander.normal() / inSeconds(kDay);
    const double growth = std::exp(doubt.growth * wander.normal());
    Figures sums(times.size());
    for (std::size_t i = 1; i < times.size(); ++i) {
        excess[i] = std::max(-1.0, std::expm1(excess[i]) + trend * times[i]);
        sums[i] = sums[i - 1] + excess[i] * (times[i] - times[i - 1]);
    }
    Figures bytes(times.size());
    std::ranges::transform(
        responses.restingOnPopularity, bytes.begin(),
        [share = kDoubtOfPopularity * wander.normal()](double change) { return share * std::max(change, 0.0); });
    wander.addTo(bytes, times, doubt.memory * used, kFading[1]);
    for (const auto& [life, response] : responses.toTraffic) {
        for (std::size_t i = 1, first = 0; i < times.size(); ++i) {
            while (first + 1 < i && times[first + 1] <= times[i] - life) {
                ++first;
            }
            const double mean = (sums[i] - sums[first]) / (times[i] - times[first]);
            bytes[i] += response[i] * ((1 + mean) * (std::isinf(life) ? growth : 1) - 1);
        }
    }
    return bytes;
}

double quantileOf(Figures values, double share) {
    const auto place = values.begin() + std::llround(share * static_cast<double>(values.size() - 1));
    std::ranges::nth_element(values, place);
    return *place;
}

/// Every hour, and finer steps around a limit that is reached within hours.
Figures timesOf(const Forecast& forecast, Duration horizon) {
    Figures times;
    for (Seconds time{}; time <= horizon; time += 1h) {
        times.push_back(inSeconds(time));
    }
    for (int step = 1; step < 40 && forecast.fullAt > 1 && forecast.fullAt < 10 * kRangeHour; ++step) {
        times.push_back(std::min(forecast.fullAt * step / 10, times.at(static_cast<std::size_t>(horizon / 1h))));
    }
    std::ranges::sort(times);
    times.erase(std::ranges::unique(times).begin(), times.end());
    return times;
}

} // namespace

bool addRange(Forecast& forecast, const Scenario& scenario, const ForecastRequest& request) {
    const Forecast& demand = forecast.demand();
    const Figures times = timesOf(forecast, request.horizon);
    const bool isReal = scenario.estimated();
    const auto responses = isReal ? responsesOf(demand, scenario, times, request) : Responses();
    if (!responses) {
        return false;
    }
    const Origin::Doubt doubt = isReal ? scenario.origin.value_or(Origin()).doubt : Origin::Doubt{0, 0, 0, 0, 0};
    Figures line(times.size());
    std::ranges::transform(times, line.begin(), [&](double time) { return demand.usedAt(time); });
    const double betweenHours = std::max(0.0, demand.highestRow().usedBytes - std::ranges::max(line));
    const double usual = std::midpoint(line.front(), demand.peakBytes);
    std::vector<Figures> drawn(times.size());
    Figures peaks;
    Figures fullTimes;
    Random random(0, Drawer::Requests);
    for (std::size_t draw = 0; draw < (isReal ? kDraws : 1); ++draw) {
        Figures bytes = drawOf(doubt, *responses, times, usual, Wander(random));
        fullTimes.push_back(HUGE_VAL);
        for (std::size_t i = 0; i < times.size(); ++i) {
            drawn[i].push_back(bytes[i] += line[i]);
            if (const double over = bytes[i] + betweenHours - forecast.limit;
                over >= 0 && std::isinf(fullTimes.back())) {
                fullTimes.back() = i == 0 ? 0
                                          : std::lerp(times[i], times[i - 1],
                                                      std::clamp(over / (bytes[i] - bytes[i - 1] + 1), 0.0, 1.0));
            }
        }
        peaks.push_back(std::ranges::max(bytes) + betweenHours);
    }
    for (std::size_t i = 1; i < times.size(); ++i) {
        // What the limit takes from the model, in refused writes and evicted keys, it takes from each draw.
        const double used = forecast.usedAt(times[i]);
        const auto edge = [&](double share) {
            return used + std::fmin(quantileOf(drawn[i], share), forecast.limit) - std::fmin(line[i], forecast.limit);
        };
        const double least = isReal ? kLeastRange * used : 0;
        if (std::fmod(times[i], kRangeHour) == 0) {
            forecast.hours.push_back(
                {times[i], used, std::max(0.0, std::min(edge(0.1), used - least)), std::max(edge(0.9), used + least)});
        }
    }
    forecast.neededBytes = quantileOf(peaks, 0.9);
    if (forecast.limit > 0 && isReal) {
        const auto finite = [](double time) { return std::isinf(time) ? std::nan("") : time; };
        forecast.fullChance = 1 - static_cast<double>(std::ranges::count(fullTimes, HUGE_VAL)) / kDraws;
        const double earliest = finite(quantileOf(fullTimes, 0.1));
        const double latest = finite(quantileOf(fullTimes, 0.9));
        forecast.fullEarliest = earliest > forecast.fullAt ? forecast.fullAt : earliest;
        forecast.fullLatest = latest < forecast.fullAt ? forecast.fullAt : latest;
    }
    return true;
}

} // namespace ttlscope
