#include "ui/charts/chart_spec.h"

namespace ttlscope {

std::span<const ChartSpec> chartsTable() {
    using enum SeriesSpec::Style;
    using enum Hue;
    // clang-format off
    static const std::vector<ChartSpec> table{
        {"keys", "Keys", AxisUnit::Count,
         {{Curve::Keys, "total", Red, Thin}, {Curve::LiveKeys, "live", Blue}},
         Curve::Keys, "Keys, live and dead"},
        {"residue", "Residue", AxisUnit::Percent,
         {{Curve::ResiduePercent, "dead share of keys with a TTL", Red},
          {Curve::StaleEstimate, "server's estimate", Blue, Thin}, {Curve::Threshold, "threshold", Grey, Guide}},
         Curve::ResiduePercent, "Residue, of keys with a TTL"},
        {"cycles", "Cycle duration", AxisUnit::LogSeconds,
         {{Curve::SlowSeconds, "slow", Blue, Dots}, {Curve::FastSeconds, "fast", Red, Triangles},
          {Curve::SlowBudget, "slow budget", Blue, Guide}, {Curve::FastBudget, "fast budget", Red, Guide}},
         Curve::PauseSeconds, "Longest cycle"},
        {"memory", "Memory", AxisUnit::Bytes,
         {{Curve::UsedBytes, "used", Blue}, {Curve::DeadBytes, "dead", Red, Thin},
          {Curve::MaxMemory, "limit", Grey, Guide}},
         Curve::UsedBytes, "Memory used"},
        {"hits", "Hit ratio", AxisUnit::Percent,
         {{Curve::HitPercent, "hits", Blue}, {Curve::EvictionRate, "evictions (right)", Green, Thin, true},
          {Curve::RefusalRate, "refused writes (right)", Red, Triangles, true}},
         Curve::HitPercent, "Hit ratio"},
        {"lag", "Removal lag", AxisUnit::Seconds,
         {{Curve::LagP50, "median", Blue, Dots}, {Curve::LagP99, "p99", Red, Triangles}},
         Curve::LagP99, "Removal lag, p99"},
        {"work", "Expiry work", AxisUnit::Percent,
         {{Curve::CpuPercent, "cycle CPU", Blue}, {Curve::ExpiryRate, "keys expired (right)", Red, Thin, true}},
         Curve::CpuPercent, "Cycle CPU"},
        {"delay", "Clean-up delay", AxisUnit::Seconds,
         {{Curve::DelaySeconds, "Redisson's wait between runs", Purple}},
         Curve::DelaySeconds, "Clean-up delay"},
        {"mode", "Mode", AxisUnit::Count, {}, Curve::Mode, "Mode"},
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
    return charts;
}

QStringList defaultCharts() { return {"keys", "residue", "cycles", "mode"}; }

QStringList watchCharts() { return {"keys", "residue", "memory", "hits", "work"}; }

} // namespace ttlscope
