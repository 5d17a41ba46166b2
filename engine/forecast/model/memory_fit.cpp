#include "engine/forecast/model/memory_fit.h"

#include "engine/base/quantities.h"
#include "engine/simulation/run/reduction.h"
#include "engine/simulation/run/simulation.h"

#include <bit>

namespace ttlscope {
namespace {

constexpr double kMostLoadedKeys = 300'000;
constexpr int kFittingPasses = 3;

} // namespace

/// other = (startup - our empty server) + backlog + buffers + scripts - what does not count towards the limit.
double otherMemoryOf(const InfoDump& dump, const Settings& settings) {
    const auto sum = [&](std::initializer_list<std::string_view> fields) {
        double bytes = 0;
        for (const std::string_view field : fields) {
            bytes += std::max(0.0, dump.numberOr(field, 0));
        }
        return bytes;
    };
    const auto atRest = static_cast<double>(settings.atRest().count);
    double other = std::fmax(dump.number("used_memory_startup") - atRest, 0);
    if (!dump.text("mem_clients_normal").empty()) {
        other += sum({"mem_replication_backlog", "mem_clients_slaves", "mem_clients_normal", "mem_aof_buffer",
                      "mem_cluster_links", "used_memory_scripts"});
    } else if (const double overhead = dump.number("used_memory_overhead"); overhead > 0) {
        // The overhead also has each key's object, table entries and buckets.
        constexpr double kPerKey = 52;
        constexpr double kPerDeadline = 36;
        other = overhead - atRest - kPerKey * dump.total(&InfoDump::DatabaseLine::keys) -
                kPerDeadline * dump.total(&InfoDump::DatabaseLine::volatileKeys);
    }
    return std::round(std::clamp(
        std::fmax(other - sum({"mem_not_counted_for_evict"}), 0), 0.0,
        std::min(std::fmax(dump.number("used_memory") - atRest, 0), settingInfo("other-memory").range.most)));
}

Scenario quickToLoad(Scenario scenario) {
    double keys = 0;
    for (const Stream& stream : scenario.streams) {
        keys += static_cast<double>(stream.start.preload);
    }
    const auto needed = static_cast<std::int64_t>(
        std::bit_ceil(static_cast<std::uint64_t>(std::min(keys / kMostLoadedKeys, settingInfo("reduce").range.most))));
    scenario.settings.set("reduce", std::to_string(std::max(needed, reductionOf(scenario))));
    return scenario;
}

double bytesAtStart(const Scenario& scenario) {
    Scenario loaded = quickToLoad(scenario);
    loaded.settings.set("maxmemory", "0");
    Simulation simulation(loaded);
    double bytes = 0;
    simulation.observe(1h, [&](const Sample& sample) { bytes = sample.usedBytes; });
    simulation.runTo(0s);
    return bytes;
}

double fitMemory(Scenario& scenario, double bytes, double mostFactor) {
    Settings& settings = scenario.settings;
    const std::vector<Stream> drafted = scenario.streams;
    double inKeys = 0;
    for (const Stream& stream : drafted) {
        inKeys += static_cast<double>(stream.start.preload) * meanBytesOfOne(stream, settings);
    }
    double factor = 1;
    for (int pass = 0; pass < kFittingPasses; ++pass) {
        const double missing = bytes - bytesAtStart(scenario);
        const double wanted = inKeys > 0 ? factor + missing / inKeys : 1;
        if (inKeys == 0 || (wanted > mostFactor && factor == mostFactor)) {
            const double other =
                std::clamp(settings.number("other-memory") + missing, 0.0, settingInfo("other-memory").range.most);
            settings.set("other-memory", other > 0 ? exactNumber(std::round(other)) : std::string(Settings::kDefault));
            break;
        }
        factor = std::clamp(wanted, 0.0, mostFactor);
        for (std::size_t i = 0; i < drafted.size(); ++i) {
            if (drafted[i].arrivals.scanCount == 0) {
                scenario.streams[i] = drafted[i];
                sizeKeys(scenario.streams[i], factor * meanBytesOfOne(drafted[i], settings), settings);
            }
        }
    }
    return factor;
}

} // namespace ttlscope
