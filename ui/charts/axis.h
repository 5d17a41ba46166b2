#pragma once

#include <QString>

#include <vector>

namespace ttlscope {

enum class AxisUnit { Count, Percent, Bytes, PerSecond, Seconds, LogSeconds };

/// A value with its unit, rounded for reading.
QString valueText(AxisUnit unit, double value);

/// A range with round ticks.
struct Axis {
    struct Tick {
        double value;
        QString label;
    };

    /// Covers values from `least` to `most`, which are NaN if there are none, in at most `steps` steps.
    /// A linear axis starts at zero.
    static Axis forValues(AxisUnit unit, double least, double most, int steps);
    static Axis forTime(double from, double to, int steps);

    /// From 0 at the low end to 1 at the high end. A logarithmic axis puts what is under its floor there.
    [[nodiscard]] double share(double value) const;

    double low = 0;
    double high = 1;
    bool logarithmic = false;
    std::vector<Tick> ticks;
};

/// "1:05.3" or "2d 03:00:00": a reading of the run's clock.
QString clockText(double seconds, int decimals);

} // namespace ttlscope
