#include "engine/forecast/scenario_builder.h"

#include "engine/base/fail.h"
#include "engine/base/limits.h"
#include "engine/base/quantities.h"
#include "engine/forecast/model/memory_fit.h"
#include "engine/simulation/coarse/forecast.h"
#include "engine/simulation/run/reduction.h"
#include "engine/simulation/run/simulation.h"
#include "engine/simulation/workload/population.h"

namespace ttlscope {
namespace {

constexpr Duration kShortestRun = 1min;
constexpr Duration kLongestRun = 24h * 3;
/// Every release shrinks a table that is less full than this.
constexpr double kFillThatShrinks = 0.1;

/// Such as "session:*/dead" or "db2/coupon:*/mass-2".
std::string streamNameOf(const FamilyModel& family, const KeyGroup& group, const std::vector<Stream>& earlier) {
    constexpr std::size_t kLongestPattern = 60;
    const std::string_view role = KeyGroup::nameOf(group.role);
    const bool isAlone = family.pattern == role && family.groups.size() == 1;
    const std::string stem = (family.database == 0 ? "" : fmt::format("db{}/", family.database)) +
                             (isAlone ? "" : printable(family.pattern.substr(0, kLongestPattern)) + "/") +
                             std::string(role);
    std::string name = stem;
    for (int copy = 2; std::ranges::find(earlier, name, &Stream::name) != earlier.end(); ++copy) {
        name = fmt::format("{}-{}", stem, copy);
    }
    return name;
}

void addStream(Scenario& scenario, const FamilyModel& family, const KeyGroup& group) {
    if (scenario.streams.size() >= limits::kStreams) {
        fail("its databases need more than the limit of {} streams", limits::kStreams);
    }
    if (family.database >= scenario.settings.count("databases")) {
        scenario.settings.set("databases", std::to_string(family.database + 1));
    }
    Stream stream = group.stream;
    stream.name = streamNameOf(family, group, scenario.streams);
    stream.family = family.pattern;
    stream.database = family.database;
    if (!std::isnan(group.size.bytes)) {
        stream.shape = {
            .keySize = group.size.nameBytes, .elements = group.size.elements, .collection = group.size.collection};
        sizeKeys(stream, group.size.bytes, scenario.settings);
    }
    scenario.streams.push_back(stream);
}

/// A run starts with the keys that LRU would hold. Another policy takes a while to replace them with its own choice,
/// which the real server has already done. So that while is skipped, unless the load changes meanwhile.
double missedShare(const Scenario& scenario, const InfoRates& rates) {
    constexpr std::int64_t kMostEffort = 2'000'000;
    const bool settles = std::abs(rates.volatileGrowth) + std::abs(rates.permanentGrowth) < rates.evicted / 10;
    Simulation simulation(quickToLoad(scenario));
    const auto runOn = [&](Duration length) {
        const std::int64_t most = simulation.effort() + kMostEffort;
        simulation.runTo(simulation.position() + length, [&] { return simulation.effort() < most; });
        return simulation.record().summary.last;
    };
    const Sample first = runOn(settles ? 1min : 0min);
    const Sample last = runOn(settles ? 60s : 30s);
    return (last.misses - first.misses) / (last.hits + last.misses - first.hits - first.misses);
}

/// Moves the keyspaces of the streams that are read until the model misses as often as the server. Their first fit is
/// for exact LRU, which LFU beats and the random policies do not reach.
void calibrateMisses(Scenario& scenario, const InfoRates& rates) {
    constexpr int kPasses = 2;
    constexpr double kMostCorrection = 1.5;
    for (int pass = 0; pass < kPasses; ++pass) {
        const double missed = missedShare(scenario, rates);
        if (!(missed > 0)) {
            return;
        }
        const double factor = std::clamp(rates.misses / rates.reads() / missed, 1 / kMostCorrection, kMostCorrection);
        for (Stream& stream : scenario.streams) {
            if (stream.arrivals.fillOnMiss) {
                const Popularity popularity = popularityOf(stream);
                fitKeyspace(stream, factor * popularity.missRate(
                                                 popularity.windowFor(static_cast<double>(stream.start.preload))));
            }
        }
    }
}

/// A stream's keys are plainer than a server's, so by themselves they would gain too much or too little by an upgrade.
void giveSizesUnderUpgrades(Scenario& scenario, const ServerModel& model) {
    std::map<std::string_view, Settings> releases;
    auto stream = scenario.streams.begin();
    for (const FamilyModel& family : model.families) {
        for (const auto end = stream + std::ssize(family.groups); stream != end; ++stream) {
            for (const auto& [name, share] : family.shareUnder) {
                const auto [release, isNew] = releases.try_emplace(name, scenario.settings);
                if (isNew) {
                    release->second.set("strategy", name);
                }
                const double factor =
                    share * meanBytesOfOne(*stream, scenario.settings) / meanBytesOfOne(*stream, release->second);
                if (std::abs(factor - 1) > 0.01 && name != scenario.settings.strategy().name) {
                    stream->shape.sizeUnder.emplace(name, threeDigits(std::clamp(factor, 0.01, 100.0)));
                }
            }
        }
    }
}

/// The last day was like the coming one, less its growth. Its peak has left the tables larger than they need be now,
/// unless they have since been so empty that they shrank.
double keysAboveNowAtLastPeak(Scenario scenario) {
    scenario.settings.set("maxmemory", "0");
    const auto day = forecastOf(scenario, {.leastRows = kDay, .horizon = kDay});
    double peak = 1;
    if (!day) {
        return 0;
    }
    for (const Forecast::Row& row : day->rows) {
        const bool shrinks = row.keys < kFillThatShrinks * std::exp2(std::ceil(std::log2(peak)));
        peak = std::max(shrinks ? 1 : peak, row.keys);
    }
    return std::min(threeDigits(peak - std::max(day->rows.front().keys, day->rows.back().keys)),
                    settingInfo("earlier-keys").range.most);
}

} // namespace

/// The number of dead keys settles in three laps of the cursor. A lap is the largest database's keys with a TTL over
/// the keys examined a second: hz * sample-size, or ten for each death if that is more, as the threshold is 10%.
Duration durationFor(const Scenario& scenario) {
    constexpr double kMostRequests = 6'000'000; // they take about a second
    std::map<std::int64_t, double> volatileKeys;
    double largest = 0;
    double deaths = 0;
    double requests = 0;
    for (const Stream& stream : scenario.streams) {
        volatileKeys[stream.database] += stream.hasDeadlines() ? static_cast<double>(stream.start.preload) : 0;
        largest = std::max(largest, volatileKeys[stream.database]);
        deaths += Population(stream).deathRate();
        requests += stream.arrivals.rate;
    }
    const double examined = std::max(
        static_cast<double>(scenario.settings.runningHz()) * scenario.settings.number("sample-size"), 10 * deaths);
    const double settled = std::clamp(3 * largest / examined, inSeconds(kShortestRun), inSeconds(kLongestRun));
    Scenario whole = scenario;
    whole.duration = fromSeconds(settled);
    const double affordable = kMostRequests * static_cast<double>(reductionOf(whole)) / std::max(requests, 1.0);
    const double seconds = std::clamp(affordable, inSeconds(kShortestRun), settled);
    const Duration step = seconds > inSeconds(2h) ? Duration(1h) : 1min;
    return std::llround(seconds / inSeconds(step)) * step;
}

double buildScenario(Scenario& scenario, const ServerModel& model) {
    scenario.settings.set("reduce", "auto");
    scenario.start = model.date;
    for (const FamilyModel& family : model.families) {
        for (const KeyGroup& group : family.groups) {
            addStream(scenario, family, group);
        }
    }
    const Duration duration = durationFor(scenario);
    scenario.duration = std::max(duration, model.leastDuration);
    // The window plays it in about a minute.
    scenario.speed = std::pow(10, std::round(std::log10(inSeconds(duration) / inSeconds(kShortestRun))));
    if (model.otherBytes > 0) {
        scenario.settings.set("other-memory", exactNumber(model.otherBytes));
    }
    if (const double earlier = model.followsDays && !model.load.isFull ? keysAboveNowAtLastPeak(scenario) : 0;
        earlier > model.keys / 100) {
        scenario.settings.set("earlier-keys", exactNumber(std::round(earlier)));
    }
    const double factor = std::isnan(model.usedBytes) ? 1 : fitMemory(scenario, model.usedBytes, model.mostSizeFactor);
    giveSizesUnderUpgrades(scenario, model);
    if (model.calibratesMisses) {
        calibrateMisses(scenario, model.load.rates);
    }
    scenario.check();
    return factor;
}

} // namespace ttlscope
