#include "engine/evidence/watch/server_log.h"

#include "engine/base/fail.h"

#include <array>
#include <cmath>

namespace ttlscope {

void ServerLog::addConfig(std::string_view name, std::string_view value) {
    try {
        configured_.takeDirective(name_, name, value);
    } catch (const InputError&) { // a fork or a managed service may have values that Redis does not
    }
}

Sample ServerLog::addInfo(Time time, std::string_view text, int ownCommands) {
    const TextFile file = TextFile::of(name_, text);
    if (!InfoDump::looksLike(file)) {
        fail("its answer to INFO is not a Redis server's");
    }
    const InfoDump dump = InfoDump::read(file).back();
    wasReset_ = latest_ && dump.wasResetSince(*latest_);

    constexpr auto kTotals = std::to_array<std::pair<std::string_view, double Sample::*>>(
        {{"total_commands_processed", &Sample::requests},
         {"keyspace_hits", &Sample::hits},
         {"keyspace_misses", &Sample::misses},
         {"expired_keys", &Sample::expired},
         {"evicted_keys", &Sample::evicted},
         {"errorstat_oom", &Sample::rejectedWrites},
         {"expired_time_cap_reached_count", &Sample::cappedCycles},
         {"expire_cycle_cpu_milliseconds", &Sample::cycleCpuMillis}});
    Sample sample{.time = time, .onWallClock = 1};
    for (const auto& [field, total] : kTotals) {
        // An error has no line of its own until it has happened.
        const double now = total == &Sample::rejectedWrites && dump.hasSection("errorstats") ? dump.numberOr(field, 0)
                                                                                             : dump.number(field);
        if (!std::isnan(now)) {
            const double gain = !latest_ ? 0
                                         : now - (wasReset_ ? 0 : latest_->numberOr(field, 0)) -
                                               (total == &Sample::requests ? ownCommands : 0);
            sample.*total = totals_.*total = std::fmax(totals_.*total, 0) + std::max(0.0, gain);
        }
    }

    FoundSettings found;
    try {
        dump.addSettings(found);
    } catch (const InputError&) { // the figures are worth plotting even under a policy that we do not know
    }
    // What INFO implies includes the defaults of its release and provider, which the server's own word overrides.
    for (const auto* source : {&found, &configured_}) {
        for (const Assignment& assignment : source->assignments) {
            settings_.set(assignment);
        }
    }
    sample.keys = dump.total(&InfoDump::DatabaseLine::keys);
    sample.volatileKeys = dump.total(&InfoDump::DatabaseLine::volatileKeys);
    sample.usedBytes = dump.number("used_memory");
    sample.maxMemory = dump.number("maxmemory") > 0 ? dump.number("maxmemory") : Sample::kNone;
    sample.staleEstimatePercent = dump.number("expired_stale_perc");
    if (settings_.isGiven("active-expire-effort") || !settings_.applies("active-expire-effort")) {
        sample.thresholdPercent = settings_.number("stale-threshold");
    }

    sample.derive();

    firstAndLast_.resize(wasReset_ || !latest_ ? 0 : 1);
    firstAndLast_.push_back(file);
    latest_ = dump;
    return sample;
}

Evidence ServerLog::facts() const {
    std::vector<TextFile> files = firstAndLast_;
    std::string conf;
    for (const Assignment& assignment : configured_.assignments) {
        conf += fmt::format("{} {}\n", assignment.name, settings_.text(settingNamed(assignment.name).id));
    }
    if (!conf.empty()) {
        files.push_back(TextFile::of("CONFIG GET", conf));
    }
    Evidence facts;
    for (const TextFile& file : files) {
        readInto(file, facts);
    }
    return facts;
}

} // namespace ttlscope
