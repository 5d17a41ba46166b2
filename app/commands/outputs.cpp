#include "app/commands/outputs.h"

#include "app/terminal/signals.h"
#include "engine/base/fail.h"
#include "engine/base/limits.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"

namespace ttlscope {
namespace {

std::vector<std::string> filesRead(const Arguments& arguments, const Scenario* scenario) {
    std::vector<std::string> files = arguments.configs;
    files.insert(files.end(), arguments.scenario.begin(), arguments.scenario.end());
    files.insert(files.end(), arguments.files.begin(), arguments.files.end());
    if (scenario != nullptr && scenario->trace) {
        files.push_back(scenario->trace->file);
    }
    return files;
}

std::optional<std::string> unlessRead(const std::optional<std::string>& output,
                                      const std::vector<std::string>& inputs) {
    std::error_code ignored;
    if (output && std::filesystem::is_regular_file(*output, ignored) &&
        std::ranges::any_of(
            inputs, [&](const std::string& input) { return std::filesystem::equivalent(input, *output, ignored); })) {
        fail("cannot write {}: it is also an input, and would be lost", printable(*output));
    }
    return output;
}

} // namespace

Outputs::Outputs(const Arguments& arguments, const Scenario* scenario, const std::optional<std::string>& other)
    : csv(unlessRead(arguments.csv, filesRead(arguments, scenario))),
      chart(unlessRead(arguments.chart, filesRead(arguments, scenario))),
      own(unlessRead(other, filesRead(arguments, scenario))),
      interval(within("--interval", [&] { return parseDuration(arguments.interval, 1us, limits::kRun); })),
      arguments_(arguments) {
    if ((csv.isStandard() && own.isStandard()) || (arguments.json && !wantsSummary())) {
        fail("only one output can go to standard output: --json, or one file named -");
    }
    if ((csv.isFile() && (arguments.csv == arguments.chart || arguments.csv == other)) ||
        (own.isFile() && other == arguments.chart)) {
        fail("two outputs name the same file");
    }
    if (scenario != nullptr && csv) {
        scenario->checkInterval(interval);
    }
    if (arguments.chart) {
        arguments.desktop->prepareChart(arguments);
    }
    for (const std::string_view name :
         arguments.charts ? split(*arguments.charts, ',') : std::vector<std::string_view>{}) {
        if (std::ranges::count(kChartNames, trimmed(name)) == 0) {
            fail("--charts: unknown chart {}; {}", excerpt(name), suggestion(name, kChartNames));
        }
    }
}

bool Outputs::worthGoingOn() const {
    return !interrupted() && (!readerHasGone() || csv.isFile() || chart.isFile() || own.isFile());
}

void Outputs::finish(const ChartSubject& subject) {
    if (chart) {
        chart.write(arguments_.desktop->drawChart(subject, arguments_));
    }
    for (Output* output : {&csv, &chart, &own}) {
        output->commit();
    }
}

} // namespace ttlscope
