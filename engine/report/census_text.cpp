#include "engine/evidence/snapshot/family_report.h"
#include "engine/evidence/snapshot/growth_report.h"
#include "engine/evidence/snapshot/upgrades.h"
#include "engine/report/layout.h"
#include "engine/report/text.h"

namespace ttlscope {
namespace {

constexpr std::size_t kFamiliesPrinted = 20;
constexpr std::size_t kDetailsPrinted = 8;

std::string censusFamiliesText(const Census& census) {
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

} // namespace

std::string censusText(const Answer& answer) {
    const Census& census = *answer.census;
    const CensusReport report(census);
    std::string text = report.title() + "\n" + conclusionsText(answer) + wrapped(report.verdict(), "");
    if (const TextRows growth = growthTable(census, kDetailsPrinted); !growth.empty()) {
        text += "\n" + tableText(growth) + wrapped(growthCaveat(census), "");
    }
    text += census.files.size() > 1 ? "\n" + tableText(report.files()) : "";
    text += census.databases().size() > 1 ? "\n" + tableText(report.databases()) : "";
    text += census.families.empty() ? "" : censusFamiliesText(census);
    TextRows calendar{{"Coming deadlines", "Keys"}};
    for (const CalendarRow& row : report.calendar()) {
        calendar.push_back({row.label, roundedCount(row.keys)});
    }
    text += calendar.size() > 1 ? "\n" + tableText(calendar) : "";
    if (const TextRows upgrades = upgradesTable(census); !upgrades.empty()) {
        text += "\n" + tableText(upgrades);
    }
    return text + findingsText(answer) + "\n" + wrapped(report.caveat(), "");
}

} // namespace ttlscope
