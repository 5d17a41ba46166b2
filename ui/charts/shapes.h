#pragma once

#include "ui/charts/line_layer.h"
#include "ui/charts/plot.h"

namespace ttlscope {

/// A chart's plot area and the axes that map values into it.
struct Frame {
    QRectF area;
    Axis time;
    Axis values;

    [[nodiscard]] double x(double seconds) const { return area.left() + area.width() * time.share(seconds); }
    [[nodiscard]] double y(double value) const {
        return area.bottom() - area.height() * std::clamp(values.share(value), 0.0, 1.0);
    }
};

/// Adds a line for each unbroken part of the curve, through its lows and highs, clipped to the frame.
void addLines(std::vector<Polyline>& lines, const Frame& frame, const Series& series,
              std::span<const Stretch> stretches);

/// A marker for the highest value in each stretch.
void drawMarks(QPainter& painter, const Frame& frame, const Series& series, std::span<const Stretch> stretches);
void drawMark(QPainter& painter, QPointF at, const Series& series);

/// Idle, slow and fast differ in height, and in colour too unless one is given: among lanes, colours mean lanes.
void drawModeBar(QPainter& painter, const QRectF& room, Mode mode, const Theme& theme, const QColor& colour = {});
void drawModeStrip(QPainter& painter, const Frame& frame, std::span<const Stretch> stretches, const Theme& theme,
                   const QColor& colour);

} // namespace ttlscope
