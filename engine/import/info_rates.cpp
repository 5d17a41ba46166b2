#include "engine/import/info_rates.h"

#include <algorithm>
#include <cmath>

namespace ttlscope {

InfoRates ratesOf(std::span<InfoDump> dumps, FoundSettings& found) {
    const bool precise = std::all_of(dumps.begin(), dumps.end(),
                                     [](const InfoDump& dump) { return dump.number("server_time_usec") > 0; });
    const auto timeOf = [&](const InfoDump& dump) {
        return precise ? dump.number("server_time_usec") / 1e6 : dump.numberOr("uptime_in_seconds", 0);
    };
    const bool oneRun = std::all_of(dumps.begin(), dumps.end(), [&](const InfoDump& dump) {
        return dump.text("run_id") == dumps[0].text("run_id");
    });
    if (precise || oneRun) {
        std::stable_sort(dumps.begin(), dumps.end(),
                         [&](const InfoDump& a, const InfoDump& b) { return timeOf(a) < timeOf(b); });
    }
    const InfoDump& first = dumps.front();
    const InfoDump& last = dumps.back();

    InfoRates rates{.seconds = timeOf(last) - timeOf(first)};
    rates.measured = rates.seconds > 0 && !last.wasResetSince(first);
    if (!rates.measured) {
        if (dumps.size() > 1) {
            found.warn(
                last.name() +
                (last.wasResetSince(first)
                     ? ": the dumps are of different servers, or a restart or a reset of the counters lies between them"
                     : ": no time passed between the dumps") +
                "; the rates are estimated from this one alone");
        }
        rates.seconds = std::max(1.0, last.numberOr("uptime_in_seconds", 1));
    }
    const auto rate = [&](std::string_view counter) {
        return std::max(0.0, last.numberOr(counter, 0) - (rates.measured ? first.numberOr(counter, 0) : 0)) /
               rates.seconds;
    };
    rates.commands = rate("total_commands_processed");
    rates.hits = rate("keyspace_hits");
    rates.misses = rate("keyspace_misses");
    rates.expired = rate("expired_keys");

    const auto volatileKeys = [](const InfoDump& dump) { return dump.total(&InfoDump::DatabaseLine::volatileKeys); };
    const double growth = rates.measured ? (volatileKeys(last) - volatileKeys(first)) / rates.seconds : 0;
    rates.newVolatileKeys = std::fmax(rates.expired + rate("evicted_keys") + (std::isnan(growth) ? 0 : growth), 0);
    return rates;
}

} // namespace ttlscope
