#include "app/commands/address.h"
#include "app/commands/commands.h"
#include "app/commands/inputs.h"
#include "app/terminal/output.h"
#include "engine/advice/answer/model_check.h"
#include "engine/advice/findings/wording.h"
#include "engine/simulation/formats/scenario_file.h"

namespace ttlscope {

int importCommand(const Arguments& arguments) {
    Evidence facts = evidenceFrom(arguments.files, arguments);
    const Imported imported = importFacts(std::move(facts));
    printWarnings(imported.warnings);
    if (const auto mismatch = modelMismatch(imported.scenario)) {
        printNote("warning: " + titleOf(*mismatch) + ". " + evidenceOf(*mismatch));
    }
    printOut(writeScenario(imported.scenario));
    return 0;
}

} // namespace ttlscope
