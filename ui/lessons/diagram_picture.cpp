#include "ui/lessons/diagram_picture.h"

#include "ui/common/qt_text.h"

#include <QPainter>

namespace ttlscope {

QColor colourOf(Scene::Tone tone, const Theme& theme) {
    constexpr std::array kHues{Hue::Live, Hue::Dead, Hue::Slow, Hue::Fast, Hue::Evicted, Hue::Refused};
    return tone == Scene::Tone::Plain ? theme.text : theme[kHues.at(static_cast<std::size_t>(tone) - 1)];
}

void drawDiagram(QPainter& painter, const QRectF& room, const Scene::Diagram& diagram, const Theme& theme) {
    // Guides and lines are named in a margin of their own, where nothing can overprint the names.
    const QFont font = theme.font(false, 1);
    double margin = 24;
    for (const auto& guide : diagram.guides) {
        margin = std::max(margin, QFontMetricsF(font).horizontalAdvance(qt(guide.label)) + 10);
    }
    for (const auto& line : diagram.lines) {
        margin = std::max(margin, QFontMetricsF(font).horizontalAdvance(qt(line.name)) + 10);
    }
    const QRectF area = room.adjusted(58, diagram.cursor ? 50 : 34, -margin, diagram.xTicks.empty() ? -26 : -44);
    if (area.isEmpty()) {
        return;
    }
    const auto x = [&](double value) {
        return area.left() + area.width() * (value - diagram.left) / (diagram.right - diagram.left);
    };
    const auto y = [&](double value) { return area.bottom() - area.height() * std::min(1.0, value / diagram.top); };
    writeText(painter, {room.topLeft(), QSizeF(room.width(), 22)}, Qt::AlignLeft, qt(diagram.title), theme.text,
              theme.font(true, 2));
    writeText(painter, {area.left(), room.bottom() - 20, area.width(), 20}, Qt::AlignHCenter, qt(diagram.across),
              theme.faint, font);
    for (const auto& tick : diagram.yTicks) {
        painter.fillRect(QRectF(area.left(), std::round(y(tick.at)), area.width(), 1), theme.grid);
        writeText(painter, {room.left(), y(tick.at) - 9, 52, 18}, Qt::AlignRight, qt(tick.label), theme.faint,
                  theme.font());
    }
    for (const auto& tick : diagram.xTicks) {
        writeText(painter, {x(tick.at) - 40, area.bottom() + 4, 80, 18}, Qt::AlignHCenter, qt(tick.label), theme.faint,
                  theme.font());
    }
    if (const auto& cursor = diagram.cursor) {
        painter.fillRect(QRectF(x(cursor->at) - 1, area.top() - 4, 2, area.height() + 4), theme.faint);
        writeText(painter, {x(cursor->at) - 60, area.top() - 24, 120, 18}, Qt::AlignHCenter, qt(cursor->label),
                  theme.text, font);
    }
    for (const auto& bar : diagram.bars) {
        QColor fill = colourOf(bar.tone, theme);
        fill.setAlphaF(diagram.lines.empty() ? 0.75F : 0.35F);
        const QRectF box(QPointF(x(bar.from), y(bar.height)),
                         QPointF(std::min(x(bar.to), area.right()), area.bottom()));
        painter.fillRect(box, fill);
        const double width = QFontMetricsF(theme.font(true, 1)).horizontalAdvance(qt(bar.label)) + 6;
        const QRectF label(box.center().x() - width / 2, box.top() - 20, width, 18);
        if (!bar.label.empty()) {
            painter.fillRect(label, theme.background);
            writeText(painter, label, Qt::AlignHCenter, qt(bar.label), theme.text, theme.font(true, 1));
        }
    }
    std::vector<std::tuple<double, std::string, Scene::Tone>> names;
    for (const auto& guide : diagram.guides) {
        painter.setPen(QPen(colourOf(guide.tone, theme), 1.5, Qt::DashLine));
        painter.drawLine(QPointF(area.left(), y(guide.at)), QPointF(area.right(), y(guide.at)));
        names.emplace_back(y(guide.at), guide.label, guide.tone);
    }
    for (const auto& line : diagram.lines) {
        QPolygonF points;
        for (const auto& [across, up] : line.points) {
            points << QPointF(x(across), y(up));
        }
        painter.setPen(QPen(colourOf(line.tone, theme), 2.2));
        painter.drawPolyline(points);
        names.emplace_back(points.empty() ? area.bottom() : points.back().y(), line.name, line.tone);
    }
    std::ranges::sort(names);
    double free = area.top() - 9;
    for (const auto& [level, name, tone] : names) {
        const QRectF box(area.right() + 8, std::max(free, level - 9), margin - 8, 17);
        writeText(painter, box, Qt::AlignLeft, qt(name), colourOf(tone, theme), font);
        free = box.bottom();
    }
}

} // namespace ttlscope
