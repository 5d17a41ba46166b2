#include "engine/simulation/lanes/lanes.h"

#include "engine/base/fail.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"

#include <atomic>
#include <future>
#include <map>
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

std::string dropUnableLanes(const Scenario& scenario, std::vector<Lane>& lanes) {
    std::string names;
    std::string reason;
    std::erase_if(lanes, [&](const Lane& lane) {
        try {
            lane.appliedTo(scenario).check();
            return false;
        } catch (const InputError& error) {
            names += (names.empty() ? "" : ", ") + lane.name;
            reason = reason.empty() ? split(error.what(), ';').front() : std::string_view(reason);
            return true;
        }
    });
    return names.empty() ? "" : fmt::format("left out, as they cannot play this scenario: {} ({})", names, reason);
}

std::vector<Lane> laneForEachChoice(std::string_view setting) {
    if (sameWord(setting, "release")) {
        std::map<std::pair<std::string_view, Version>, std::string_view> releases;
        for (const Strategy& strategy : strategies()) {
            if (strategy.isRelease()) {
                releases[{strategy.product->name, majorAndMinor(strategy.version)}] = strategy.name;
            }
        }
        std::vector<Lane> lanes;
        for (const auto& [order, name] : releases) {
            lanes.push_back({std::string(name), {Assignment::of("strategy", name)}});
        }
        return lanes;
    }
    const SettingInfo& info = settingNamed(setting);
    if (info.choices.empty()) {
        fail("{} has no list of choices; expected a setting such as strategy or maxmemory-policy, or release",
             info.name);
    }
    std::vector<Lane> lanes;
    for (const std::string_view choice : info.choices) {
        lanes.push_back({std::string(choice), {{std::string(info.name), std::string(choice)}}});
    }
    return lanes;
}

std::vector<Lane> designLanes(const Summary& redis) {
    constexpr double kLeastASecond = 200;
    const double checks = std::fmax(kLeastASecond, redis.last.examined / std::max(1.0, inSeconds(redis.last.time)));
    std::vector<Lane> lanes;
    for (const Strategy& design : strategies()) {
        if (design.isRelease()) {
            continue;
        }
        Lane& lane = lanes.emplace_back(Lane{std::string(design.name), {Assignment::of("strategy", design.name)}});
        const auto give = [&](SettingId id, const std::string& value) {
            if (design.find(id) != nullptr) {
                lane.settings.push_back(Assignment::of(id, value));
            }
        };
        const double runsASecond = design.find("period") != nullptr ? 10 : 1;
        give("period", "100ms");
        give("min-cleanup-delay", "1s");
        give("batch-size", std::to_string(std::llround(std::min(checks / runsASecond, 1e7))));
        give("scan-resume", "yes");
    }
    return lanes;
}

std::string laneTitle(const std::string& name, const Summary& summary) {
    return summary.refusedWrites() > 0 ? name + " (refuses writes)" : name;
}

std::string timeLeft(Duration elapsed, double done) {
    constexpr double kLeastToTell = 0.05;
    return done < kLeastToTell
               ? ""
               : fmt::format("about {} left",
                             roundedSeconds(std::max(1.0, std::round(inSeconds(elapsed) * (1 - done) / done))));
}

bool onAllCores(std::size_t count, const Progress& goOn,
                const std::function<void(std::size_t, const Progress&)>& work) {
    std::vector<double> done(count);
    std::atomic<std::size_t> next = 0;
    std::atomic<bool> stopped = false;
    std::mutex reporting;

    const auto report = [&](std::size_t index, double share) {
        const std::scoped_lock lock(reporting);
        done[index] = share;
        if (goOn && !stopped && !goOn(std::accumulate(done.begin(), done.end(), 0.0) / static_cast<double>(count))) {
            stopped = true;
        }
        return !stopped;
    };
    const auto takeWork = [&] {
        try {
            for (std::size_t index = next++; index < count && !stopped; index = next++) {
                work(index, [&](double share) { return report(index, share); });
            }
        } catch (...) {
            stopped = true;
            throw;
        }
    };
    std::vector<std::future<void>> threads;
    while (threads.size() < std::min<std::size_t>(count, std::max(1U, std::thread::hardware_concurrency()))) {
        threads.push_back(std::async(std::launch::async, takeWork));
    }
    for (auto& thread : threads) {
        thread.get();
    }
    return !stopped;
}

std::optional<std::vector<RunRecord>> runLanes(const Scenario& scenario, std::span<const Lane> lanes,
                                               const Progress& goOn,
                                               const std::function<void(std::size_t, Playback&)>& prepare) {
    for (const Lane& lane : lanes) {
        within("lane " + excerpt(lane.name), [&] { lane.appliedTo(scenario).check(); });
    }
    // Lanes are compared, so all are played in the same way where they can be.
    const bool anyIsCoarse = std::ranges::any_of(lanes, [&](const Lane& lane) {
        const Scenario played = lane.appliedTo(scenario);
        return played.settings.text("detail") == "auto" && playsCoarsely(played);
    });
    std::vector<RunRecord> records(lanes.size());
    const bool finished = onAllCores(lanes.size(), goOn, [&](std::size_t lane, const Progress& report) {
        Scenario played = lanes[lane].appliedTo(scenario);
        if (anyIsCoarse && played.settings.text("detail") == "auto" && canPlayCoarsely(played)) {
            played.settings.set("detail", "coarse");
        }
        const auto playback = playbackOf(std::move(played));
        Playback& simulation = *playback;
        if (prepare) {
            prepare(lane, simulation);
        }
        if (simulation.run([&] { return report(simulation.progress().value_or(0)); })) {
            records[lane] = simulation.record();
        }
    });
    return finished ? std::optional(std::move(records)) : std::nullopt;
}

} // namespace ttlscope
