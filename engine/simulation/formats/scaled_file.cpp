#include "engine/simulation/formats/scaled_file.h"

#include "engine/base/fail.h"
#include "engine/base/text.h"

namespace ttlscope {

void bringToFullSize(Scenario& scenario, std::int64_t scale) {
    if (scenario.settings.count("reduce") > 1) {
        fail("reduce is {}, but the scenario is already scaled down by scale", scenario.settings.count("reduce"));
    }
    const auto factor = static_cast<double>(scale);
    // The memory of an empty server does not grow with its keys.
    const auto atRest = static_cast<double>(scenario.settings.atRest().count);
    const auto enlarge = [&](Assignment& one) {
        if ((one.is("maxmemory") || one.is("max-keys")) && !sameWord(trimmed(one.value), Settings::kDefault)) {
            const SettingInfo& info = settingNamed(one.name);
            const double limit = info.parse(one.value);
            const double fixed = one.is("maxmemory") ? std::min(limit, atRest) : 0;
            one.value = info.format(std::min(fixed + (limit - fixed) * factor, info.range.most));
        }
    };
    for (Assignment given : scenario.settings.given()) {
        enlarge(given);
        scenario.settings.set(given);
    }
    scenario.settings.set("reduce", std::to_string(scale));
    std::ranges::for_each(scenario.changes, enlarge, &Change::assignment);
    for (std::vector<Assignment>& lane : scenario.pinned) {
        std::ranges::for_each(lane, enlarge);
    }
    for (Stream& stream : scenario.streams) {
        stream.arrivals.rate *= factor;
        stream.choice.keyspace *= scale;
        stream.choice.ties *= stream.choice.keyspace > 0 ? scale : 1;
        stream.start.preload *= scale;
    }
    for (Burst& burst : scenario.bursts) {
        burst.keys *= scale;
    }
    if (scenario.trace) {
        scenario.trace->oneIn *= scale;
    }
}

} // namespace ttlscope
