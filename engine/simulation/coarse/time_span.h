#pragma once

#include <algorithm>
#include <cmath>

namespace ttlscope::coarse {

/// A stretch of the run's time, or a range of lengths of time, in seconds. It is infinite for "never".
struct TimeSpan {
    double from = HUGE_VAL;
    double to = HUGE_VAL;

    [[nodiscard]] bool isNever() const { return std::isinf(from); }
    [[nodiscard]] double length() const { return isNever() ? 0 : to - from; }
    [[nodiscard]] double middle() const { return from / 2 + to / 2; }
    /// The share of it that lies before `time`.
    [[nodiscard]] double shareBefore(double time) const {
        return time <= from ? 0 : time >= to ? 1 : (time - from) / (to - from);
    }
    static TimeSpan around(double middle, double length) {
        return std::isinf(middle) ? TimeSpan() : TimeSpan{middle - length / 2, middle + length / 2};
    }
    bool operator==(const TimeSpan&) const = default;
};

/// The mean of exp(-y) for y from 0 to x: of things that arrive evenly and leave at random, the share that is left.
inline double meanLeft(double x) { return x < 1e-9 ? 1 : -std::expm1(-x) / x; }
/// (1 - meanLeft(x)) / x, without losing its digits near 0.
inline double meanGoneOver(double x) { return x < 1e-4 ? 0.5 - x / 6 : (1 - meanLeft(x)) / x; }
/// How long something stays on average, if it leaves at this rate and after `most` at the latest.
inline double meanStay(double rate, double most) {
    return std::isinf(rate) ? 0 : std::isinf(most) ? 1 / rate : most * meanLeft(rate * most);
}

} // namespace ttlscope::coarse
