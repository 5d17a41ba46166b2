#include "ui/charts/axis.h"

#include "engine/base/quantities.h"
#include "ui/common/qt_text.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ttlscope {
namespace {

/// The smallest of 1, 2 and 5 times a power of ten that is at least `least`.
double roundStep(double least) {
    const double decade = std::pow(10, std::floor(std::log10(least)));
    const double factor = least / decade - 1e-9;
    return decade * (factor <= 1 ? 1 : factor <= 2 ? 2 : factor <= 5 ? 5 : 10);
}

double roundTimeStep(double least) {
    constexpr auto kSteps =
        std::to_array<double>({10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10'800, 21'600, 43'200, 86'400});
    const auto* step = std::lower_bound(kSteps.begin(), kSteps.end(), least);
    return least <= 5 ? roundStep(least) : step != kSteps.end() ? *step : 86'400 * roundStep(least / 86'400);
}

struct Scale {
    double size;
    const char* suffix;
};

/// The largest of `scales`, which rise, that `value` reaches.
Scale scaleFor(double value, std::initializer_list<Scale> scales) {
    return *std::prev(
        std::find_if(scales.begin() + 1, scales.end(), [&](const Scale& scale) { return scale.size > value; }));
}

Scale timeScale(double step) {
    return step == 60 ? Scale{60, " min"} : scaleFor(step, {{1, " s"}, {60, " min"}, {3600, " h"}, {86'400, " d"}});
}

Scale valueScale(AxisUnit unit, double most) {
    switch (unit) {
    case AxisUnit::Percent:
        return {1, "%"};
    case AxisUnit::Bytes:
        return scaleFor(most, {{1, " B"}, {0x1p10, " KB"}, {0x1p20, " MB"}, {0x1p30, " GB"}, {0x1p40, " TB"}});
    case AxisUnit::PerSecond:
        return scaleFor(most / 2, {{1, "/s"}, {1e3, "k/s"}, {1e6, "M/s"}});
    case AxisUnit::Seconds:
        return scaleFor(most / 2,
                        {{1e-6, " µs"}, {1e-3, " ms"}, {1, " s"}, {60, " min"}, {3600, " h"}, {86'400, " d"}});
    default:
        return scaleFor(most, {{1, ""}, {1e3, "k"}, {1e6, "M"}});
    }
}

QString tickText(double value, const Scale& scale) {
    return QString::number(value / scale.size, 'g', 10) + QString::fromUtf8(scale.suffix);
}

Axis logAxis(double least, double most, int steps) {
    constexpr int kFloor = -6;
    const int top = std::max(static_cast<int>(std::ceil(std::log10(std::fmax(most, 1e-9)) + 0.05)),
                             std::isnan(most) ? -2 : kFloor + 1);
    int bottom = std::clamp(static_cast<int>(std::floor(std::log10(std::fmax(least, 1e-9)))), kFloor, top - 1);
    const int stride = (top - bottom + steps - 1) / steps;
    Axis axis{std::pow(10, bottom), std::pow(10, top), true, {}};
    for (; bottom <= top; bottom += stride) {
        const double value = std::pow(10, bottom);
        const QString text = tickText(value, scaleFor(value * 1.01, {{1e-6, " µs"}, {1e-3, " ms"}, {1, " s"}}));
        axis.ticks.push_back({value, bottom == kFloor ? QString::fromUtf8("≤") + text : text});
    }
    return axis;
}

} // namespace

QString valueText(AxisUnit unit, double value) {
    switch (unit) {
    case AxisUnit::Count:
        return qt(roundedCount(value));
    case AxisUnit::Percent:
        return qt(roundedPercent(value));
    case AxisUnit::Bytes:
        return qt(roundedBytes(value));
    case AxisUnit::PerSecond:
        return qt(roundedNumber(value)) + (std::isnan(value) ? "" : "/s");
    default:
        return qt(roundedSeconds(value));
    }
}

Axis Axis::forValues(AxisUnit unit, double least, double most, int steps) {
    steps = std::max(steps, 1);
    if (unit == AxisUnit::LogSeconds) {
        return logAxis(least, most, steps);
    }
    const bool whole = unit == AxisUnit::Count || unit == AxisUnit::Bytes;
    most = most > 0 ? most : 1;
    const Scale scale = valueScale(unit, most);
    const double step = std::max(roundStep(most / scale.size / steps) * scale.size, whole ? 1.0 : 0.0);
    // The top need not be a tick: rounding up to one could leave half of a low chart empty.
    const double rounded = std::ceil(most / step - 1e-9) * step;
    Axis axis{0, rounded > 1.3 * most && most > 2 * step ? 1.1 * most : rounded, false, {}};
    for (int tick = 0; tick * step <= axis.high * (1 + 1e-9); ++tick) {
        const double value = tick * step;
        const Scale own = unit == AxisUnit::Count ? valueScale(unit, value) : scale; // 500k, then 1M
        axis.ticks.push_back({value, tick == 0 && unit != AxisUnit::Percent ? "0" : tickText(value, own)});
    }
    return axis;
}

Axis Axis::forTime(double from, double to, int steps) {
    const double step = roundTimeStep((to - from) / std::max(steps, 1));
    const bool asClock = step < 3600 && to > 600 * std::max(1.0, step / 10);
    Axis axis{from, to, false, {}};
    for (auto tick = static_cast<std::int64_t>(std::ceil(from / step - 1e-9));
         static_cast<double>(tick) * step <= to + step * 1e-9; ++tick) {
        const double value = static_cast<double>(tick) * step;
        const int decimals = std::max(0, static_cast<int>(std::ceil(-std::log10(step) - 1e-9)));
        axis.ticks.push_back({value, asClock ? clockText(value, decimals) : tickText(value, timeScale(step))});
    }
    return axis;
}

double Axis::share(double value) const {
    return logarithmic ? std::log(std::max(value, low) / low) / std::log(high / low) : (value - low) / (high - low);
}

QString clockText(double seconds, int decimals) {
    const std::int64_t parts = std::llround(std::pow(10, decimals));
    const std::int64_t all = std::llround(std::floor(seconds * static_cast<double>(parts) + 1e-6));
    const std::int64_t whole = all / parts;
    const auto padded = [](std::int64_t number, int digits) {
        return QString::number(number).rightJustified(digits, '0');
    };
    return (whole >= 86'400 ? QString::number(whole / 86'400) + "d " : "") +
           (whole >= 3600 ? padded(whole / 3600 % 24, 2) + ":" : "") + padded(whole / 60 % 60, 2) + ":" +
           padded(whole % 60, 2) + (decimals > 0 ? "." + padded(all % parts, decimals) : "");
}

} // namespace ttlscope
