#include "app/commands/inputs.h"
#include "app/commands/lane_runs.h"
#include "app/commands/outputs.h"
#include "app/commands/reports.h"
#include "app/desktop/qt_desktop.h"
#include "app/terminal/signals.h"
#include "engine/advice/findings/wording.h"
#include "engine/base/fail.h"
#include "ui/common/qt_text.h"
#include "ui/report/report_file.h"

namespace ttlscope {

int QtDesktop::writeReport(const Arguments& arguments) {
    const ReportFormat format = reportFormatOf(arguments.output.value_or(""));
    if (arguments.scenario.empty() && !arguments.trace) {
        fail("expected a scenario, or a server's files; see ttlscope report --help");
    }
    AssessmentRequest request;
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
    std::optional<Assessment> assessment =
        input.hasWorkload ? assess(request) : assessEvidence(input.facts, input.scenario.settings);
    if (!input.hasWorkload) {
        findQuickRemedies(assessment.value(), request.goOn);
    }
    request.goOn = {};
    stopIfInterrupted();

    startQt(false);
    Dossier dossier = dossierOf(assessment.value());
    dossier.title = arguments.title.empty() ? dossier.title : shown(arguments.title).simplified();
    outputs.own.write(renderReport(dossier, format));
    outputs.own.commit();
    if (const Finding* verdict = assessment->verdict(); verdict != nullptr) {
        const auto& change = assessment->change.settings;
        printOut(titleOf(*verdict) + "." + (change.empty() ? "" : " Try " + inWords(change) + ".") + "\n" +
                 wrapped(evidenceOf(*verdict), "  "));
    }
    printOut("Wrote " + printable(arguments.output.value_or("")) + ".\n");
    return 0;
}

} // namespace ttlscope
