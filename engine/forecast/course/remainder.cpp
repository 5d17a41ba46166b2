#include "engine/forecast/course/remainder.h"

#include "engine/base/limits.h"
#include "engine/base/lists.h"
#include "engine/base/quantities.h"
#include "engine/forecast/course/fitted_groups.h"
#include "engine/forecast/course/priors.h"
#include "engine/forecast/course/seasons.h"
#include "engine/forecast/moment/info_model.h"

#include <algorithm>

namespace ttlscope {
namespace {

/// A wave is played by keys that live for half an hour, whose number follows their writes closely.
constexpr double kLifeOfASwing = 1800;
/// These two are shares of the memory.
constexpr double kLeastSwing = 0.03;
constexpr double kLeastScatterOfMemory = 0.005;

/// `last` is the remainder at the history's end.
KeyGroup swingOf(const Seasons& seasons, double last, double bytesEach, double now, const Settings& settings) {
    const double floor = std::min(seasons.level + std::ranges::min(seasons.week), last) + std::min(seasons.mood, 0.0);
    std::vector<double> week;
    for (std::size_t hour = 0; hour < kHoursOfAWeek; ++hour) {
        // Memory is taken at the end of each hour, and lags behind the writes.
        const double bytes =
            std::lerp(seasons.week[hour], seasons.week[(hour + kHoursOfAWeek - 1) % kHoursOfAWeek], 0.25);
        week.push_back((seasons.level + bytes - floor) / bytesEach / kLifeOfASwing);
    }
    std::vector<double> trend;
    const double mood = seasons.mood / (meanOfKnown(week) * bytesEach * kLifeOfASwing);
    for (double days = 0.5 - std::fmod(now, kDaySeconds) / kDaySeconds; trend.empty() || trend.back() != 1; ++days) {
        const double left = std::exp(-std::max(days, 0.0) * kHoursOfADay / prior::kHoursOfAMood);
        trend.push_back(std::round(50 * (1 + std::clamp(mood, -0.9, 2.0) * left)) / 50);
    }
    KeyGroup group = KeyGroup::of(KeyRole::Swing, Basis::Guessed, (last - floor) / bytesEach, {bytesEach});
    giveWeek(group.stream.arrivals, week, trend.size() > 1 ? trend : std::vector<double>());
    group.stream.arrivals.rate =
        rateOf(group.stream.arrivals.rate * (1 - deadShareOf(0, group.stream.arrivals.rate, settings).value));
    group.stream.lifetime.ttl = onlyTtl(ttlOf(kLifeOfASwing));
    group.stream.start.ttlLeft = {{1ms, ttlOf(kLifeOfASwing)}};
    return group;
}

double bytesOfAMadeUpKey(const ServerModel& model, double usualBytes) {
    return std::clamp(model.meanKey.value.bytes, 100.0, std::max(100.0, usualBytes / 10'000));
}

KeyGroup& addGrowth(ServerModel& model, double bytesPerDay, double bytesEach) {
    KeyGroup group = KeyGroup::of(KeyRole::Unexplained, Basis::Guessed, 0, {bytesEach});
    giveWeek(group.stream.arrivals, std::vector(kHoursOfAWeek, bytesPerDay / bytesEach / kDaySeconds));
    const std::int64_t database = model.families.empty() ? 0 : model.families.front().database;
    model.families.push_back({std::string(Origin::kUnknownGrowth), database, {group}});
    return model.families.back().groups.front();
}

/// In bytes a second. The medians of the three thirds must rise alike, so that one step or one spike is no growth.
std::optional<double> steadyRiseOf(std::span<const MetricHistory::Point> memory, double leastBytes) {
    using Point = MetricHistory::Point;
    const std::size_t third = memory.size() / 3;
    const std::size_t last = memory.size() - third;
    const auto middle = [&](std::size_t from, double Point::* figure) {
        std::vector<double> values;
        std::ranges::transform(memory.subspan(from, third), std::back_inserter(values), figure);
        return medianOf(values);
    };
    const double early = middle(last / 2, &Point::value) - middle(0, &Point::value);
    const double late = middle(last, &Point::value) - middle(last / 2, &Point::value);
    const double seconds = middle(last, &Point::time) - middle(0, &Point::time);
    return std::min(early, late) > std::max(early + late, leastBytes) / 4 ? std::optional((early + late) / seconds)
                                                                          : std::nullopt;
}

} // namespace

void addShortRise(ServerModel& model, std::span<const MetricHistory::Point> memory) {
    constexpr std::size_t kLeastPointsOfAPart = 12;
    constexpr std::size_t kShortestPart = 4;
    // A rise may have begun late, so the last half and the last quarter are tried too.
    for (std::size_t part = 1; part == 1 || (part <= kShortestPart && memory.size() / part >= kLeastPointsOfAPart);
         part *= 2) {
        if (const auto rise = steadyRiseOf(memory.last(memory.size() / part), kLeastSwing * model.usedBytes)) {
            addGrowth(model, kDaySeconds * *rise, bytesOfAMadeUpKey(model, model.usedBytes));
            model.doubt.growth = 1;
            return;
        }
    }
}

void addRemainder(ServerModel& model, const Hours& memory, const Hours& explained, const Settings& settings) {
    if (memory.known() < 2) {
        return;
    }
    Hours rest = memory;
    std::ranges::transform(rest.values, explained.values, rest.values.begin(), std::minus());
    const double usual = std::max(memory.mean(), model.usedBytes);
    const Seasons seasons(rest, kLeastScatterOfMemory * usual, 0);
    const double growth = std::max(seasons.slope, 0.0);

    // The gap from the line alone, and from the line with the wave.
    std::array<Hours, 2> gaps{rest, rest};
    double last = 0;
    for (std::size_t i = 0; i < rest.values.size(); ++i) {
        const double level = rest.values[i] + seasons.slope * (rest.end() - rest.startOf(i + 1)) / kDaySeconds;
        last = std::isnan(level) ? last : level;
        gaps[0].values[i] = std::abs(level - seasons.level);
        gaps[1].values[i] = std::abs(level - seasons.level - seasons.week[hourOfWeek(rest.startOf(i))]);
    }
    const bool isAlone = model.meanKey.basis == Basis::Guessed; // no snapshot shows the families
    const auto [low, high] = std::ranges::minmax(seasons.week);
    const bool swings = memory.values.size() + 1 >= kHoursOfADay &&
                        high - low > (isAlone ? 1 : 3) * kLeastSwing * usual &&
                        (isAlone || seasons.roughness < gaps[0].mean() / 2);
    const double bytesEach = bytesOfAMadeUpKey(model, usual);

    if (swings) {
        // They are few and large, and have a database to themselves, so that they go on time and hardly add to the
        // server's keys and expiries.
        const double swingEach = std::clamp((high - low) / std::fmax(2000, model.keys / 50), 100.0, 1e6);
        const bool isInCluster = model.load.dump != nullptr && model.load.dump->isInCluster();
        const std::int64_t own = isInCluster ? 0
                                 : model.families.empty()
                                     ? 1
                                     : std::ranges::max(model.families, {}, &FamilyModel::database).database + 1;
        model.families.push_back({"keys-of-the-wave",
                                  std::min(own, limits::kDatabases - 1),
                                  {swingOf(seasons, last, swingEach, rest.end(), settings)}});
    }
    if (growth > 0) {
        KeyGroup& group = addGrowth(model, growth, bytesEach);
        // What fills up again after a fall is taken to stop where it was.
        if (seasons.shortfall > growth) {
            group.stream.arrivals.until = std::chrono::ceil<std::chrono::hours>(
                fromSeconds(std::min(seasons.shortfall / growth, 300.0) * kDaySeconds));
        }
        model.doubt.growth = threeDigits(std::clamp(seasons.slopeDoubt / growth, 0.1, 1.0));
    }
    const std::vector<double>& left = gaps.at(swings ? 1 : 0).values;
    const double lastDay = meanOfKnown(std::span(left).last(std::min(left.size(), kHoursOfADay)));
    model.lastDayError =
        memory.values.size() + 1 >= kHoursOfADay && lastDay >= 0 ? threeDigits(100 * lastDay / usual) : -1;
    // The fit has seen these hours, so it errs by more on new ones.
    const double error = swings ? std::hypot(seasons.scatter, 1.25 * seasons.roughness)
                                : 1.25 * std::min(gaps[0].mean(), 3 * seasons.roughness + (high - low));
    model.doubt.memory = threeDigits(std::clamp(1.2 * error / usual, 0.005, 1.0));
}

} // namespace ttlscope
