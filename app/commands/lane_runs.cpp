#include "app/commands/lane_runs.h"

#include "app/terminal/progress_line.h"
#include "app/terminal/signals.h"
#include "engine/simulation/formats/csv_writer.h"
#include "engine/simulation/run/timeline.h"

namespace ttlscope {

Progress terminalProgress(std::string detail) {
    return [line = std::make_shared<ProgressLine>(), detail = std::move(detail),
            started = std::chrono::steady_clock::now()](double done) {
        if (line->due()) {
            const std::string left = timeLeft(std::chrono::steady_clock::now() - started, done);
            line->show(done, left.empty() ? detail : detail + ", " + left);
        }
        return !interrupted();
    };
}

std::vector<RunRecord> playLanes(const Scenario& scenario, std::span<const Lane> lanes, Outputs& outputs,
                                 const MemoryNeed* instead) {
    std::vector<std::string> rows(lanes.size());
    std::vector<std::shared_ptr<History>> histories(lanes.size());
    const auto prepare = [&](std::size_t lane, Playback& simulation) {
        if (outputs.csv) {
            simulation.observe(outputs.interval, [&text = rows[lane], name = csvText(lanes[lane].name) + ",",
                                                  &played = simulation.scenario()](const Sample& sample) {
                text += name + csvRow(sample);
            });
        }
        if (outputs.chart) {
            const auto history = std::make_shared<History>();
            histories[lane] = history;
            simulation.observe(laneInterval(scenario), [history](const Sample& sample) { history->append(sample); });
        }
    };
    auto results =
        runLanes(scenario, lanes, terminalProgress("running the lanes"), prepare).value_or(std::vector<RunRecord>());
    stopIfInterrupted();

    outputs.csv.write("lane," + csvHeader());
    for (const std::string& text : rows) {
        outputs.csv.write(text);
    }
    outputs.finish(instead != nullptr ? ChartSubject(instead) : LanesChart{scenario, lanes, results, histories});
    return results;
}

} // namespace ttlscope
