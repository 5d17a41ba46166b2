#include <ttlscope/run.h>

#include "engine/advice/answer/answer.h"
#include "engine/base/fail.h"
#include "engine/base/limits.h"
#include "engine/base/quantities.h"
#include "engine/forecast/importer.h"
#include "engine/simulation/formats/csv_writer.h"
#include "engine/simulation/formats/presets.h"

#include <cmath>

namespace ttlscope {

RunResult runScenario(const std::string& presetOrPath, const RunOptions& options) {
    const Imported input = openScenario(presetOrPath);
    Scenario scenario = input.scenario;
    for (const auto& [name, value] : options.settings) {
        scenario.settings.set(parseAssignment(name + "=" + value));
    }
    for (const Micros length : {options.interval, options.duration.value_or(1s)}) {
        if (length <= 0s || length > std::chrono::duration_cast<Micros>(limits::kRun)) {
            fail("a duration or interval must be from 1us to {}", exactDuration(limits::kRun));
        }
    }
    scenario.seed = options.seed.value_or(scenario.seed);
    if (options.duration) {
        scenario.duration = *options.duration;
    }
    if (!options.duration && scenario.hasWhatIfs()) {
        scenario.check();
        scenario.duration = durationForWhatIfs(scenario);
    }
    scenario.checkInterval(options.interval);

    RunResult result{{}, {}, csvHeader()};
    const auto playback = playbackOf(std::move(scenario));
    Playback& simulation = *playback;
    simulation.observe(options.interval, [&](const Sample& sample) { result.csv += csvRow(sample); });
    simulation.run();
    const RunRecord record = simulation.record();
    const Summary& summary = record.summary;
    for (const Figure& figure : figuresTable()) {
        if (const double value = figure.value(summary); !std::isnan(value)) {
            result.figures.emplace(figure.name, value);
        }
    }
    for (const Finding& finding : assessRun(simulation.scenario(), record, input.facts).findings) {
        result.findings.emplace_back(finding.id);
    }
    return result;
}

std::vector<std::string> presetNames() {
    std::vector<std::string> names;
    for (const Scenario& preset : presets()) {
        names.push_back(preset.name);
    }
    return names;
}

std::string version() { return TTLSCOPE_VERSION; }

} // namespace ttlscope
