#include "ui/charts/chart_spec.h"

namespace ttlscope {

std::span<const ChartSpec> chartsTable() {
    using enum SeriesSpec::Style;
    using enum Hue;
    // clang-format off
    static const std::vector<ChartSpec> table{
        {"keys", "Keys", AxisUnit::Count,
         {{&Sample::liveKeys, "live", Live, Area}, {&Sample::keys, "dead", Dead, Band}},
         &Sample::keys, "Keys, live and dead"},
        {"residue", "Dead share of keys with a TTL", AxisUnit::Percent,
         {{&Sample::residuePercent, "actual", Dead, Area},
          {&Sample::staleEstimatePercent, "server's estimate", Grey, Thin}, {&Sample::thresholdPercent, "threshold", Grey, Guide}},
         &Sample::residuePercent, "Dead share of keys with a TTL"},
        {"cycles", "Cycle duration", AxisUnit::LogSeconds,
         {{&Sample::slowMaxMicros, "slow", Slow, Dots}, {&Sample::fastMaxMicros, "fast", Fast, Triangles},
          {&Sample::slowBudgetMicros, "slow budget", Slow, Guide}, {&Sample::fastBudgetMicros, "fast budget", Fast, Guide}},
         &Sample::pauseMicros, "Longest cycle"},
        {"memory", "Memory", AxisUnit::Bytes,
         {{&Sample::usedBytes, "used", Live, Area}, {&Sample::residueBytes, "dead", Dead, Area},
          {&Sample::maxMemory, "limit", Grey, Guide}},
         &Sample::usedBytes, "Memory used"},
        {"hits", "Hit ratio", AxisUnit::Percent,
         {{&Sample::hitPercent, "hits", Live}, {&Sample::evicted, "evictions (right)", Evicted, Thin, true},
          {&Sample::rejectedWrites, "refused writes (right)", Refused, Triangles, true}},
         &Sample::hitPercent, "Hit ratio"},
        {"lag", "Removal lag", AxisUnit::Seconds,
         {{&Sample::lagP50Millis, "median", Dead, Dots}, {&Sample::lagP99Millis, "p99", Grey, Triangles}},
         &Sample::lagP99Millis, "Removal lag, p99"},
        {"work", "Expiry work", AxisUnit::Percent,
         {{&Sample::cycleCpuMillis, "cycle CPU", Slow}, {&Sample::expired, "keys expired (right)", Dead, Thin, true}},
         &Sample::cycleCpuMillis, "Cycle CPU"},
        {"delay", "Clean-up delay", AxisUnit::Seconds,
         {{&Sample::delaySeconds, "Redisson's wait between runs", Slow}},
         &Sample::delaySeconds, "Clean-up delay"},
        {"mode", "Mode", AxisUnit::Count, {}, &Sample::mode, "Mode"},
        {"latency", "What clients wait", AxisUnit::LogSeconds,
         {{&Sample::latencyP99Micros, "p99", Slow, Dots}, {&Sample::latencyMaxMicros, "worst", Grey, Triangles}},
         &Sample::latencyMaxMicros, "Worst wait of a request"},
        {"fields", "Hash fields", AxisUnit::Count,
         {{&Sample::volatileFields, "with a TTL", Live, Area}, {&Sample::residueFields, "dead", Dead, Area}},
         &Sample::residueFields, "Dead hash fields"},
        {"families", "Keys, by family", AxisUnit::Count, {{&Sample::keys, "others", Grey, Band}},
         &Sample::keys, "Keys, live and dead"},
        {"leaving", "How keys leave", AxisUnit::PerSecond,
         {{StackEdge::ExpiredOnRead, "on a read", Dead, Area}, {&Sample::expired, "by a cycle", Dead, Band},
          {StackEdge::ExpiredOrEvicted, "evicted", Evicted, Band}},
         &Sample::evicted, "Evictions"},
    };
    // clang-format on
    return table;
}

std::vector<const ChartSpec*> chartsNamed(const QStringList& ids) {
    std::vector<const ChartSpec*> charts;
    for (const ChartSpec& chart : chartsTable()) {
        if (ids.contains(chart.id)) {
            charts.push_back(&chart);
        }
    }
    std::stable_partition(charts.begin(), charts.end(), [](const ChartSpec* chart) { return !chart->isStrip(); });
    std::ranges::stable_partition(charts, &ChartSpec::isByFamily);
    return charts;
}

QStringList defaultCharts() { return {"keys", "residue", "cycles", "mode"}; }

QStringList watchCharts() { return {"keys", "residue", "memory", "hits", "work"}; }

} // namespace ttlscope
