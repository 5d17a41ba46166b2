// A client's SCAN hides dead keys from the expiry cycle.
#include "engine/advice/findings/measures.h"
#include "engine/advice/findings/signs.h"

namespace ttlscope {
namespace {

/// An undisturbed cursor meets the keys that have waited longest, so its estimate is above the residue. This far below
/// it, something cleans ahead of the cursor.
constexpr double kBlindEstimate = 1.2;

} // namespace

/// A client's SCAN removes the dead keys that it meets, in the order of the cycle's own cursor. Once it has overtaken
/// that cursor, the cycle samples the cleanest part of the table, so its estimate falls below the truth.
Findings scanInterference(const Case& run) {
    const double percent = run.recent.laterHalf().mean(&Sample::residuePercentArea);
    const Sample& last = run.summary.last;
    if (!run.settings.strategy().expiry.sweepsLikeScan || run.recent.gain(&Sample::scannedKeys) == 0 ||
        last.residueKeys < kKeysThatMatter ||
        percent < std::max(kNoticeableResiduePercent, kBlindEstimate * last.staleEstimatePercent)) {
        return {};
    }
    std::vector<Remedy> ideas = run.remedies().harderWork().all();
    if (!run.scenario.trace) {
        ideas.push_back({"Stop the SCAN, or run it on a replica", {}, [](Scenario& scenario) {
                             std::erase_if(scenario.streams,
                                           [](const Stream& stream) { return stream.arrivals.scanCount > 0; });
                         }});
    }
    Finding finding{.id = "scan-interference",
                    .title = Sentence("A client's SCAN hides dead keys from the expiry cycle"),
                    .harm = Harm::Growth,
                    .severity = run.severityOfWaste(last.residueBytes),
                    .bytes = last.residueBytes,
                    .measure = &kDeadMemory,
                    .ideas = ideas};
    finding.evidence.say("SCAN walks {} keys a second in the same order as the cycle, and removes the dead ones.",
                         fact::count("scanned_per_s", run.recent.rate(&Sample::scannedKeys)));
    finding.evidence.say("Each cycle follows behind the SCAN, finds no dead keys and stops, while {} of the keys are "
                         "dead elsewhere. The server's own estimate is only {}.",
                         fact::percent("dead_pct", percent),
                         fact::percent("stale_estimate_pct", last.staleEstimatePercent));
    return {finding};
}

} // namespace ttlscope
