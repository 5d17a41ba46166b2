#include "engine/advice/trials/trial.h"

#include "engine/simulation/workload/population.h"

#include <cmath>

namespace ttlscope {
namespace {

/// A run has settled when a stretch is no worse than the one before, which is half as long, by this factor.
constexpr double kLevel = 1.04;
/// Memory that grows by less than this on its way to a limit is level too.
constexpr double kLevelMemory = 1.02;
constexpr double kLevelHitPoints = 0.3;
/// A trial is followed for this many times the scenario's duration, or for about two seconds of work, at most.
constexpr int kMostDurations = 64;
constexpr std::int64_t kMostEffort = 20'000'000;

bool goesOn(const Stream& stream, Time end) {
    return stream.arrivals.every || (stream.arrivals.rate > 0 && stream.arrivals.until.value_or(kNever) >= end);
}

/// The span within which a run may settle.
struct Span {
    Time earliest{};      ///< By then, keys of every TTL that it can wait for have started to die.
    Time latest = kNever; ///< Keys that were loaded once die from then on, which is another story than the scenario's.
};

Span spanOf(const Scenario& scenario) {
    const Time end = scenario.end();
    Span span{.latest = std::min<Time>(end * kMostDurations, limits::kRun)};
    std::vector<Time> lifetimes;
    for (const Stream& stream : scenario.streams) {
        const Population population(stream);
        for (const TtlShare& share : population.lifetimes()) {
            if (share.longest == kNoDeadline || stream.start.estimated) {
                continue;
            }
            if (stream.start.preload > 0 && !stream.arrivals.every && share.shortest >= end) {
                span.latest = std::min<Time>(span.latest, share.shortest);
            }
            if (goesOn(stream, end)) {
                lifetimes.push_back(stream.arrivals.from.value_or(0s) + share.longest);
            }
        }
    }
    for (const Time lifetime : lifetimes) {
        span.earliest = lifetime < span.latest / 2 ? std::max(span.earliest, lifetime) : span.earliest;
    }
    return span;
}

bool isLevel(const Summary& before, const Summary& latest, const Goal& goal, const Settings& settings) {
    const auto holds = [&](double Summary::* figure) {
        return !goal.limitOn(figure) || !(latest.*figure > kLevel * before.*figure);
    };
    // The worst pause and wait are left out: a longer stretch always has a worse one.
    return !(goal.limitOn(&Summary::hitPercent) && std::abs(latest.hitPercent - before.hitPercent) > kLevelHitPoints) &&
           !(latest.meanFieldResiduePercent > kLevel * before.meanFieldResiduePercent) &&
           holds(&Summary::meanResiduePercent) && holds(&Summary::cpuPercent) && holds(&Summary::lagP99Millis) &&
           !(settings.limited() && latest.meanUsedBytes > kLevelMemory * before.meanUsedBytes);
}

void playUntilSettled(Trial& trial, const Goal& goal, bool inFull, const Progress& goOn) {
    const Scenario& scenario = trial.scenario;
    trial.fromNow = scenario.estimated();
    Simulation simulation(scenario);
    const auto report = [&] { return goOn(simulation.progress().value_or(0)); };
    const Time end = scenario.end();
    const bool flows = !scenario.trace &&
                       std::ranges::any_of(scenario.streams, [&](const Stream& stream) { return goesOn(stream, end); });
    if (!flows || end < 4 * Meter::kSummaryInterval) {
        simulation.run(report);
        trial.record = simulation.record();
        trial.followedUp = true;
        trial.meets = goal.strain(trial.own()) <= 1;
        return;
    }

    // Stretches double: the run's second quarter, its later half, and as long again.
    bool stopped = false;
    const auto stretchTo = [&](Time until) {
        simulation.meter().startStretch();
        stopped = stopped || !simulation.runTo(std::chrono::ceil<Seconds>(until), report);
        return simulation.meter().stretch(Simulation::kAllKeys);
    };
    stopped = !simulation.runTo(std::chrono::ceil<Seconds>(end / 4), report);
    Summary before = stretchTo(end / 2);
    Summary latest = stretchTo(end);
    trial.record = simulation.record();
    trial.followedUp = inFull || (trial.fromNow && goal.limitOn(&Summary::hitPercent)) || goal.strain(trial.own()) <= 1;

    const Span span = spanOf(scenario);
    const auto settled = [&] {
        return latest.first.time >= 2 * span.earliest && isLevel(before, latest, goal, simulation.server().settings());
    };
    const std::int64_t mostEffort = std::max(kMostEffort, trial.record.effort);
    while (trial.followedUp && !stopped && !settled() && 2 * latest.last.time <= span.latest &&
           simulation.effort() <= mostEffort) {
        before = latest;
        latest = stretchTo(2 * before.last.time);
    }
    if (trial.followedUp) {
        trial.stillRising = !settled();
        trial.settled = latest;
    }
    trial.meets = goal.strain(trial.judged()) <= 1;
}

} // namespace

Summary Trial::own() const {
    Summary own = record.summary;
    for (const auto figure : {&Summary::meanResiduePercent, &Summary::meanFieldResiduePercent,
                              &Summary::meanResidueBytes, &Summary::meanUsedBytes, &Summary::cpuPercent,
                              &Summary::lagP50Millis, &Summary::lagP99Millis, &Summary::hitPercent}) {
        own.*figure = record.judged.*figure;
    }
    return own;
}

Summary Trial::judged() const {
    Summary worst = own();
    if (settled) {
        for (const Limit& limit : kLimits) {
            const double first = worst.*limit.figure;
            const double later = (*settled).*limit.figure;
            worst.*limit.figure = !limit.isFloor ? std::fmax(first, later) : fromNow ? later : std::fmin(first, later);
        }
        worst.meanFieldResiduePercent = std::fmax(worst.meanFieldResiduePercent, settled->meanFieldResiduePercent);
        worst.last.rejectedWrites = std::max(worst.last.rejectedWrites, settled->last.rejectedWrites);
    }
    return worst;
}

bool runTrials(std::span<Trial> trials, const TrialPlan& plan, const Progress& goOn) {
    const auto firstLike = [&](const Trial& trial) {
        return &*std::ranges::find(trials, trial.scenario, &Trial::scenario);
    };
    std::vector<Trial*> distinct;
    for (Trial& trial : trials) {
        if (firstLike(trial) == &trial) {
            distinct.push_back(&trial);
        }
    }
    const bool finished = onAllCores(distinct.size(), goOn, [&](std::size_t index, const Progress& report) {
        Trial& trial = *distinct[index];
        if (plan.length == TrialPlan::Length::Month) {
            trial.forecast = forecastOf(trial.scenario, {.goOn = report});
        } else if (plan.length != TrialPlan::Length::OwnDuration) {
            playUntilSettled(trial, *plan.goal, plan.length == TrialPlan::Length::UntilSettled, report);
        } else if (const auto playback = playbackOf(trial.scenario);
                   playback->run([&] { return report(playback->progress().value_or(0)); })) {
            trial.record = playback->record();
        }
    });
    for (Trial& trial : trials) {
        if (const Trial* played = firstLike(trial); played != &trial) {
            Lane own = std::move(trial.lane);
            trial = *played;
            trial.lane = std::move(own);
        }
    }
    return finished;
}

} // namespace ttlscope
