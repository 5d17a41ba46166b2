#include "engine/simulation/run/history.h"

#include <cmath>
#include <stdexcept>
#include <utility>

namespace ttlscope {
namespace {

// std::fmin and std::fmax do the same, but as library calls.
double lesser(double a, double b) { return a < b || std::isnan(b) ? a : b; }
double greater(double a, double b) { return a > b || std::isnan(b) ? a : b; }

/// Ticks drift against the samples, so some samples fall between two cycles. Taken alone they would flicker.
double steadyMode(const std::deque<Sample>& recent) {
    constexpr Duration kFastLingers = 150ms;
    const Sample& latest = recent.back();
    double mode = latest.mode;
    for (std::size_t i = 1; i < recent.size() && !std::isnan(mode); ++i) {
        const Mode most = latest.time - recent[i].time < kFastLingers ? Mode::Fast : Mode::Slow;
        mode = std::max(mode, std::min(recent[i].mode, static_cast<double>(most)));
    }
    return mode;
}

} // namespace

void History::Point::extend(const Point& later) {
    end = later.end;
    for (std::size_t curve = 0; curve < kCurves; ++curve) {
        low[curve] = lesser(low[curve], later.low[curve]);
        high[curve] = greater(high[curve], later.high[curve]);
    }
}

void History::append(const Sample& sample, std::span<const double> familyKeys) {
    std::ranges::move(watch_.see(sample), std::back_inserter(events_));
    mostVolatile_ = std::fmax(mostVolatile_, sample.volatileKeys);
    const bool first = empty();
    const double start = first ? inSeconds(sample.time) : end();
    if (!first) {
        countReads(sample);
    }
    recent_.push_back(sample);
    while (recent_.size() > 2 && sample.time - recent_[1].time >= 1s) {
        recent_.pop_front();
    }
    Point point = latestPoint(familyKeys);
    point.start = start;
    if (first) {
        whole_ = point;
    }
    whole_.extend(point);
    push(0, point);
}

void History::addCycles(std::span<const CycleMark> marks, bool afterGap) {
    if (afterGap) {
        cycles_.clear();
        cyclesFrom_ = marks.empty() ? end() : marks.front().startSeconds;
    }
    cycles_.insert(cycles_.end(), marks.begin(), marks.end());
    for (; cycles_.size() > CycleLog::kMostMarks; cycles_.pop_front()) {
        cyclesFrom_ = cycles_[1].startSeconds;
    }
}

std::optional<std::vector<CycleMark>> History::cyclesIn(double from, double to, std::size_t most) const {
    const auto first = [&](double time) {
        return std::partition_point(cycles_.begin(), cycles_.end(),
                                    [&](const CycleMark& mark) { return mark.startSeconds < time; });
    };
    if (cycles_.empty() || from < cyclesFrom_ || std::cmp_greater(first(to) - first(from), most)) {
        return std::nullopt;
    }
    return std::vector(first(from), first(to));
}

/// Reads fade from the hit ratio within a second, but not until a few hundred newer ones have come. Of a
/// handful of reads, the ratio would only jump between 0 and 100%.
void History::countReads(const Sample& sample) {
    const double hits = sample.hits - latest().hits;
    const double reads = hits + sample.misses - latest().misses;
    if (reads > 0) {
        const double kept = std::exp(-std::min(inSeconds(sample.time - latest().time) / 0.5, reads / 300));
        latelyHits_ = latelyHits_ * kept + hits;
        latelyReads_ = latelyReads_ * kept + reads;
    }
}

std::size_t History::index(Quantity curve) {
    if (const StackEdge* layer = std::get_if<StackEdge>(&curve)) {
        return kMetricCurves + static_cast<std::size_t>(*layer);
    }
    std::size_t drawn = 0;
    for (const Metric& metric : kMetrics) {
        if (metric.isDrawn() && metric.value == std::get<Curve>(curve)) {
            return drawn;
        }
        drawn += metric.isDrawn() ? 1U : 0U;
    }
    throw std::logic_error("a chart asks for a metric that is not drawn");
}

double History::valueOf(const Metric& metric) const {
    const auto share = [](double part, double whole) { return whole > 0 && part >= 0 ? part / whole : Sample::kNone; };
    const Sample& before = recent_.front();
    const double value = latest().*metric.value;
    const double units = metric.unitsInASecond();
    // After a mass expiry, the last few keys with a TTL are all dead. That share says nothing about the server.
    if (metric.value == &Sample::residuePercent && 100 * latest().volatileKeys < mostVolatile_ &&
        latest().volatileKeys > 0 && latest().volatileKeys < latest().keys / 2) {
        return Sample::kNone;
    }
    switch (metric.drawn) {
    case Metric::Drawn::AsHeldMode:
        return steadyMode(recent_);
    case Metric::Drawn::AsLatelyHit:
        return std::isnan(latest().hits) ? Sample::kNone : 100 * share(latelyHits_, latelyReads_);
    case Metric::Drawn::AsRate:
        return share(value - before.*metric.value, inSeconds(latest().time - before.time)) *
               (units > 0 ? 100 / units : 1);
    default:
        return units > 0 ? value / units : value;
    }
}

History::Point History::latestPoint(std::span<const double> familyKeys) const {
    Point point;
    point.end = end();
    std::size_t curve = 0;
    for (const Metric& metric : kMetrics) {
        if (metric.isDrawn()) {
            point.high[curve++] = valueOf(metric);
        }
    }
    const auto rateOf = [this](Curve total) { return valueOf({.value = total, .drawn = Metric::Drawn::AsRate}); };
    point.high[index(StackEdge::ExpiredOnRead)] = rateOf(&Sample::expiredLazily);
    point.high[index(StackEdge::ExpiredOrEvicted)] = rateOf(&Sample::expired) + rateOf(&Sample::evicted);
    double stacked = 0;
    for (std::size_t family = 0; family < FamilyKeys().size(); ++family) {
        stacked += family < familyKeys.size() ? familyKeys[family] : Sample::kNone;
        point.high[index(familyEdge(family))] = stacked;
    }
    point.low = point.high;
    return point;
}

void History::push(std::size_t tier, const Point& point) {
    if (tier == tiers_.size()) {
        tiers_.emplace_back();
    }
    std::deque<Point>& points = tiers_[tier].points;
    if (points.size() == kPointsPerTier) {
        points.pop_front();
    }
    points.push_back(point);
    if (++tiers_[tier].added % kPartsPerPoint == 0) {
        auto part = points.end() - kPartsPerPoint;
        Point coarse = *part;
        while (++part != points.end()) {
            coarse.extend(*part);
        }
        push(tier + 1, coarse);
    }
}

std::size_t History::finestTierCovering(double time) const {
    std::size_t tier = 0;
    while (tiers_[tier].added > kPointsPerTier && tiers_[tier].points.front().start > time) {
        ++tier;
    }
    return tier;
}

/// The coarsest that still has two points in a column. Finer ones would take longer and show no more.
std::size_t History::tierToRead(double from, double columnWidth) const {
    std::size_t tier = finestTierCovering(from);
    const auto fits = [&](const Point& point) { return 2 * (point.end - point.start) <= columnWidth; };
    while (tier + 1 < tiers_.size() && !tiers_[tier + 1].points.empty() && fits(tiers_[tier + 1].points.back())) {
        ++tier;
    }
    return tier;
}

std::vector<CurveSegment> History::read(Quantity curve, double from, double to, int columns) const {
    std::vector<CurveSegment> stretches;
    if (empty()) {
        return stretches;
    }
    // Columns sit at multiples of their width, or the curve would shimmer as it scrolls.
    const double width = (to - from) / columns;
    const std::size_t place = index(curve);
    double reached = -1;
    double column = -1;
    for (std::size_t tier = tierToRead(from, width) + 1; tier-- > 0 && reached < to;) {
        const std::deque<Point>& points = tiers_[tier].points;
        auto point = std::partition_point(points.begin(), points.end(),
                                          [&](const Point& p) { return p.end <= std::max(reached, from); });
        if (reached < 0 && point != points.begin()) {
            --point;
        }
        for (; point != points.end() && reached < to; ++point) {
            const CurveSegment next{point->start, point->end, point->low[place], point->high[place]};
            reached = next.end;
            const double itsColumn = std::ceil(next.end / width - 1e-9);
            if (std::exchange(column, itsColumn) != itsColumn) {
                stretches.push_back(next);
            } else {
                CurveSegment& last = stretches.back();
                last = {last.start, next.end, lesser(last.low, next.low), greater(last.high, next.high)};
            }
        }
    }
    return stretches;
}

std::optional<CurveSegment> History::at(Quantity curve, double time) const {
    if (empty() || time > end()) {
        return std::nullopt;
    }
    const std::deque<Point>& points = tiers_[finestTierCovering(time)].points;
    auto point = std::partition_point(points.begin(), points.end() - 1, [&](const Point& p) { return p.end < time; });
    point -= point != points.begin() && time - point->start < point->end - time ? 1 : 0;
    return CurveSegment{point->start, point->end, point->low[index(curve)], point->high[index(curve)]};
}

} // namespace ttlscope
