#pragma once

#include "engine/advice/trials/trial.h"

namespace ttlscope {

/// How much memory a hit ratio takes. Bytes are those of the real server.
struct MemoryNeed {
    struct Point {
        double bytes = 0;
        double hitPercent = 0;
    };
    struct HitCurve {
        std::string name;
        std::vector<Point> points{}; ///< By size.
        bool isBound = false;        ///< The best policy's under another guess at popularity.
    };

    double targetPercent = 0;
    bool reached = false;
    std::string policy{};
    double bytes = 0;               ///< The recommendation: where popularity is uncertain, the top of the range.
    double leastBytes = 0;          ///< The bottom of the range.
    std::vector<HitCurve> curves{}; ///< The best policy's is first.
    std::optional<Point> now{};     ///< A real server's.
    double measuredUpTo = 0;        ///< Up to this size, the curves rest on a measurement of the requests.
    std::string basis{};            ///< That in words.
    Scenario scenario{};            ///< The workload behind the first curve.
    std::vector<Assignment> settings{};

    /// What a point of a curve is.
    [[nodiscard]] std::string_view kindAt(double size) const {
        return size <= measuredUpTo ? "measured" : scenario.estimated() ? "extrapolated" : "modelled";
    }
    /// The answer, in a sentence.
    [[nodiscard]] std::string verdict() const;
};

/// Nothing if `goOn` stopped it. Throws InputError if the scenario has no reads, or its server no limit to set.
/// Unless `mayEvictAny`, it tries only the policies that spare keys without a TTL.
std::optional<MemoryNeed> findMemoryNeed(const Scenario& scenario, const Goal& goal, bool mayEvictAny,
                                         const Progress& goOn);

} // namespace ttlscope
