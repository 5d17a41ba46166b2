#pragma once

#include "engine/expiry/strategy.h"

namespace ttlscope {

enum class Mode { Idle, Slow, Fast };

/// The state of a run at one instant, and what happened since the sample before. NaN is "no value".
struct Sample {
    static constexpr double kNone = Gauges::kNone;

    Time time{};

    double keys = kNone;
    double liveKeys = kNone;
    double volatileKeys = kNone;
    double residueKeys = kNone;
    double residueBytes = kNone;
    double usedBytes = kNone;
    double staleEstimatePercent = kNone;
    double maxMemory = kNone;
    Gauges gauges;

    double requests = kNone;
    double hits = kNone;
    double misses = kNone;
    double expired = kNone;
    double expiredLazily = kNone;
    double evicted = kNone;
    double evictedLive = kNone;
    double rejectedWrites = kNone;
    double slowCycles = kNone;
    double fastCycles = kNone;
    double cappedCycles = kNone;
    double cycleCpuMillis = kNone;
    double sparseSkips = kNone;

    double cycleMaxMicros = kNone;
    double slowMaxMicros = kNone;
    double fastMaxMicros = kNone;
    double lagP50Millis = kNone;
    double lagP99Millis = kNone;
    double mode = kNone;        ///< A Mode.
    double onWallClock = kNone; ///< 0 or 1.

    /// Of the keys that have a deadline; 0 when there are none.
    [[nodiscard]] double residuePercent() const { return 100 * residueKeys / std::max(volatileKeys, 1.0); }

    /// Keys that have reached their deadline since time zero, whether or not they have been removed.
    [[nodiscard]] double deaths() const { return expired + residueKeys + evicted - evictedLive; }
    /// Makes this sample also cover the interval of the one before it.
    void absorb(const Sample& earlier);
};

/// A row of the metrics table, which is a CSV column.
struct Metric {
    enum class Kind { Instant, Total, Interval };

    std::string_view name;
    Kind kind;
    double Sample::*value;
    int decimals = 0;
    std::span<const std::string_view> words{}; ///< If the value is an index into these.
};

std::span<const Metric> metricsTable();

} // namespace ttlscope
