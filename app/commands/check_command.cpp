#include "app/commands/address.h"
#include "app/commands/commands.h"
#include "app/commands/inputs.h"
#include "app/commands/lane_runs.h"
#include "app/terminal/signals.h"
#include "engine/advice/findings/wording.h"
#include "engine/base/fail.h"
#include "engine/base/text.h"
#include "engine/remote/prometheus.h"
#include "engine/remote/session.h"
#include "engine/report/json.h"
#include "engine/report/text.h"

namespace ttlscope {
namespace {

constexpr int kCheckFailed = 3;
Severity severityNamed(std::string_view name) {
    for (const Severity severity : {Severity::Warning, Severity::Critical}) {
        if (sameWord(name, nameOf(severity))) {
            return severity;
        }
    }
    fail("--fail-on: found {}, expected warning or critical", excerpt(name));
}

/// Gauges that were left as they are would go on saying that all is well.
Imported inputOrSilence(const Arguments& arguments, Outputs& outputs) {
    try {
        return inputOf(arguments, false);
    } catch (const ServerTrouble&) {
        std::vector<std::string> names;
        for (const std::string& input : arguments.scenario) {
            if (isAddress(input) && !isPrometheusUrl(input)) {
                names.push_back(printable(ServerAddress::parse(QString::fromStdString(input)).name().toStdString()));
            }
        }
        outputs.own.write(prometheusTextOfSilence(names));
        outputs.own.commit();
        throw;
    }
}

} // namespace

int checkCommand(const Arguments& arguments) {
    const auto failsOn = arguments.failOn ? std::optional(severityNamed(*arguments.failOn)) : std::nullopt;
    Outputs outputs(arguments, nullptr, arguments.prometheus);
    std::vector<IgnoredFinding> ignored;
    for (const std::string& text : arguments.ignored) {
        ignored.push_back(within("--ignore", [&] { return IgnoredFinding::parse(text); }));
    }
    Imported input = inputOrSilence(arguments, outputs);
    catchInterrupts();
    const auto traceCopy = makeRepeatable(input.scenario);
    const auto assessed = assess({.scenario = input.scenario,
                                  .evidence = input.facts,
                                  .goOn = terminalProgress("running the model"),
                                  .isBrief = true,
                                  .ignored = ignored});
    stopIfInterrupted();
    const Answer& answer = assessed.value();
    outputs.own.write(prometheusText(answer));
    outputs.own.commit();
    if (arguments.json) {
        printOut(jsonText(checkJson(answer)));
    } else if (outputs.wantsSummary()) {
        printOut(arguments.explains ? explainedText(answer) : checkText(answer));
    }
    return failsOn && answer.worstThatCounts() >= *failsOn ? kCheckFailed : 0;
}

} // namespace ttlscope
