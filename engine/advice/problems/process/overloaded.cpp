// The queue of requests grows.
#include "engine/advice/findings/measures.h"

namespace ttlscope {
namespace {

/// A queue that grows for this long, and by this much, is not one stall being worked off.
constexpr Duration kLeastOverload = 2s;
constexpr Duration kLeastQueueGrowth = 50ms;

} // namespace

Findings overloaded(const Case& run) {
    const Sample& from = run.summary.queueFrom;
    const Sample& to = run.summary.queueTo;
    const double growth = (to.latencyP50Micros - from.latencyP50Micros) / inMicros(1s);
    if (to.time - from.time < kLeastOverload || growth < inSeconds(kLeastQueueGrowth) ||
        to.time <= run.sinceChange.rows.front().time) {
        return {};
    }
    const std::array ends{from, to};
    const Period period{ends};
    // A request that is served now fell due `wait` ago, so the served ones came within a shorter time.
    const double served = period.gain(&Sample::requests);
    const Remedy halve{"Spread the requests over two servers", {}, [](Scenario& scenario) {
                           for (Stream& stream : scenario.streams) {
                               stream.arrivals.rate /= 2;
                           }
                       }};
    Finding finding{.id = "overloaded",
                    .title = Sentence("Requests come faster than they are served"),
                    .harm = Harm::Outage,
                    .measure = &kWorstWait,
                    .ideas = {halve}};
    finding.evidence.say("About {} requests came each second {}, and {} were served, so the wait grew to {}.",
                         fact::count("requests_per_s", served / std::max(period.seconds() - growth, inSeconds(1ms))),
                         period.span(), fact::count("served_per_s", served / period.seconds()),
                         fact::millis("wait_ms", to.latencyP50Micros / 1000));
    finding.evidence.say("Expiry cycles took {} of the time. The model assumes that a request takes {}; the setting "
                         "request-cost changes that.",
                         fact::percent("cycle_cpu_pct", period.cpuPercent()), run.settings.text("request-cost"));
    return {finding};
}

} // namespace ttlscope
