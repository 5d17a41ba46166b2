#include "app/commands/address.h"
#include "app/commands/commands.h"
#include "app/commands/inputs.h"
#include "app/commands/lane_runs.h"
#include "app/terminal/signals.h"
#include "engine/advice/findings/wording.h"
#include "engine/base/fail.h"
#include "engine/base/text.h"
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

} // namespace

int checkCommand(const Arguments& arguments) {
    const auto failsOn = arguments.failOn ? std::optional(severityNamed(*arguments.failOn)) : std::nullopt;
    Outputs outputs(arguments, nullptr, arguments.prometheus);
    Imported input = inputOf(arguments, false);
    catchInterrupts();
    const auto traceCopy = makeRepeatable(input.scenario);
    const auto assessed = assess({.scenario = input.scenario,
                                  .evidence = input.facts,
                                  .goOn = terminalProgress("running the model"),
                                  .isBrief = true});
    stopIfInterrupted();
    const Answer& answer = assessed.value();
    outputs.own.write(prometheusText(answer));
    outputs.own.commit();
    if (arguments.json) {
        printOut(jsonText(checkJson(answer)));
    } else if (outputs.wantsSummary()) {
        printOut(arguments.explains ? explainedText(answer) : checkText(answer));
    }
    return failsOn && answer.worst() >= *failsOn ? kCheckFailed : 0;
}

} // namespace ttlscope
