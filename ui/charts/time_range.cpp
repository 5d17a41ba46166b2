#include "ui/charts/time_range.h"

#include <algorithm>

namespace ttlscope {

void TimeRange::follow(std::optional<double> span) {
    span_ = span;
    fixed_.reset();
}

std::pair<double, double> TimeRange::at(double end) const {
    if (fixed_) {
        return *fixed_;
    }
    return span_ ? std::pair(std::max(0.0, end - *span_), std::max(end, *span_)) : std::pair(0.0, end > 0 ? end : 1);
}

void TimeRange::zoom(double factor, double around, double end) {
    constexpr double kNarrowest = 0.5;
    const auto [from, to] = at(end);
    const double width =
        std::min(std::max((to - from) * factor, kNarrowest), std::max({end, span_.value_or(0), to - from}));
    fix(from + (to - from - width) * around, width, end);
}

void TimeRange::pan(double share, double end) {
    const auto [from, to] = at(end);
    fix(from + (to - from) * share, to - from, end);
}

/// Some of the run always stays in view.
void TimeRange::fix(double from, double width, double end) {
    from = std::max(0.0, std::min(from, end - width / 4));
    fixed_ = {from, from + width};
}

} // namespace ttlscope
