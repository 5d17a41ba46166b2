#include "app/commands/address.h"
#include "app/commands/census_json.h"
#include "app/commands/commands.h"
#include "app/commands/inputs.h"
#include "app/commands/outputs.h"
#include "app/commands/reports.h"
#include "engine/advice/fit/server_folder.h"
#include "engine/base/fail.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/evidence/readers/example.h"
#include "engine/evidence/readers/reader.h"
#include "engine/evidence/snapshot/aof_files.h"
#include "engine/evidence/snapshot/family_report.h"
#include "engine/evidence/snapshot/growth_report.h"

namespace ttlscope {
namespace {

constexpr std::size_t kFamiliesPrinted = 20;
constexpr std::size_t kDetailsPrinted = 8;

std::string familiesText(const Census& census) {
    std::string text = "\n" + tableText(CensusReport(census).families(kFamiliesPrinted));
    const std::vector<std::string> known = knownFamilyLines(census, kDetailsPrinted);
    text += known.empty() ? "" : "\nJudging by their names and types:\n";
    for (const std::string& line : known) {
        text += wrapped(line, "  ");
    }
    return !census.hasSizes() ? text
                              : text + "\n" + tableText(familySizes(census, kDetailsPrinted)) + "\n" +
                                    tableText(largestKeys(census, kDetailsPrinted));
}

std::string censusText(const Assessment& assessment) {
    const Census& census = *assessment.census;
    const CensusReport report(census);
    std::string text = report.title() + "\n" + conclusionsText(assessment) + wrapped(report.verdict(), "");
    if (const TextRows growth = growthTable(census, kDetailsPrinted); !growth.empty()) {
        text += "\n" + tableText(growth) + wrapped(growthCaveat(census), "");
    }
    text += census.files.size() > 1 ? "\n" + tableText(report.files()) : "";
    text += census.databases().size() > 1 ? "\n" + tableText(report.databases()) : "";
    text += census.families.empty() ? "" : familiesText(census);
    TextRows calendar{{"Coming deadlines", "Keys"}};
    for (const CalendarRow& row : report.calendar()) {
        calendar.push_back({row.label, roundedCount(row.keys)});
    }
    text += calendar.size() > 1 ? "\n" + tableText(calendar) : "";
    return text + findingsText(assessment) + "\n" + wrapped(report.caveat(), "");
}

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
    Assessment assessment = assessEvidence(evidence, settingsOf(*evidence));
    std::erase_if(assessment.findings,
                  [](const Finding& finding) { return finding.id == "healthy"; }); // check gives verdicts
    const Census& census = *assessment.census;
    outputs.csv.write(familiesCsv(census));
    outputs.finish(&census);
    if (arguments.json) {
        printJson(censusJson(assessment));
    } else if (outputs.wantsSummary()) {
        printOut(censusText(assessment));
    } else {
        for (const SnapshotInfo& file : census.files) {
            printWarnings(file.warnings);
        }
    }
    return 0;
}

} // namespace ttlscope
