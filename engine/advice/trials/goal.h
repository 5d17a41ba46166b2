#pragma once

#include "engine/simulation/run/summary.h"

namespace ttlscope {

/// A figure that tuning can be asked to keep down, or up.
struct Limit {
    std::string_view option; ///< Without its dashes.
    std::string_view label;
    std::string_view help;
    double Summary::* figure;
    bool isPercent; ///< Or else a time, in milliseconds.
    bool isFloor = false;

    [[nodiscard]] std::string text(double value) const;
    /// 1 or less if `value` keeps to `bound`.
    [[nodiscard]] double strain(double value, double bound) const;
};

inline constexpr auto kLimits = std::to_array<Limit>({
    {"max-residue", "mean dead share", "Limit on the mean share of dead keys, and of dead hash fields",
     &Summary::meanResiduePercent, true},
    {"max-pause", "worst pause", "Limit on the longest expiry cycle", &Summary::worstPauseMillis, false},
    {"max-cpu", "cycle CPU", "Limit on the share of a core that expiry cycles use", &Summary::cpuPercent, true},
    {"max-lag", "p99 lag", "Limit on the time from expiry to removal, for 99% of keys", &Summary::lagP99Millis, false},
    {"max-latency", "worst wait", "Limit on the longest wait of a request", &Summary::worstLatencyMillis, false},
    {"min-hit-ratio", "hit ratio", "Find the smallest maxmemory, and the best policy, for this hit ratio",
     &Summary::hitPercent, true, true},
});

/// Limits on a run's summary. No write may be refused, whichever are set.
class Goal {
public:
    using Texts = std::array<std::string, kLimits.size()>;

    /// In the order of kLimits. An empty text is no limit. Throws InputError.
    static Goal parse(const Texts& texts);
    static Goal usual() { return parse({"10%", "10ms", "5%"}); }

    [[nodiscard]] std::optional<double> limitOn(double Summary::* figure) const;
    [[nodiscard]] bool asksOnlyForHits() const;
    /// Without the limits that are not on the hit ratio.
    [[nodiscard]] Goal hitsAlone() const;
    /// The worst figure as a multiple of its limit: 1 or less meets the goal.
    [[nodiscard]] double strain(const Summary& summary) const;
    [[nodiscard]] std::string describe() const;
    /// The figures that it limits, such as "mean dead share 3.1%, 12 writes refused"; with `missedOnly`, those that
    /// fail.
    [[nodiscard]] std::string figuresOf(const Summary& summary, bool missedOnly = false) const;

private:
    std::array<std::optional<double>, kLimits.size()> limits_;
};

} // namespace ttlscope
