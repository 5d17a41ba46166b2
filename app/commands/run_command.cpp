#include "app/commands/commands.h"
#include "app/commands/inputs.h"
#include "app/commands/lane_runs.h"
#include "app/commands/outputs.h"
#include "app/terminal/progress_line.h"
#include "app/terminal/signals.h"
#include "engine/base/quantities.h"
#include "engine/report/json.h"
#include "engine/report/text.h"
#include "engine/simulation/formats/csv_writer.h"
#include "engine/simulation/run/charted_families.h"
#include "engine/simulation/run/timeline.h"

#include <unistd.h>

namespace ttlscope {

int runCommand(const Arguments& arguments) {
    Imported input = inputOf(arguments);
    Scenario& scenario = input.scenario;
    Outputs outputs(arguments, &scenario);
    catchInterrupts();
    const auto traceCopy = arguments.tryRemedies ? makeRepeatable(scenario) : nullptr;
    const auto playback = playbackOf(scenario);
    Playback& simulation = *playback;
    const auto history = std::make_shared<History>();
    if (outputs.chart) {
        simulation.observe(laneInterval(scenario), [&history, exact = dynamic_cast<const Simulation*>(&simulation),
                                                    patterns = familyPatterns(scenario)](const Sample& sample) {
            if (exact != nullptr) {
                history->append(sample, familyKeysOf(*exact, patterns));
            } else {
                history->append(sample);
            }
        });
    }
    if (outputs.csv) {
        outputs.csv.write(csvHeader());
        simulation.observe(outputs.interval, [&](const Sample& sample) {
            outputs.csv.write(csvRow(sample));
            if (sample.onWallClock > 0) {
                flushOut();
            }
        });
    }

    ProgressLine progress;
    const bool rowsOnScreen = outputs.csv.isStandard() && isatty(STDOUT_FILENO) == 1;
    const bool finished = simulation.run([&] {
        if (progress.due() && !rowsOnScreen) {
            const auto loaded = simulation.loadProgress();
            progress.show(loaded ? loaded : simulation.progress(),
                          loaded ? "loading keys" : "at " + roundedSeconds(inSeconds(simulation.position())));
        }
        return outputs.worthGoingOn();
    });
    progress.clear();
    stopIfInterrupted();
    if (!finished) {
        return 0;
    }

    RunRecord result = simulation.record();
    const std::vector<std::string> warnings = warningsOf(scenario);
    result.notes.insert(result.notes.begin(), warnings.begin(), warnings.end());
    Answer answer = assessRun(scenario, result, input.facts);
    if (outputs.wantsSummary()) {
        const bool canRepeat = result.settings.text("clock") != "wall" && isRepeatable(scenario);
        findRemedies(answer,
                     !canRepeat              ? Effort::Least
                     : arguments.tryRemedies ? Effort::All
                                             : Effort::IfQuick,
                     terminalProgress("trying remedies"));
        stopIfInterrupted();
    }
    outputs.finish(RunChart{scenario, result.settings, history, simulation.position()});
    printWarnings(result.notes);
    if (arguments.json) {
        Json json = scenarioJson(scenario);
        json.update(resultJson(answer));
        printOut(jsonText(json));
    } else if (outputs.wantsSummary()) {
        printOut(runText(answer));
    }
    return 0;
}

} // namespace ttlscope
