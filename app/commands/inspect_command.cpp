#include "app/commands/address.h"
#include "app/commands/commands.h"
#include "app/commands/inputs.h"
#include "app/commands/outputs.h"
#include "engine/base/fail.h"
#include "engine/base/text.h"
#include "engine/evidence/readers/example.h"
#include "engine/evidence/readers/reader.h"
#include "engine/evidence/readers/server_folder.h"
#include "engine/evidence/snapshot/aof_files.h"
#include "engine/report/json.h"
#include "engine/report/text.h"

namespace ttlscope {
namespace {

/// Snapshots alone are added up, whatever servers they are of.
Evidence evidenceOfKeys(Arguments arguments) {
    const bool isLive = hasAddress(arguments.files, arguments);
    if (isLive && !arguments.sample && !arguments.scansAll && !arguments.takesSnapshot) {
        fail("inspect needs a server's keys. Add --scan, or --sample 5000 for a quick estimate");
    }
    const auto isGathered = [](const std::string& name) {
        return isServerFolder(name) || lowered(name).ends_with("sample.txt");
    };
    Evidence evidence;
    if (isLive || std::ranges::any_of(arguments.files, isGathered)) {
        // The wait is only the time in which to heed a snapshot's warnings.
        arguments.wait = isLive && !arguments.takesSnapshot && !arguments.wait ? "0s" : arguments.wait;
        evidence = evidenceFrom(arguments.files, arguments);
        for (const Evidence& other : std::exchange(evidence.otherServers, {})) {
            evidence.nodes.insert(evidence.nodes.end(), other.nodes.begin(), other.nodes.end());
        }
    } else {
        for (const std::string& file : withoutListedParts(arguments.files)) {
            namesExample(file) ? readExample(evidence, censusRequest(arguments))
                               : readInto(takeCensus(file, censusRequest(arguments)), evidence);
        }
    }
    if (std::ranges::all_of(evidence.nodes, [](const ServerNode& node) { return node.snapshots.empty(); })) {
        fail("found no snapshot and no sample of keys; ttlscope check needs neither");
    }
    return evidence;
}

} // namespace

int inspectCommand(const Arguments& arguments) {
    Outputs outputs(arguments, nullptr);
    const auto evidence = std::make_shared<const Evidence>(evidenceOfKeys(arguments));
    Answer answer = assessEvidence(evidence, settingsOf(evidence->node()));
    std::erase_if(answer.findings,
                  std::mem_fn(&Finding::isAllClear)); // check gives verdicts
    const Census& census = *answer.census;
    outputs.csv.write(familiesCsv(census));
    outputs.finish(&census);
    if (arguments.json) {
        printOut(jsonText(censusJson(answer)));
    } else if (outputs.wantsSummary()) {
        printOut(censusText(answer));
    } else {
        for (const SnapshotInfo& file : census.files) {
            printWarnings(file.warnings);
        }
    }
    return 0;
}

} // namespace ttlscope
