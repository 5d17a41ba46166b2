#include "app/commands/inputs.h"
#include "app/commands/lane_runs.h"
#include "app/commands/outputs.h"
#include "app/desktop/qt_desktop.h"
#include "app/terminal/signals.h"
#include "engine/advice/findings/wording.h"
#include "engine/base/fail.h"
#include "engine/report/layout.h"
#include "engine/report/text.h"
#include "ui/report/report_file.h"

namespace ttlscope {

int QtDesktop::writeReport(const Arguments& arguments) {
    const ReportFormat format = reportFormatOf(arguments.output.value_or(""));
    if (arguments.scenario.empty() && !arguments.trace) {
        fail("expected a scenario, or a server's files; see ttlscope report --help");
    }
    AnswerRequest request;
    if (arguments.limits != Goal::Texts()) {
        request.goal = Goal::parse(arguments.limits);
    }
    const Imported input = inputOf(arguments, false);
    request.scenario = input.scenario;
    request.evidence = input.facts;
    Outputs outputs(arguments, &request.scenario, arguments.output);
    catchInterrupts();
    const auto traceCopy = makeRepeatable(request.scenario);
    printWarnings(warningsOf(request.scenario));
    request.goOn = terminalProgress("running the model");
    const std::optional<Answer> answer = assess(request);
    request.goOn = {};
    stopIfInterrupted();

    startQt(false);
    FullReport report = fullReportOf(answer.value());
    report.title = arguments.title.empty() ? report.title : arguments.title;
    outputs.own.write(renderReport(report, format));
    outputs.own.commit();
    if (const Finding* verdict = answer->verdict(); verdict != nullptr) {
        const auto& change = answer->change.settings;
        printOut(titleWithBasisOf(*verdict) + "." + (change.empty() ? "" : " Try " + inWords(change) + ".") + "\n" +
                 wrapped(evidenceOf(*verdict), "  "));
    }
    printOut("Wrote " + printable(arguments.output.value_or("")) + ".\n");
    return 0;
}

} // namespace ttlscope
