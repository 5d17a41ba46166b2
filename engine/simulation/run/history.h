#pragma once

#include "engine/cache/expiry/cycle_log.h"
#include "engine/cache/metrics/sample.h"
#include "engine/simulation/run/timeline.h"

#include <algorithm>
#include <deque>
#include <optional>
#include <span>
#include <variant>
#include <vector>

namespace ttlscope {

/// A curve over (start, end], in seconds. Low and high are NaN where it has no value.
struct CurveSegment {
    double start;
    double end;
    double low;
    double high;
};

/// The top edges of stacked areas, which are no metrics of their own. The families' follow `FirstFamily`.
enum class StackEdge : std::uint8_t { ExpiredOnRead, ExpiredOrEvicted, FirstFamily };
using Quantity = std::variant<Curve, StackEdge>;

/// The keys of the families that a chart tells apart. NaN for those that the run does not have.
using FamilyKeys = std::array<double, 5>;

constexpr StackEdge familyEdge(std::size_t family) {
    return static_cast<StackEdge>(static_cast<std::size_t>(StackEdge::FirstFamily) + family);
}

/// The curves of a run of any length, in bounded memory.
///
/// Each tier keeps its latest few thousand points, and each is four times as coarse as the one below. A
/// coarse point has the lowest and highest values of its parts, so one spike stays visible in a whole day.
class History {
public:
    void append(const Sample& sample, std::span<const double> familyKeys = {});

    /// Single cycles, of which it keeps the latest. With `afterGap`, some before these are missing.
    void addCycles(std::span<const CycleMark> marks, bool afterGap);
    /// Every cycle of a stretch; nothing if they are not all kept, or are more than `most`.
    [[nodiscard]] std::optional<std::vector<CycleMark>> cyclesIn(double from, double to, std::size_t most) const;

    /// What the samples have shown, in the order in which it was found.
    [[nodiscard]] const std::vector<Marker>& events() const { return events_; }

    [[nodiscard]] bool empty() const { return recent_.empty(); }
    [[nodiscard]] const Sample& latest() const { return recent_.back(); }
    [[nodiscard]] double end() const { return empty() ? 0 : inSeconds(latest().time); }

    /// The curve from just before `from` to just after `to`, in about `columns` stretches or fewer.
    [[nodiscard]] std::vector<CurveSegment> read(Quantity curve, double from, double to, int columns) const;

    /// Of the finest stretches that are kept, the one that ends nearest to that time.
    [[nodiscard]] std::optional<CurveSegment> at(Quantity curve, double time) const;

    /// The highest value of the whole run.
    [[nodiscard]] double highest(Quantity curve) const { return empty() ? Sample::kNone : whole_.high[index(curve)]; }

private:
    static constexpr auto kMetricCurves = static_cast<std::size_t>(
        std::ranges::count_if(kMetrics, [](const Metric& metric) { return metric.isDrawn(); }));
    static constexpr std::size_t kCurves = kMetricCurves + static_cast<std::size_t>(familyEdge(FamilyKeys().size()));
    static constexpr std::size_t kPointsPerTier = 4096;
    static constexpr std::size_t kPartsPerPoint = 4;

    struct Point {
        double start = 0;
        double end = 0;
        std::array<double, kCurves> low{};
        std::array<double, kCurves> high{};

        void extend(const Point& later);
    };

    struct Tier {
        std::deque<Point> points;
        std::size_t added = 0;
    };

    /// Throws std::logic_error for a metric that is not drawn.
    static std::size_t index(Quantity curve);
    void countReads(const Sample& sample);
    [[nodiscard]] double valueOf(const Metric& metric) const;
    [[nodiscard]] Point latestPoint(std::span<const double> familyKeys) const;
    [[nodiscard]] std::size_t finestTierCovering(double time) const;
    [[nodiscard]] std::size_t tierToRead(double from, double columnWidth) const;
    void push(std::size_t tier, const Point& point);

    std::vector<Tier> tiers_;
    std::deque<Sample> recent_; ///< The last second's, for rates.
    std::deque<CycleMark> cycles_;
    double cyclesFrom_ = 0;
    EventWatch watch_;
    std::vector<Marker> events_;
    double mostVolatile_ = 0;
    Point whole_;
    double latelyHits_ = 0;
    double latelyReads_ = 0;
};

} // namespace ttlscope
