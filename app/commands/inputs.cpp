#include "app/commands/inputs.h"

#include "app/commands/address.h"
#include "app/terminal/output.h"
#include "app/terminal/progress_line.h"
#include "engine/base/fail.h"
#include "engine/base/files/byte_source.h"
#include "engine/base/limits.h"
#include "engine/base/quantities.h"
#include "engine/evidence/history/cells.h"
#include "engine/simulation/coarse/forecast.h"
#include "engine/simulation/formats/presets.h"
#include "engine/simulation/traces/trace_values.h"

#include <system_error>

namespace ttlscope {

namespace {

void applyConfigs(const Arguments& arguments, Scenario& scenario) {
    if (!arguments.configs.empty()) {
        const Imported imported = importFacts(readFacts(arguments.configs));
        printWarnings(imported.warnings);
        adoptSettings(scenario, imported.settings);
        if (!imported.scenario.notModelled.empty()) {
            scenario.leaveOut(imported.scenario.notModelled);
        }
    }
}

void applyOptions(const Arguments& arguments, Scenario& scenario) {
    for (const std::string& text : arguments.settings) {
        within("--set", [&] { scenario.settings.set(parseAssignment(text)); });
    }
    if (arguments.seed) {
        scenario.seed = within("--seed", [&] { return parseSeed(*arguments.seed); });
    }
}

} // namespace

void applySettings(const Arguments& arguments, Scenario& scenario) {
    applyConfigs(arguments, scenario);
    applyOptions(arguments, scenario);
}

CensusRequest censusRequest(const Arguments& arguments) {
    CensusRequest request{.goOn = [line = std::make_shared<ProgressLine>()](std::optional<double> done, double keys) {
        if (line->due()) {
            line->show(done, roundedCount(keys) + " keys read");
        }
        return true;
    }};
    request.showsNames = arguments.showsNames;
    request.families = arguments.families;
    request.instance = arguments.instance.value_or("");
    request.zone = arguments.zone.value_or("");
    if (arguments.zone) {
        within("--zone", [&] { return fromZone(0, request.zone); });
    }
    if (std::ranges::any_of(request.families, &std::string::empty)) {
        fail("--family: found nothing, expected a pattern such as 'session:*'");
    }
    if (arguments.at) {
        request.at = within("--at", [&] {
            constexpr Seconds kEarliest = 24h * 365 * 30;
            const auto time = std::chrono::floor<Seconds>(TimeColumn("", false).instant(*arguments.at));
            if (time < kEarliest) {
                fail("found {}, expected a date, or a Unix time after 1999", excerpt(*arguments.at));
            }
            return time;
        });
    }
    return request;
}

Imported inputOf(const Arguments& arguments, bool needsWorkload) {
    Imported opened{arguments.trace ? traceScenario({*arguments.trace}) : presets().front(), true, {}, {}};
    if (hasAddress(arguments.scenario, arguments)) {
        // A mistyped option should show before a server is waited for, or made to fork.
        for (const std::string& text : arguments.settings) {
            within("--set", [&] { return parseAssignment(text); });
        }
        opened = openEvidence(evidenceFrom(arguments.scenario, arguments), {.needsWorkload = needsWorkload});
    } else if (!arguments.scenario.empty()) {
        opened = openScenario(arguments.scenario, {censusRequest(arguments), {}, arguments.configs, needsWorkload});
    }
    printWarnings(opened.warnings);
    Scenario& scenario = opened.scenario;
    if (arguments.trace) {
        scenario.trace = scenario.trace.value_or(TraceSpec());
        scenario.trace->file = *arguments.trace;
    }
    if ((arguments.columns || arguments.fillOnMiss) && !scenario.trace) {
        fail("--columns and --fill-on-miss are for a trace; give one with --trace");
    }
    if (arguments.columns) {
        scenario.trace->columns = within("--columns", [&] { return ColumnChoice::parse(*arguments.columns); });
    }
    if (arguments.fillOnMiss) {
        scenario.trace->fillOnMiss = true;
    }
    if (arguments.duration) {
        scenario.duration = within("--duration", [&] { return parseDuration(*arguments.duration, 1us, limits::kRun); });
    }
    if (!opened.facts) {
        applyConfigs(arguments, scenario);
    }
    applyOptions(arguments, scenario);
    scenario.check();
    if (!arguments.duration && scenario.hasWhatIfs()) {
        scenario.duration = durationForWhatIfs(scenario);
    }
    return opened;
}

bool isRepeatable(const Scenario& scenario) {
    std::error_code ignored;
    return !scenario.trace || (scenario.trace->file != TraceSpec::kStandardInput &&
                               !std::filesystem::is_fifo(scenario.trace->file, ignored));
}

std::unique_ptr<TemporaryFile> makeRepeatable(Scenario& scenario) {
    if (isRepeatable(scenario)) {
        return nullptr;
    }
    auto copy = std::make_unique<TemporaryFile>();
    within(displayName(scenario.trace->file), [&] {
        const auto source = openBytes(scenario.trace->file);
        std::vector<char> buffer(1U << 16);
        while (const std::size_t count = source->read(buffer)) {
            copy->append({buffer.data(), count});
        }
    });
    scenario.trace->file = copy->path();
    return copy;
}

} // namespace ttlscope
