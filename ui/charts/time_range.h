#pragma once

#include <optional>
#include <utility>

namespace ttlscope {

/// The stretch of time that the charts show. It follows the run until the user zooms or pans.
class TimeRange {
public:
    /// While following, it is `span` wide and scrolls. With no span it grows to hold the whole run.
    void follow(std::optional<double> span);
    /// `around` is the place that stays still, from 0 at the left edge to 1 at the right.
    void zoom(double factor, double around, double end);
    /// By a share of its width.
    void pan(double share, double end);

    [[nodiscard]] bool following() const { return !fixed_; }
    /// For a run that has got to `end`.
    [[nodiscard]] std::pair<double, double> at(double end) const;

private:
    void fix(double from, double width, double end);

    std::optional<double> span_;
    std::optional<std::pair<double, double>> fixed_;
};

} // namespace ttlscope
