#pragma once

#include "ui/charts/line_layer.h"
#include "ui/charts/picture.h"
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

/// The part of a line, which runs to the right, between two edges.
QPolygonF clipped(const QPolygonF& line, double left, double right);
/// The ticks of a chart that stands alone, and the name of what runs across it.
void drawGrid(QPainter& painter, const Frame& frame, const QString& across, const Theme& theme);

/// Adds a line for each unbroken part of the curve, through its lows and highs, clipped to the frame.
void addLines(std::vector<Polyline>& lines, const Frame& frame, const Series& series,
              std::span<const CurveSegment> stretches);

/// A marker for the highest value in each stretch.
void drawMarks(QPainter& painter, const Frame& frame, const Series& series, std::span<const CurveSegment> stretches);
/// Six shapes, so that lanes differ by more than colour.
void drawMark(QPainter& painter, QPointF at, std::size_t shape, const QColor& colour);
/// From the curve's highs down to zero.
void fillArea(QPainter& painter, const Frame& frame, std::span<const CurveSegment> stretches, const QColor& colour);

/// If the series is the duration of one kind of cycle.
std::optional<CycleKind> cycleKindOf(const Series& series);
/// Such a series has a mark for every cycle, where they are kept and few enough.
std::optional<std::vector<CycleMark>> singleCycles(const Series& series, const Plot& plot);
void drawCycles(QPainter& painter, const Frame& frame, const Series& series, std::span<const CycleMark> cycles);

QString modeName(Mode mode);

/// Among lanes, colours mean lanes. So where one is given, idle, slow and fast differ in height instead.
void drawModeBar(QPainter& painter, const QRectF& room, Mode mode, const Theme& theme, const QColor& colour = {});
void drawModeStrip(QPainter& painter, const Frame& frame, std::span<const CurveSegment> stretches, const Theme& theme,
                   const QColor& colour);

} // namespace ttlscope
