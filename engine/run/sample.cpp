#include "engine/run/sample.h"

#include <cmath>

namespace ttlscope {
namespace {

using enum Metric::Kind;

constexpr std::array<std::string_view, 3> kModeWords{"idle", "slow", "fast"};

constexpr std::array<std::string_view, 2> kClockWords{"simulated", "wall"};

// New columns go at the end: scripts may count them.
constexpr auto kMetrics = std::to_array<Metric>({
    {"keys", Instant, &Sample::keys},
    {"live_keys", Instant, &Sample::liveKeys},
    {"volatile_keys", Instant, &Sample::volatileKeys},
    {"residue_keys", Instant, &Sample::residueKeys},
    {"residue_bytes", Instant, &Sample::residueBytes},
    {"used_bytes", Instant, &Sample::usedBytes},
    {"stale_estimate_pct", Instant, &Sample::staleEstimatePercent, 2},
    {"requests", Total, &Sample::requests},
    {"hits", Total, &Sample::hits},
    {"misses", Total, &Sample::misses},
    {"expired", Total, &Sample::expired},
    {"expired_lazy", Total, &Sample::expiredLazily},
    {"evicted", Total, &Sample::evicted},
    {"evicted_live", Total, &Sample::evictedLive},
    {"rejected_writes", Total, &Sample::rejectedWrites},
    {"slow_cycles", Total, &Sample::slowCycles},
    {"fast_cycles", Total, &Sample::fastCycles},
    {"capped_cycles", Total, &Sample::cappedCycles},
    {"cycle_cpu_ms", Total, &Sample::cycleCpuMillis, 3},
    {"cycle_max_us", Interval, &Sample::cycleMaxMicros, 2},
    {"lag_p50_ms", Interval, &Sample::lagP50Millis},
    {"lag_p99_ms", Interval, &Sample::lagP99Millis},
    {"mode", Interval, &Sample::mode, 0, kModeWords},
    {"slow_max_us", Interval, &Sample::slowMaxMicros, 2},
    {"fast_max_us", Interval, &Sample::fastMaxMicros, 2},
    {"clock", Instant, &Sample::onWallClock, 0, kClockWords},
});

} // namespace

std::span<const Metric> metricsTable() { return kMetrics; }

void Sample::absorb(const Sample& earlier) {
    for (const Metric& metric : kMetrics) {
        if (metric.kind == Interval) {
            this->*metric.value = std::fmax(this->*metric.value, earlier.*metric.value);
        }
    }
}

} // namespace ttlscope
