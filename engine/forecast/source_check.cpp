#include "engine/forecast/source_check.h"

#include "engine/base/quantities.h"
#include "engine/forecast/model/memory_fit.h"
#include "engine/simulation/run/period.h"

namespace ttlscope {
namespace {

/// The run stops after this much work, which takes about a second.
constexpr std::int64_t kMostCheckEffort = 6'000'000;
constexpr Duration kCheckedRun = 1min;

// Figures agree within the larger of a share of the server's, and a gap.
constexpr double kLevelShare = 0.1;
constexpr double kLevelKeys = 20;
constexpr double kLevelBytes = 1 << 20;
constexpr double kDeadShare = 0.25;
constexpr double kRateShare = 0.3;
/// Rare events are counted in few of the model's keys, so their rates are allowed this many deviations.
constexpr double kRateDeviations = 4;
constexpr double kHitPoints = 5;
/// The middles of INFO's time and the run's lie about twice as far apart as those of the run's two halves.
constexpr double kDriftSpans = 2;
/// The estimate is a moving mean of some twenty batches.
constexpr double kStaleShare = 0.5;
constexpr double kStalePoints = 5;
/// CPU follows the speed of the machine, so only a factor of three counts.
constexpr double kCpuFactor = 3;
constexpr double kCpuPoints = 1;

double meanOf(const Period& period, double Sample::* level) {
    double sum = 0;
    for (const Sample& row : period.rows) {
        sum += row.*level;
    }
    return sum / static_cast<double>(period.rows.size());
}

} // namespace

std::vector<Origin::Reading> checkAgainstSource(const Scenario& built, const ServerModel& source,
                                                const Progress& goOn) {
    const Scenario scenario = quickToLoad(built);
    Simulation simulation(scenario);
    // A reduced run's ticks are further apart, and it needs as many.
    const Time end = kCheckedRun * simulation.server().reduction();
    const InfoRates& rates = source.load.rates;
    const bool grows = source.followsDays || rates.volatileGrowth != 0 || rates.permanentGrowth != 0;
    simulation.runTo(grows ? kCheckedRun : end, [&] {
        return simulation.effort() < kMostCheckEffort &&
               (!goOn || goOn(static_cast<double>(simulation.effort()) / kMostCheckEffort));
    });
    const RunRecord record = simulation.record();
    if (record.summary.outline.size() < 2) {
        return {};
    }
    const Period all{record.summary.outline};
    const Period period = grows || !std::isnan(source.deadKeys) ? all.earlierHalf() : all.laterHalf();

    std::vector<Origin::Reading> checks;
    const auto add = [&](OriginFigure::Id figure, double server, double model, double gap) {
        if (server >= 0 && model >= 0 && std::max(server, model) < Origin::kLargest) {
            const auto rounded = [&](double value) {
                return figure <= OriginFigure::DeadKeys ? std::round(value) : threeDigits(value);
            };
            checks.push_back({figure, rounded(server), rounded(model), std::abs(server - model) <= gap});
        }
    };
    // INFO's rates are of the time before the run. On a server that changes, they differ by as much as they drift.
    const auto drift = [&](const auto& figure) {
        return grows ? kDriftSpans * std::fmax(std::abs(figure(period.earlierHalf()) - figure(period.laterHalf())), 0)
                     : 0;
    };
    // A snapshot gives the rate of deaths. Removals run ahead of it or behind, by where the cursor is in its lap.
    const double piling =
        std::isnan(source.deadKeys) ? 0 : std::abs(rates.volatileChange) + std::abs(period.rate(&Sample::residueKeys));
    double chance = 0;
    const auto addRate = [&](OriginFigure::Id figure, double server, double Sample::* total) {
        const double each = static_cast<double>(record.reduction) / period.seconds();
        add(figure, server, period.rate(total),
            std::max({kRateShare * server, kRateDeviations * std::sqrt(server * each), kRateDeviations * each}) +
                drift([&](const Period& part) { return part.rate(total); }) + chance * std::sqrt(server + 1) +
                (figure == OriginFigure::Expired ? piling : 0));
    };
    // A server that grows is compared where it is, not where it is going.
    const Period now = grows ? Period{all.rows.first(1)} : period;
    add(OriginFigure::Keys, source.keys, meanOf(now, &Sample::keys), std::max(kLevelShare * source.keys, kLevelKeys));
    add(OriginFigure::Memory, source.usedBytes, meanOf(now, &Sample::usedBytes),
        std::max(kLevelShare * source.usedBytes, kLevelBytes));
    // Residue swings with the cursor's laps, and a snapshot is one instant of that.
    const double dead = period.mean(&Sample::residueKeysArea);
    const auto [least, most] = std::ranges::minmax(all.laterHalf().rows, {}, &Sample::residueKeys);
    const double swing = std::min(most.residueKeys - least.residueKeys, dead / 2);
    add(OriginFigure::DeadKeys, source.deadKeys, dead,
        std::max({kDeadShare * source.deadKeys, kLevelKeys, source.keys / 200}) + swing +
            std::abs(rates.volatileGrowth) * period.seconds());
    if (source.load.dump == nullptr || !rates.counted) {
        return checks;
    }
    // A model of days is not fitted to the one minute between two dumps, whose counts are partly chance.
    chance = source.followsDays ? kRateDeviations / std::sqrt(rates.seconds) : 0;
    addRate(OriginFigure::Expired, rates.expired, &Sample::expired);
    addRate(OriginFigure::Evicted, rates.evicted, &Sample::evicted);
    if (source.load.dump->hasSection("errorstats") || rates.refused > 0) {
        addRate(OriginFigure::Refused, rates.refused, &Sample::rejectedWrites);
    }
    const auto hitPercent = [](const Period& part) {
        return 100 * part.gain(&Sample::hits) / (part.gain(&Sample::hits) + part.gain(&Sample::misses));
    };
    const double reads = period.gain(&Sample::hits) + period.gain(&Sample::misses);
    add(OriginFigure::HitRatio, 100 * rates.hits / rates.reads(), hitPercent(period),
        drift(hitPercent) +
            std::max(kHitPoints, 100 * std::sqrt(static_cast<double>(record.reduction) / reads) * kRateDeviations / 2));
    const double stale = source.load.dump->number("expired_stale_perc");
    add(OriginFigure::StaleEstimate, stale, meanOf(period, &Sample::staleEstimatePercent),
        std::max(kStaleShare * stale, kStalePoints));
    add(OriginFigure::CycleCpu, rates.cycleCpuPercent, period.cpuPercent(),
        std::max(kCpuPoints, (kCpuFactor - 1) * std::min(rates.cycleCpuPercent, period.cpuPercent())));
    return checks;
}

} // namespace ttlscope
