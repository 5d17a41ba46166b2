#include "ui/charts/shapes.h"

#include <QPainter>

#include <cmath>

namespace ttlscope {
namespace {

/// Drops a point that lies on the way between its neighbours. Qt Charts' time goes by the number of points.
void extend(QPolygonF& line, QPointF point) {
    if (line.size() >= 2) {
        const QPointF first = line[line.size() - 2];
        const QPointF middle = line.back();
        const double run = point.x() - first.x();
        const double miss =
            run > 0 ? first.y() + (point.y() - first.y()) * (middle.x() - first.x()) / run - middle.y() : 1;
        if (miss == 0 || (std::abs(miss) < 0.1 && run < 24)) {
            line.removeLast();
        }
    }
    line.append(point);
}

} // namespace

QPolygonF clipped(const QPolygonF& line, double left, double right) {
    QPolygonF inside;
    for (qsizetype i = 0; i < line.size(); ++i) {
        for (const double edge : {left, right}) {
            if (i > 0 && line[i - 1].x() < edge && line[i].x() > edge) {
                inside.append(line[i - 1] +
                              (line[i] - line[i - 1]) * (edge - line[i - 1].x()) / (line[i].x() - line[i - 1].x()));
            }
        }
        if (line[i].x() >= left - 1e-6 && line[i].x() <= right + 1e-6) {
            inside.append(line[i]);
        }
    }
    return inside;
}

void drawGrid(QPainter& painter, const Frame& frame, const QString& across, const Theme& theme) {
    const QRectF& area = frame.area;
    for (const Axis::Tick& tick : frame.time.ticks) {
        writeText(painter, {frame.x(tick.value) - 40, area.bottom() + 4, 80, 16}, Qt::AlignHCenter, tick.label,
                  theme.faint, theme.font());
    }
    for (const Axis::Tick& tick : frame.values.ticks) {
        painter.fillRect(QRectF(area.left(), std::round(frame.y(tick.value)), area.width(), 1), theme.grid);
        writeText(painter, {area.left() - 50, frame.y(tick.value) - 8, 44, 16}, Qt::AlignRight, tick.label, theme.faint,
                  theme.font());
    }
    writeText(painter, {area.left(), area.bottom() + 20, area.width(), 16}, Qt::AlignHCenter, across, theme.faint,
              theme.font());
}

void addLines(std::vector<Polyline>& lines, const Frame& frame, const Series& series,
              std::span<const CurveSegment> stretches) {
    QPolygonF line;
    const auto finish = [&] {
        if (line.size() == 1) {
            line.append(line[0] + QPointF(1, 0));
        }
        if (QPolygonF inside = clipped(std::exchange(line, {}), frame.area.left(), frame.area.right());
            inside.size() > 1) {
            lines.push_back({std::move(inside), series.pen});
        }
    };
    for (const CurveSegment& stretch : stretches) {
        if (std::isnan(stretch.high)) {
            finish();
            continue;
        }
        double first = frame.y(stretch.low);
        double second = frame.y(stretch.high);
        if (!line.empty() && std::abs(second - line.back().y()) < std::abs(first - line.back().y())) {
            std::swap(first, second);
        }
        if (std::abs(first - second) > 0.75) {
            extend(line, {frame.x((stretch.start + stretch.end) / 2), first});
        }
        extend(line, {frame.x(stretch.end), second});
    }
    finish();
}

void fillArea(QPainter& painter, const Frame& frame, std::span<const CurveSegment> stretches, const QColor& colour) {
    QPolygonF top;
    const auto finish = [&] {
        if (QPolygonF shape = clipped(std::exchange(top, {}), frame.area.left(), frame.area.right());
            shape.size() > 1) {
            shape << QPointF(shape.back().x(), frame.area.bottom()) << QPointF(shape.front().x(), frame.area.bottom());
            painter.drawPolygon(shape);
        }
    };
    // A line covers its edge, and antialiasing under a jagged one can cost 100 ms.
    painter.setRenderHint(QPainter::Antialiasing, false);
    painter.setPen(Qt::NoPen);
    painter.setBrush(colour);
    for (const CurveSegment& stretch : stretches) {
        if (std::isnan(stretch.high)) {
            finish();
        } else {
            extend(top, {frame.x(stretch.end), frame.y(stretch.high)});
        }
    }
    finish();
    painter.setRenderHint(QPainter::Antialiasing);
}

void drawMark(QPainter& painter, QPointF at, std::size_t shape, const QColor& colour) {
    constexpr std::size_t kShapes = 6;
    const QPointF middle(std::floor(at.x()) + 0.5, std::floor(at.y()) + 0.5);
    const auto bar = [&](double width, double height) {
        painter.fillRect(QRectF(middle.x() - width / 2, middle.y() - height / 2, width, height), colour);
    };
    const auto fill = [&](std::initializer_list<QPointF> corners) {
        painter.setPen(Qt::NoPen);
        painter.setBrush(colour);
        painter.drawConvexPolygon(QPolygonF(corners).translated(middle));
    };
    switch (shape % kShapes) {
    case 0:
        bar(3, 3);
        break;
    case 1:
        fill({{0, -3}, {3, 2.5}, {-3, 2.5}});
        break;
    case 2:
        bar(7, 1);
        bar(1, 7);
        break;
    case 3:
        fill({{0, -3.5}, {3, 0}, {0, 3.5}, {-3, 0}});
        break;
    case 4:
        bar(1, 7);
        break;
    default:
        fill({{0, 3}, {3, -2.5}, {-3, -2.5}});
    }
}

void drawCycles(QPainter& painter, const Frame& frame, const Series& series, std::span<const CycleMark> cycles) {
    QPoint last;
    for (const CycleMark& cycle : cycles) {
        const QPointF at(frame.x(cycle.startSeconds), frame.y(static_cast<double>(cycle.seconds)));
        if (cycle.kind == cycleKindOf(series) && std::exchange(last, at.toPoint()) != at.toPoint()) {
            drawMark(painter, at, series.mark, series.pen.color());
        }
    }
}

std::optional<CycleKind> cycleKindOf(const Series& series) {
    if (series.curve == Quantity(&Sample::slowMaxMicros)) {
        return CycleKind::Slow;
    }
    return series.curve == Quantity(&Sample::fastMaxMicros) ? std::optional(CycleKind::Fast) : std::nullopt;
}

std::optional<std::vector<CycleMark>> singleCycles(const Series& series, const Plot& plot) {
    constexpr std::size_t kMostDrawn = 1500;
    return cycleKindOf(series) ? series.history->cyclesIn(plot.from, plot.to, kMostDrawn) : std::nullopt;
}

void drawMarks(QPainter& painter, const Frame& frame, const Series& series, std::span<const CurveSegment> stretches) {
    for (const CurveSegment& stretch : stretches) {
        const bool worthShowing = frame.values.logarithmic
                                      ? !std::isnan(stretch.high)
                                      : stretch.high > 0 || (stretch.high == 0 && !series.onRightAxis);
        if (worthShowing && stretch.end >= frame.time.low && stretch.end <= frame.time.high) {
            drawMark(painter, {frame.x(stretch.end), frame.y(stretch.high)}, series.mark, series.pen.color());
        }
    }
}

void drawModeBar(QPainter& painter, const QRectF& room, Mode mode, const Theme& theme, const QColor& colour) {
    if (colour.isValid()) {
        const double height = mode == Mode::Fast ? room.height() : mode == Mode::Slow ? room.height() * 0.3 : 1;
        painter.fillRect(QRectF(room.left(), room.bottom() - height, room.width(), height), colour);
        return;
    }
    painter.fillRect(room,
                     mode == Mode::Fast ? theme[Hue::Fast] : theme.tint(Hue::Slow, mode == Mode::Slow ? 0.25 : 0.06));
    if (room.width() > 34) {
        writeText(painter, room, Qt::AlignHCenter, modeName(mode), mode == Mode::Fast ? theme.background : theme.text,
                  theme.font(false, -1));
    }
}

QString modeName(Mode mode) { return mode == Mode::Fast ? "fast" : mode == Mode::Slow ? "slow" : "idle"; }

void drawModeStrip(QPainter& painter, const Frame& frame, std::span<const CurveSegment> stretches, const Theme& theme,
                   const QColor& colour) {
    for (auto first = stretches.begin(); first != stretches.end();) {
        const auto end = std::find_if(first + 1, stretches.end(),
                                      [&](const CurveSegment& stretch) { return stretch.high != first->high; });
        const double left = std::max(frame.area.left(), std::round(frame.x(first->start)));
        const double right = std::min(frame.area.right(), std::round(frame.x(std::prev(end)->end)));
        if (!std::isnan(first->high) && right >= left && first->start < std::prev(end)->end) {
            drawModeBar(painter, {left, frame.area.top(), std::max(1.0, right - left), frame.area.height()},
                        static_cast<Mode>(first->high), theme, colour);
        }
        first = end;
    }
}

} // namespace ttlscope
