#include "app/commands/commands.h"
#include "app/commands/inputs.h"
#include "app/commands/lane_runs.h"
#include "app/terminal/signals.h"
#include "engine/advice/remedies/losses.h"
#include "engine/base/fail.h"
#include "engine/base/text.h"
#include "engine/report/json.h"
#include "engine/report/layout.h"
#include "engine/report/text.h"
#include "engine/simulation/coarse/forecast.h"
#include "engine/simulation/run/period.h"

#include <map>
#include <set>

namespace ttlscope {
namespace {

/// Lanes of several strategies cannot all have the scenario's settings, so only what is idle in every lane counts, and
/// what a lane sets itself.
std::vector<std::string> warningsOf(const Scenario& scenario, std::span<const Lane> lanes) {
    std::set<std::string> warnings;
    std::map<std::size_t, std::size_t> idleIn;
    for (const Lane& lane : lanes) {
        const Scenario played = lane.appliedTo(scenario);
        for (const SettingId idle : played.idleSettings()) {
            const bool own = std::ranges::any_of(lane.settings, [&](const Assignment& one) { return one.is(idle); });
            if (++idleIn[idle.row()] == lanes.size() || own) {
                warnings.insert(idleWarning(idle, played.settings));
            }
        }
    }
    return {warnings.begin(), warnings.end()};
}

} // namespace

int compareCommand(const Arguments& arguments) {
    std::vector<Lane> lanes;
    for (const std::string& text : arguments.lanes) {
        lanes.push_back(within("--lane " + excerpt(text), [&] { return Lane::parse(text); }));
    }
    Scenario scenario = scenarioOf(arguments);
    for (const std::string& setting : arguments.each) {
        std::vector<Lane> choices = within("--each", [&] { return laneForEachChoice(setting); });
        if (const std::string dropped = dropUnableLanes(scenario, choices); !dropped.empty()) {
            printWarnings({dropped});
        }
        lanes.insert(lanes.end(), choices.begin(), choices.end());
    }
    if (lanes.empty()) {
        fail("compare needs lanes, as in --lane hz=10 --lane hz=100, or --each strategy");
    }
    for (const Lane& lane : lanes) {
        const Scenario played = lane.appliedTo(scenario);
        if (!arguments.duration && played.hasWhatIfs()) {
            within("lane " + excerpt(lane.name), [&] { played.check(); });
            scenario.duration = durationForWhatIfs(played);
        }
    }
    Outputs outputs(arguments, &scenario);
    catchInterrupts();
    const auto traceCopy = makeRepeatable(scenario);
    const std::vector<RunRecord> results = playLanes(scenario, lanes, outputs);

    Json json = scenarioJson(scenario);
    std::vector<std::pair<std::string, Summary>> table;
    std::set<std::string> notes;
    std::string losses;
    for (std::size_t lane = 0; lane < lanes.size(); ++lane) {
        json["lanes"].push_back({{"lane", lanes[lane].name}});
        const Scenario played = lanes[lane].appliedTo(scenario);
        json["lanes"].back().update(resultJson(assessRun(played, results[lane])));
        json["lanes"].back()["judged"] = figuresJson(results[lane].judged);
        json["lanes"].back()["judged"]["from_s"] = inSeconds(results[lane].judged.first.time);
        table.emplace_back(lanes[lane].name, results[lane].judged);
        if (const Paragraph lost = whoIsEvicted(results[lane]); !lost.empty() && results[lane].families.size() > 1) {
            losses += "\n" + printable(lanes[lane].name) + ":\n" + wrapped(lost.words(), "  ");
        }
        notes.insert(results[lane].notes.begin(), results[lane].notes.end());
    }
    printWarnings(warningsOf(scenario, lanes));
    printWarnings({notes.begin(), notes.end()});
    if (arguments.json) {
        printOut(jsonText(json));
    } else if (outputs.wantsSummary()) {
        const Summary& judged = results.front().judged;
        const std::string part = judged.first.time > 0s
                                     ? "The figures are " + Period{judged.outline}.span() +
                                           ". The time before that is left out, because a change takes time to show.\n"
                                     : "";
        printOut(mismatchText(scenario) + headingText(scenario, results.front()) + part + "\n" + lanesText(table) +
                 (losses.empty() ? "" : "\nWho is evicted\n" + losses));
    }
    return 0;
}

} // namespace ttlscope
