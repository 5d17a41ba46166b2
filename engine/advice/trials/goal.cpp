#include "engine/advice/trials/goal.h"

#include "engine/base/fail.h"
#include "engine/base/limits.h"
#include "engine/base/quantities.h"

#include <cmath>

namespace ttlscope {
namespace {

/// Refused writes rank behind any miss of a limit.
constexpr double kStrainOfRefusal = 1e9;
constexpr double kLeastLimit = 1e-6;

} // namespace

std::string Limit::text(double value) const { return isPercent ? roundedPercent(value) : roundedMillis(value); }

double Limit::strain(double value, double bound) const {
    return isFloor ? (100 - value) / std::max(100 - bound, kLeastLimit) : value / std::max(bound, kLeastLimit);
}

Goal Goal::hitsAlone() const {
    Goal goal;
    goal.limits_.back() = limits_.back();
    static_assert(kLimits.back().isFloor);
    return goal;
}

bool Goal::asksOnlyForHits() const { return limits_.back() && hitsAlone().limits_ == limits_; }

Goal Goal::parse(const Texts& texts) {
    Goal goal;
    for (std::size_t i = 0; i < kLimits.size(); ++i) {
        if (!texts[i].empty()) {
            goal.limits_[i] = within(kLimits[i].option, [&] {
                return kLimits[i].isPercent ? parsePercent(texts[i], 0, 100)
                                            : inMillis(parseDuration(texts[i], 1ns, limits::kRun));
            });
        }
    }
    return goal;
}

std::optional<double> Goal::limitOn(double Summary::* figure) const {
    const auto* found = std::ranges::find_if(kLimits, [&](const Limit& limit) { return limit.figure == figure; });
    return limits_.at(static_cast<std::size_t>(found - kLimits.begin()));
}

double Goal::strain(const Summary& summary) const {
    double worst = kStrainOfRefusal * summary.refusedWrites();
    if (const auto most = limitOn(&Summary::meanResiduePercent)) {
        worst = std::fmax(worst, summary.meanFieldResiduePercent / std::max(*most, kLeastLimit));
    }
    for (const Limit& limit : kLimits) {
        if (const auto most = limitOn(limit.figure)) {
            worst = std::fmax(worst, limit.strain(summary.*limit.figure, *most));
        }
    }
    return worst;
}

std::string Goal::describe() const {
    std::string words;
    for (const Limit& limit : kLimits) {
        if (const auto most = limitOn(limit.figure)) {
            words += fmt::format("{} at {} {}, ", limit.label, limit.isFloor ? "least" : "most",
                                 limit.isPercent ? exactNumber(*most) + "%" : limit.text(*most));
        }
    }
    return words + "every write accepted";
}

std::string Goal::figuresOf(const Summary& summary, bool missedOnly) const {
    std::string words = summary.refusedWrites() > 0 ? roundedCount(summary.refusedWrites()) + " writes refused" : "";
    if (const auto most = limitOn(&Summary::meanResiduePercent);
        most && summary.meanFieldResiduePercent > (missedOnly ? *most : -1)) {
        words +=
            fmt::format("{}dead fields {}", words.empty() ? "" : ", ", roundedPercent(summary.meanFieldResiduePercent));
    }
    for (const Limit& limit : kLimits) {
        if (const auto most = limitOn(limit.figure);
            most && (!missedOnly || limit.strain(summary.*limit.figure, *most) > 1)) {
            words += fmt::format("{}{} {}", words.empty() ? "" : ", ", limit.label, limit.text(summary.*limit.figure));
        }
    }
    return words;
}

} // namespace ttlscope
