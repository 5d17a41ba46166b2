// Many keys share one deadline.
#include "engine/advice/findings/measures.h"
#include "engine/advice/findings/signs.h"

namespace ttlscope {
namespace {

/// A mass expiry is this many keys in a second, this share of those with a TTL, and this many times the usual deaths
/// and requests.
constexpr double kLeastMass = 1000;
constexpr double kLeastMassShare = 0.02;
constexpr double kMassOverDeaths = 10;
constexpr double kMassOverRequests = 3;

constexpr Measure kCappedCycles{"the number of cycles that run out of time",
                                [](const Case& run) { return run.judged.gain(&Sample::cappedCycles); }, roundedCount};

} // namespace

Findings massExpiry(const Case& run) {
    const Summary& summary = run.summary;
    const double usualDeaths = (summary.last.deaths - summary.mostDeaths) / run.all.seconds();
    const double least = std::max({kLeastMass, kLeastMassShare * summary.volatileKeysThen,
                                   kMassOverDeaths * usualDeaths, kMassOverRequests * run.all.rate(&Sample::requests)});
    if (summary.mostDeaths < least || summary.mostDeathsAt <= run.sinceChange.rows.front().time) {
        return {};
    }
    Finding finding{.id = "mass-expiry",
                    .title = Sentence("Many keys expire at once"),
                    .harm = harmOfStall(run.worstPauseMillis()),
                    .severity = severityOfStall(run, run.worstPauseMillis()),
                    .measure = run.judged.gain(&Sample::cappedCycles) > 0 ? &kCappedCycles : &kWorstPause,
                    .ideas = run.remedies().jitter().all()};
    finding.evidence.say(
        "{} keys expired in the second before {}: {} of those with a TTL.", fact::count("keys", summary.mostDeaths),
        fact::seconds("at_s", inSeconds(summary.mostDeathsAt)),
        fact::percent("share_pct", std::min(100.0, 100 * summary.mostDeaths / summary.volatileKeysThen)));
    return {finding};
}

} // namespace ttlscope
