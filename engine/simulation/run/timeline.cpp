#include "engine/simulation/run/timeline.h"

#include "engine/base/quantities.h"

#include <algorithm>
#include <cmath>

namespace ttlscope {

Marker markerOf(const Change& change) {
    return {change.at, Marker::Kind::Change, change.assignment.name + " " + change.assignment.value,
            change.assignment.name};
}
Marker markerOf(const Burst& burst) {
    return {burst.at, Marker::Kind::Burst, roundedKeys(static_cast<double>(burst.keys)) + " added"};
}

EventWatch::Episode::Turn EventWatch::Episode::see(bool goesOn, Time time) {
    quietSamples = goesOn ? 0 : quietSamples + 1;
    last = goesOn ? time : last;
    if (goesOn == isOn || (isOn && quietSamples < gap)) {
        return Turn::None;
    }
    isOn = goesOn;
    gap *= goesOn ? 1 : 2;
    return goesOn ? Turn::Starts : Turn::Ends;
}

std::vector<Marker> EventWatch::see(const Sample& sample) {
    using enum Marker::Kind;
    using enum Episode::Turn;
    constexpr double kLeastMass = 1000;
    constexpr double kMassShare = 0.1;
    constexpr double kMassOverUsual = 10;
    const Sample before = std::exchange(before_, sample).value_or(sample);
    const auto gain = [&](Curve total) { return sample.*total - before.*total; };
    std::vector<Marker> events;
    const double deaths = gain(&Sample::deaths);
    const double massive = std::max({kLeastMass, kMassShare * before.volatileKeys, kMassOverUsual * usualDeaths_});
    if (mass_.see(deaths >= massive && -gain(&Sample::liveKeys) >= massive / 2, sample.time) == Starts) {
        events.push_back(
            {sample.time, MassExpiry, roundedKeys(threeDigits(deaths - usualDeaths_)) + " expire at once"});
    }
    usualDeaths_ += mass_.isOn ? 0 : (std::fmax(deaths, 0) - usualDeaths_) / 4;
    if (const auto turn = fast_.see(gain(&Sample::fastCycles) > 0, sample.time); turn != None) {
        const char* start = gain(&Sample::cappedCycles) > 0 ? "Out of time: fast mode starts" : "Fast mode starts";
        events.push_back({fast_.last, FastMode, turn == Starts ? start : "Fast mode ends"});
    }
    if (evicting_.see(gain(&Sample::evicted) > 0, sample.time) == Starts) {
        events.push_back({sample.time, Eviction, "At the limit: keys are evicted"});
    }
    if (refusing_.see(gain(&Sample::rejectedWrites) > 0, sample.time) == Starts) {
        events.push_back({sample.time, Refusal, "At the limit: writes are refused"});
    }
    return events;
}

Duration chartInterval(const Scenario& scenario) {
    return scenario.duration.value_or(0s) > 20min ? Duration(1s) : 100ms;
}

std::vector<Marker> markersOf(const Scenario& scenario) {
    std::vector<Marker> markers;
    for (const Change& change : scenario.changes) {
        markers.push_back(markerOf(change));
    }
    for (const Burst& burst : scenario.bursts) {
        markers.push_back(markerOf(burst));
    }
    std::ranges::stable_sort(markers, [](const Marker& a, const Marker& b) { return a.at < b.at; });
    return markers;
}

Duration laneInterval(const Scenario& scenario) {
    constexpr int kMostSamples = 4000;
    return chartInterval(scenario) * (1 + scenario.duration.value_or(0s) / (kMostSamples * chartInterval(scenario)));
}

} // namespace ttlscope
