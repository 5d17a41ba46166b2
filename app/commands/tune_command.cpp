#include "app/commands/commands.h"
#include "app/commands/inputs.h"
#include "app/commands/lane_runs.h"
#include "app/terminal/progress_line.h"
#include "app/terminal/signals.h"
#include "engine/advice/findings/wording.h"
#include "engine/advice/remedies/config_text.h"
#include "engine/advice/tuning/tune.h"
#include "engine/base/fail.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/report/json.h"
#include "engine/report/layout.h"
#include "engine/report/text.h"

#include <fmt/format.h>
#include <unistd.h>

namespace ttlscope {
namespace {

void addRows(std::vector<std::pair<std::string, Summary>>& rows, const std::string& name, const Trial& trial) {
    rows.emplace_back(name, trial.own());
    if (trial.settled) {
        rows.emplace_back(fmt::format("  {} {}", trial.stillRising ? "still rising at" : "settled by",
                                      roundedSeconds(inSeconds(trial.settled->last.time))),
                          *trial.settled);
    }
    if (trial.secondSeed) {
        rows.emplace_back("  on a second seed", *trial.secondSeed);
    }
}

/// The best policy's curve, in a few rows.
std::string curveText(const MemoryNeed& need) {
    constexpr double kLeastStep = 1.2;
    std::vector<std::vector<std::string>> rows{{"maxmemory", "Hit ratio", ""}};
    double shown = 0;
    for (const MemoryNeed::Point& point : need.curves.front().points) {
        if (point.bytes > kLeastStep * shown || point.bytes == need.bytes) {
            shown = point.bytes;
            rows.push_back(
                {roundedBytes(point.bytes), roundedPercent(point.hitPercent), std::string(need.kindAt(point.bytes))});
        }
    }
    return fmt::format("\nUnder {}:\n{}", need.policy, tableText(rows));
}

Json memoryJson(const MemoryNeed& need) {
    Json json{{"reached", need.reached},
              {"policy", need.policy},
              {"maxmemory", std::llround(need.bytes)},
              {"maxmemory_least", std::isinf(need.leastBytes) ? Json() : Json(std::llround(need.leastBytes))},
              {"basis", need.basis}};
    for (const MemoryNeed::HitCurve& curve : need.curves) {
        Json points = Json::array();
        for (const MemoryNeed::Point& point : curve.points) {
            points.push_back({{"maxmemory", std::llround(point.bytes)},
                              {"hit_percent", point.hitPercent},
                              {"kind", need.kindAt(point.bytes)}});
        }
        json["curves"].push_back({{"name", curve.name}, {"points", points}});
    }
    return json;
}

std::string tuningText(const Tuning& tuning) {
    const Trial& best = tuning.trials[tuning.best];
    std::vector<std::pair<std::string, Summary>> rows;
    addRows(rows, "Before", *tuning.before);
    if (!tuning.isWithheld) {
        addRows(rows, tuning.stopped ? "Best so far" : tuning.met() ? "Recommended" : "Nearest", best);
    }
    std::string text =
        mismatchText(tuning.scenario) + fmt::format("{}, {}: {}\n", printable(tuning.scenario.name),
                                                    tuning.scenario.settings.strategy().name, tuning.goal.describe());
    text += tuning.stopped ? "The search was stopped, so its result is not confirmed. " : "";
    text +=
        tuning.isWithheld                                ? "No setting is recommended.\n\n"
        : tuning.goal.asksOnlyForHits() && tuning.memory ? tuning.memory->verdict() + "\n\n"
        : tuning.met() && tuning.best == 0 && !tuning.memory
            ? fmt::format("The present settings meet the limits: {}.\n\n", best.lane.name)
            : fmt::format(fmt::runtime(tuning.met()
                                           ? "Of {} settings tried, the cheapest that meet the limits are {}.\n\n"
                                           : "None of the {} settings tried meets the limits. The nearest are {}.\n\n"),
                          tuning.trials.size(), best.lane.name);
    text += lanesText(rows) + (tuning.memory ? curveText(*tuning.memory) : "");
    for (const std::string& advice : tuning.advice) {
        text += "\n" + wrapped(advice, "");
    }
    // Lines that miss the limits are not held out for copying.
    if (const std::string lines = configLines(tuning, best); !lines.empty() && tuning.met()) {
        const std::string commands = configCommands(tuning, best);
        text += fmt::format("\n{}:\n{}", configPlace(tuning.scenario.settings), lines);
        text += commands.empty() ? "" : "\nOn a running server:\n" + commands;
    }
    return text;
}

Json trialJson(const Trial& trial) {
    Json json{{"meets", trial.meets}, {"settings", Json::object()}};
    for (const Assignment& assignment : trial.lane.settings) {
        json["settings"][assignment.name] = assignment.value;
    }
    json.update(figuresJson(trial.own()));
    json["second_seed"] = trial.secondSeed ? figuresJson(*trial.secondSeed) : Json();
    json["settled"] = trial.settled ? figuresJson(*trial.settled) : Json();
    return json;
}

/// On a terminal, a line for each trial as it ends.
std::function<void(const Tuning&)> trialLines() {
    return [shown = std::size_t{0}](const Tuning& tuning) mutable {
        for (; shown < tuning.trials.size() && isatty(STDERR_FILENO) == 1; ++shown) {
            const Trial& trial = tuning.trials[shown];
            ProgressLine::printAbove(fmt::format("{:<7}{}: {}", trial.meets ? "meets" : "misses", trial.lane.name,
                                                 tuning.goal.figuresOf(trial.judged())));
        }
    };
}

Json tuningJson(const Tuning& tuning) {
    const Trial& best = tuning.trials[tuning.best];
    Json json = scenarioJson(tuning.scenario);
    json.update({{"met", tuning.met()},
                 {"stopped", tuning.stopped},
                 {"before", trialJson(*tuning.before)},
                 {"best", trialJson(best)},
                 {"conf", configLines(tuning, best)},
                 {"commands", configCommands(tuning, best)},
                 {"loses", nameOf(tuning.loses)},
                 {"advice", tuning.advice}});
    if (tuning.memory) {
        json["memory"] = memoryJson(*tuning.memory);
    }
    for (const Trial& trial : tuning.trials) {
        json["trials"].push_back(trialJson(trial));
    }
    return json;
}

} // namespace

int tuneCommand(const Arguments& arguments) {
    const Goal goal = arguments.limits == Goal::Texts() ? Goal::usual() : Goal::parse(arguments.limits);
    Imported input = inputOf(arguments);
    if (const InfoDump* dump = input.facts ? input.facts->latestDump() : nullptr;
        dump != nullptr && dump->isReplica()) {
        fail("this is a replica, which expires and evicts no keys whatever its settings are; tune its primary");
    }
    Scenario& scenario = input.scenario;
    Outputs outputs(arguments, &scenario, arguments.conf);
    catchInterrupts();
    const auto traceCopy = makeRepeatable(scenario);
    printWarnings(warningsOf(scenario));
    const std::optional<Tuning> found = tune({scenario,
                                              goal,
                                              {},
                                              terminalProgress("trying settings"),
                                              trialLines(),
                                              input.facts ? input.facts->latestSnapshot() : nullptr});
    if (found && found->stopped && outputs.wantsSummary()) {
        printOut(arguments.json ? jsonText(tuningJson(*found)) : tuningText(*found));
        flushOut();
    }
    stopIfInterrupted();
    const Tuning& tuning = found.value();
    const Trial& best = tuning.trials[tuning.best];
    printWarnings(best.record.notes);

    outputs.own.write(
        fmt::format("# {}: {}\n", tuning.met() ? "Meets" : "The nearest found, which does NOT meet", goal.describe()) +
        (scenario.settings.provider().managed() ? "# " + configPlace(scenario.settings) + "\n" : "") +
        configLines(tuning, best));
    std::vector<Lane> lanes;
    if (outputs.csv || outputs.chart) {
        // Both lanes play the scenario as it was given, so the second takes back what the search ignored.
        const Assignment simulated = Assignment::of("clock", Settings::kDefault);
        lanes = {{"Before: " + tuning.before->lane.name, {simulated}},
                 {"After: " + best.lane.name, scenario.settings.changesTo(tuning.scenario.settings)}};
        lanes.back().settings.insert(lanes.back().settings.end(), best.lane.settings.begin(), best.lane.settings.end());
        lanes.back().settings.push_back(simulated);
    }
    playLanes(scenario, lanes, outputs, tuning.memory ? &*tuning.memory : nullptr);
    if (arguments.json) {
        printOut(jsonText(tuningJson(tuning)));
    } else if (outputs.wantsSummary()) {
        printOut(tuningText(tuning));
    } else if (!tuning.met()) {
        printNote("no settings meet the limits; these are the nearest");
        std::ranges::for_each(tuning.advice, printNote);
    }
    return tuning.met() ? 0 : 1;
}

} // namespace ttlscope
