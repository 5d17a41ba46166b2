#include "engine/advice/lanes.h"

#include "engine/base/fail.h"
#include "engine/base/text.h"

#include <future>
#include <mutex>
#include <numeric>
#include <thread>

namespace ttlscope {

Lane Lane::parse(std::string_view text) {
    Lane lane{trimmed(text).empty() ? "unchanged" : std::string(trimmed(text)), {}};
    for (const std::string_view part : split(text, ',')) {
        if (!trimmed(part).empty()) {
            lane.settings.push_back(parseAssignment(part));
        }
    }
    return lane;
}

Scenario Lane::appliedTo(Scenario scenario) const {
    for (const Assignment& assignment : settings) {
        scenario.pin(assignment);
    }
    return scenario;
}

std::vector<Lane> laneForEachChoice(std::string_view setting) {
    const SettingInfo& info = settingNamed(setting);
    if (info.choices.empty()) {
        fail("{} has no list of choices; expected a setting such as strategy or maxmemory-policy", info.name);
    }
    std::vector<Lane> lanes;
    for (const std::string_view choice : info.choices) {
        lanes.push_back({std::string(choice), {{std::string(info.name), std::string(choice)}}});
    }
    return lanes;
}

std::optional<std::vector<LaneResult>> runLanes(const Scenario& scenario, std::span<const Lane> lanes,
                                                const Progress& goOn,
                                                const std::function<void(std::size_t, Simulation&)>& prepare) {
    for (const Lane& lane : lanes) {
        within("lane " + excerpt(lane.name), [&] { lane.appliedTo(scenario).check(); });
    }
    std::vector<LaneResult> results(lanes.size());
    std::vector<double> done(lanes.size());
    std::atomic<std::size_t> next = 0;
    std::atomic<bool> stopped = false;
    std::mutex reporting;

    const auto report = [&](std::size_t lane, double share) {
        const std::scoped_lock lock(reporting);
        done[lane] = share;
        if (goOn && !stopped &&
            !goOn(std::accumulate(done.begin(), done.end(), 0.0) / static_cast<double>(done.size()))) {
            stopped = true;
        }
        return !stopped;
    };
    const auto work = [&] {
        try {
            for (std::size_t lane = next++; lane < lanes.size() && !stopped; lane = next++) {
                Simulation simulation(lanes[lane].appliedTo(scenario));
                if (prepare) {
                    prepare(lane, simulation);
                }
                if (simulation.run([&] { return report(lane, simulation.progress().value_or(0)); })) {
                    results[lane] = {simulation.server().settings(), simulation.summary(), simulation.notes()};
                }
            }
        } catch (...) {
            stopped = true;
            throw;
        }
    };
    std::vector<std::future<void>> threads;
    while (threads.size() < std::min<std::size_t>(lanes.size(), std::max(1U, std::thread::hardware_concurrency()))) {
        threads.push_back(std::async(std::launch::async, work));
    }
    for (auto& thread : threads) {
        thread.get();
    }
    return stopped ? std::nullopt : std::optional(std::move(results));
}

} // namespace ttlscope
