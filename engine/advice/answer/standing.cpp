#include "engine/advice/answer/standing.h"

#include <algorithm>

namespace ttlscope {
namespace {

/// Lanes that differ by this share or less differ by chance.
constexpr double kChanceBetweenLanes = 0.01;

bool isClearlyBetter(const Figure& figure, const Summary& first, const Summary& second) {
    const double own = figure.value(first);
    const double others = figure.value(second);
    return (figure.higherIsBetter ? own - others : others - own) > kChanceBetweenLanes * std::max(own, others) &&
           figure.text(first) != figure.text(second);
}

bool refusesMore(const Summary& lane, const Summary& other) {
    return lane.refusedWrites() > other.refusedWrites() * (1 + kChanceBetweenLanes);
}

} // namespace

Standing standingBeside(const Figure& figure, const Summary& own, const Summary& baseline) {
    if (isClearlyBetter(figure, baseline, own)) {
        return Standing::Worse;
    }
    return isClearlyBetter(figure, own, baseline) && !refusesMore(own, baseline) ? Standing::Better : Standing::Neither;
}

Standing standingAmong(const Figure& figure, const Summary& own, std::span<const Summary* const> lanes) {
    const auto any = [&](const auto& holds) {
        return std::ranges::any_of(lanes, [&](const Summary* other) { return holds(*other); });
    };
    const auto competes = [&](const Summary& lane) {
        return !any([&](const Summary& other) { return refusesMore(lane, other); });
    };
    const auto beats = [&](const Summary& other) { return isClearlyBetter(figure, own, other); };
    const auto losesTo = [&](const Summary& other) { return competes(other) && isClearlyBetter(figure, other, own); };
    const bool wins = any(beats);
    const bool loses = any(losesTo);
    if (wins == loses) {
        return Standing::Neither;
    }
    return loses ? Standing::Worse : competes(own) ? Standing::Better : Standing::Neither;
}

} // namespace ttlscope
