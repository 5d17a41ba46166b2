#include "ui/lessons/column_picture.h"

#include "ui/common/qt_text.h"
#include "ui/inside/key_cells.h"
#include "ui/lessons/diagram_picture.h"

#include <QPainter>
#include <cmath>
#include <numbers>

namespace ttlscope {
namespace {

using StructureItems = std::span<const Scene::Structure::Item>;

/// The span of a clock's face, and of a line of deadlines on each side of now.
constexpr double kSecondsInSight = 26;

void drawClocks(QPainter& painter, const QRectF& room, StructureItems items, const Theme& theme) {
    constexpr std::size_t kAcross = 5;
    const double pitch = std::min(room.width() / kAcross, room.height() / 2);
    for (std::size_t i = 0; i < std::min(items.size(), 2 * kAcross); ++i) {
        const QPointF centre(room.left() + room.width() / kAcross * (static_cast<double>(i % kAcross) + 0.5),
                             room.center().y() + (i < kAcross ? -pitch : pitch) / 2);
        const double angle = -2 * std::numbers::pi * items[i].secondsLeft / kSecondsInSight;
        painter.setPen(QPen(theme[Hue::Live], 1.3));
        painter.setBrush(theme.background);
        painter.drawEllipse(centre, pitch / 2 - 2, pitch / 2 - 2);
        painter.drawLine(centre, centre + (pitch / 2 - 4) * QPointF(std::sin(angle), -std::cos(angle)));
    }
}

/// The framed keys come first. Those without a tone have just been deleted.
void drawTableSlots(QPainter& painter, const QRectF& room, StructureItems items, const Theme& theme) {
    constexpr std::size_t kSlots = 12;
    const QSizeF pitch(room.width() / kSlots, std::min(room.height() - 10, 30.0));
    QRectF frame;
    for (std::size_t i = 0; i < std::min(items.size(), kSlots); ++i) {
        using enum Scene::Key::State;
        const QRectF box(room.left() + pitch.width() * static_cast<double>(i) + 1,
                         room.center().y() - pitch.height() / 2, pitch.width() - 2, pitch.height());
        drawLessonKey(painter, box,
                      {.state = items[i].tone == Scene::Tone::Live   ? Live
                                : items[i].tone == Scene::Tone::Dead ? Dead
                                                                     : Gone},
                      theme);
        frame = items[i].framed ? frame.united(box) : frame;
    }
    if (!frame.isNull()) {
        painter.setPen(QPen(theme.text, 1.5));
        painter.setBrush(Qt::NoBrush);
        painter.drawRoundedRect(frame.adjusted(-1, -3, 1, 3), 4, 4);
    }
}

void drawDeadlines(QPainter& painter, const QRectF& room, StructureItems items, const Theme& theme) {
    const double base = room.center().y() + 3;
    const double now = room.left() + 0.35 * room.width();
    painter.fillRect(QRectF(room.left(), base, room.width(), 1), theme.faint);
    for (const Scene::Structure::Item& item : items) {
        const double x =
            std::clamp(now + 0.65 * room.width() * item.secondsLeft / kSecondsInSight, room.left(), room.right() - 2);
        painter.fillRect(QRectF(x - 1, base - 17, 2.5, 16), colourOf(item.tone, theme));
    }
    painter.fillRect(QRectF(now - 0.75, base - 23, 1.5, 28), theme.text);
    writeText(painter, {now - 20, base + 5, 40, 13}, Qt::AlignHCenter, "now", theme.text, theme.font(true, -2));
}

void drawOwnStructure(QPainter& painter, QRectF room, const Scene::Structure& structure, const Theme& theme) {
    using enum Scene::Structure::Shape;
    painter.setPen(Qt::NoPen);
    painter.setBrush(theme.page);
    painter.drawRoundedRect(room, 6, 6);
    room.adjust(6, 3, -6, -3);
    writeText(painter, cutTop(room, 17), Qt::AlignLeft, qt(structure.caption), theme.faint, theme.font(false, -1));
    const QRectF area = cutTop(room, room.height() - 16);
    writeText(painter, room, Qt::AlignHCenter, qt(structure.remark), theme.text, theme.font(true, -1));
    if (structure.shape == Clocks) {
        drawClocks(painter, area, structure.items, theme);
    } else if (structure.shape == Table) {
        drawTableSlots(painter, area, structure.items, theme);
    } else if (structure.shape == Deadlines) {
        drawDeadlines(painter, area, structure.items, theme);
    } else {
        QRectF lines = area;
        for (const Scene::Structure::Item& read : structure.items) {
            writeText(painter, cutTop(lines, std::min(24.0, (area.height() + 16) / 3)), Qt::AlignLeft, qt(read.text),
                      colourOf(read.tone, theme), theme.font(false, -1));
        }
    }
}

void drawColumn(QPainter& painter, QRectF room, const Scene::Column& column, const Theme& theme) {
    constexpr double kGaugeHeight = 31;
    constexpr double kLeastStructure = 84;
    const bool hasStructure = column.structure.shape != Scene::Structure::Shape::None;
    const int larger = room.width() > 220 ? 2 : 0;
    painter.setPen(theme.grid);
    painter.setBrush(Qt::NoBrush);
    painter.drawRoundedRect(room.adjusted(0.5, 0.5, -0.5, -0.5), 8, 8);
    room.adjust(7, 5, -7, -3);
    writeText(painter, cutTop(room, 19), Qt::AlignLeft, qt(column.title), theme.text, theme.font(true, 1 + larger));
    writeText(painter, cutTop(room, 19), Qt::AlignLeft, qt(column.subtitle), theme.faint,
              theme.font(false, larger - 1));
    const double footer = hasStructure ? 52 : 35;
    const double left = room.height() - footer - kGaugeHeight * static_cast<double>(column.gauges.size());
    const std::size_t across = hasStructure ? 6 : 3;
    const double rows = std::ceil(static_cast<double>(column.keys.size()) / static_cast<double>(across));
    const double width = (room.width() + 3) / static_cast<double>(across);
    const double height = std::clamp((left - (hasStructure ? kLeastStructure + 6 : 2)) / std::max(rows, 1.0), 10.0,
                                     std::max(10.0, width));
    for (std::size_t i = 0; i < column.keys.size(); ++i) {
        const std::size_t row = i / across;
        drawLessonKey(painter,
                      {room.left() + width * static_cast<double>(i % across),
                       room.top() + height * static_cast<double>(row), width - 3, height - 3},
                      column.keys[i], theme);
    }
    cutTop(room, rows * height + 2);
    if (const double structure = std::min(170.0, left - rows * height - 2);
        hasStructure && structure > kLeastStructure - 20) {
        drawOwnStructure(painter, cutTop(room, structure).adjusted(0, 0, 0, -4), column.structure, theme);
    }
    for (const auto& [reading, share] : column.gauges) {
        drawGauge(painter, cutTop(room, kGaugeHeight), qt(reading.caption), qt(reading.figure), share,
                  colourOf(reading.tone, theme), theme);
    }
    writeLines(painter, room, qt(column.footer), colourOf(column.footerTone, theme),
               theme.font(!hasStructure, larger / 2));
}

QColor fillOf(const Scene::Key& key, const Theme& theme) {
    using enum Scene::Key::State;
    return key.family            ? theme.family(*key.family)
           : key.state == Live   ? theme.tint(Hue::Live, 0.3)
           : key.state == Dead   ? theme[Hue::Dead]
           : key.state == Stale  ? theme.tint(Hue::Refused, 0.3)
           : key.state == Spared ? theme.tint(Hue::Grey, 0.2)
                                 : theme.background;
}

} // namespace

void drawLessonKey(QPainter& painter, const QRectF& box, const Scene::Key& key, const Theme& theme) {
    using enum Scene::Key::State;
    const QColor ink = key.family          ? Theme::light().text
                       : key.state == Dead ? theme.background
                       : key.state == Gone ? theme.faint
                                           : theme.text;
    painter.setBrush(fillOf(key, theme));
    painter.setPen(key.framed          ? QPen(theme.text, box.width() < 66 ? 2 : 3)
                   : key.state == Gone ? QPen(theme.tint(Hue::Grey, 0.6), 1, Qt::DashLine)
                                       : QPen(Qt::NoPen));
    const double radius = std::min(7.0, box.height() / 5);
    painter.drawRoundedRect(box, radius, radius);
    if (key.name.empty()) {
        writeText(painter, box.adjusted(-2, 0, 2, 0), Qt::AlignHCenter, qt(key.note), ink,
                  theme.font(false, box.width() < 30 ? -2 : 1));
        return;
    }
    const int larger =
        std::clamp(static_cast<int>(std::min(box.width() / 11, box.height() / 7)) - 7, box.width() < 50 ? -3 : -1, 4);
    const double line = theme.textPixels + larger + 3;
    const bool remarks = !key.remark.empty() && box.height() >= 3 * line;
    QRectF words = box.adjusted(0, (box.height() - (remarks ? 3 : 2) * line) / 2, 0, 0);
    writeText(painter, cutTop(words, line), Qt::AlignHCenter, qt(key.name), ink, theme.font(true, larger));
    writeText(painter, cutTop(words, line), Qt::AlignHCenter, qt(key.note), ink, theme.font(false, larger));
    if (remarks) {
        writeText(painter, cutTop(words, line), Qt::AlignHCenter, qt(key.remark), ink, theme.font(true, larger - 1));
    }
}

void drawColumns(QPainter& painter, const QRectF& room, std::span<const Scene::Column> columns, const Theme& theme) {
    constexpr std::size_t kMostInARow = 5;
    constexpr double kGap = 6;
    const std::size_t across = columns.size() > kMostInARow ? (columns.size() + 1) / 2 : columns.size();
    for (std::size_t i = 0; i < columns.size(); ++i) {
        const QSizeF pitch((room.width() + kGap) / static_cast<double>(across),
                           (room.height() + kGap) / (across < columns.size() ? 2 : 1));
        const QPointF corner(pitch.width() * static_cast<double>(i % across), i < across ? 0 : pitch.height());
        drawColumn(painter, {room.topLeft() + corner, pitch - QSizeF(kGap, kGap)}, columns[i], theme);
    }
}

} // namespace ttlscope
