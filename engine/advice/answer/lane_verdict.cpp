#include "engine/advice/answer/lane_verdict.h"

#include "engine/advice/remedies/losses.h"
#include "engine/simulation/run/period.h"

namespace ttlscope {

void nameLanes(std::vector<Lane>& lanes, const Scenario& workload) {
    std::vector<Settings> settings;
    settings.reserve(lanes.size());
    for (const Lane& lane : lanes) {
        settings.push_back(lane.appliedTo(workload).settings);
    }
    for (std::size_t lane = 0; lane < lanes.size(); ++lane) {
        std::string words;
        for (const SettingInfo& info : settingsTable()) {
            const auto given = [&](const Settings& other) { return other.isGiven(info.id); };
            const auto differs = [&](const Settings& other) {
                return other.number(info.id) != settings[lane].number(info.id);
            };
            if (std::ranges::any_of(settings, given) && std::ranges::any_of(settings, differs) &&
                settings[lane].applies(info.id)) {
                const bool speaksForItself = info.is("strategy") || info.is("maxmemory-policy");
                words += fmt::format("{}{}{}", words.empty() ? ": " : ", ",
                                     speaksForItself ? "" : std::string(info.name) + " ", settings[lane].text(info.id));
            }
        }
        lanes[lane].name = (lane == 0                  ? "Baseline"
                            : lane + 1 == lanes.size() ? "Current"
                                                       : fmt::format("Pinned {}", lane + 1)) +
                           words;
    }
}

std::optional<LaneVerdict> bestPolicy(std::span<const LaneResult> lanes) {
    const auto best = std::ranges::max_element(lanes, {}, [](const LaneResult& one) {
        return std::tuple(one.scenario.settings.policyCaveat().empty(), -one.summary().refusedWrites(),
                          std::fmax(one.summary().hitPercent, 0));
    });
    if (best == lanes.end() || std::isnan(best->summary().hitPercent)) {
        return std::nullopt;
    }
    LaneVerdict verdict{Sentence("Of the usable policies, {} has the best hit ratio: {}.", best->lane.name,
                                 fact::percent("hit_ratio_pct", best->summary().hitPercent))};
    verdict.text.say(whoIsEvicted(best->record));
    verdict.text.say("A policy is not counted if this server lacks it, or if it refuses more writes.");
    return verdict;
}

LaneVerdict bestStrategies(std::span<const LaneResult> lanes) {
    // A lane that refuses writes saves by storing less.
    const auto bestAt = [&](double Summary::* figure) -> const LaneResult& {
        return *std::ranges::min_element(lanes, {}, [&](const LaneResult& one) {
            return std::pair(one.summary().refusedWrites() > 0, std::fmax(one.summary().*figure, 0));
        });
    };
    const LaneResult& leanest = bestAt(&Summary::meanUsedBytes);
    const LaneResult& cleanest = bestAt(&Summary::meanResiduePercent);
    const Fact memory = fact::bytes("mean_used_bytes", leanest.summary().meanUsedBytes);
    if (std::ranges::none_of(lanes, [](const LaneResult& one) { return one.summary().meanResiduePercent > 0; })) {
        return {Sentence("{} uses the least memory ({}), and no lane has dead keys.", leanest.lane.name, memory)};
    }
    return {Sentence("{} uses the least memory, and {} leaves the fewest dead keys, with pauses of up to {}.",
                     leanest.lane.name, &cleanest == &leanest ? "it" : cleanest.lane.name,
                     fact::millis("worst_pause_ms", std::fmax(cleanest.summary().worstPauseMillis, 0)))};
}

LaneVerdict changeFrom(const LaneResult& baseline, const LaneResult& current) {
    const Summary& was = baseline.summary();
    const Summary& is = current.summary();
    LaneVerdict verdict{Sentence("Dead keys go from {} to {}, and cycle CPU from {} to {}.",
                                 fact::percent("", was.meanResiduePercent), fact::percent("", is.meanResiduePercent),
                                 fact::percent("", was.cpuPercent), fact::percent("", is.cpuPercent))};
    verdict.text.say(whoIsEvicted(baseline.record, current.record));
    if (is.refusedWrites() > is.refusedKeys) {
        verdict.text.say("{} writes are refused.", fact::count("refused_writes", is.refusedWrites() - is.refusedKeys));
    }
    if (is.refusedKeys > 0) {
        verdict.text.say("{} keys do not fit at the start.", fact::count("refused_keys", is.refusedKeys));
    }
    verdict.text.say("These are means {}, on identical requests.", Period{is.outline}.span());
    return verdict;
}

} // namespace ttlscope
