#include "ui/inside/key_cells.h"

#include "ui/common/widgets.h"

#include <QPaintEngine>
#include <QPainter>
#include <QPixmap>
#include <cmath>
#include <map>

namespace ttlscope {
namespace {

constexpr double kLeastPitch = 12;
constexpr double kMostPitch = 24;
constexpr std::size_t kMostInGrid = 1500;

QColor fillOf(KeyState state, const Theme& theme) {
    switch (state) {
    case KeyState::Live:
        return theme.tint(Hue::Live, 0.32);
    case KeyState::Dead:
        return theme[Hue::Dead];
    case KeyState::Removed:
        return theme.background;
    default:
        return theme.grid;
    }
}

void drawKey(QPainter& painter, const QRectF& box, KeyState state, const Theme& theme) {
    const double radius = std::min(5.0, box.height() / 4);
    painter.setPen(state == KeyState::Removed ? QPen(theme.tint(Hue::Dead, 0.6), 1) : QPen(Qt::NoPen));
    painter.setBrush(fillOf(state, theme));
    painter.drawRoundedRect(state == KeyState::Removed ? box.adjusted(0.5, 0.5, -0.5, -0.5) : box, radius, radius);
}

void drawTile(QPainter& painter, QRectF box, const KeyTile& tile, double turned, const Theme& theme) {
    constexpr double kLeastLabelled = 20;
    const double narrowing = box.width() * (1 - std::abs(2 * turned - 1)) / 2;
    box.adjust(narrowing, 0, -narrowing, 0);
    drawKey(painter, box, turned < 0.5 ? KeyState::Unseen : tile.state, theme);
    if (turned < 0.9) {
        return;
    }
    if (tile.state == KeyState::Dead && tile.text.isEmpty()) {
        const double arm = std::min(box.width(), box.height()) / 6;
        painter.setPen(QPen(theme.background, 1.8, Qt::SolidLine, Qt::RoundCap));
        painter.drawLine(box.center() + QPointF(-arm, -arm), box.center() + QPointF(arm, arm));
        painter.drawLine(box.center() + QPointF(-arm, arm), box.center() + QPointF(arm, -arm));
    } else if (const QFont font = theme.font(false, box.width() < 30 ? -3 : -1); box.width() >= kLeastLabelled) {
        writeText(painter, box.adjusted(-2, 0, 2, 0), Qt::AlignHCenter, tile.text,
                  tile.state == KeyState::Dead ? theme.background : theme.text, font);
    }
}

} // namespace

CellGrid::CellGrid(const QRectF& room, std::size_t keys) : origin_(room.topLeft() + QPointF(2, 2)) {
    const QSizeF size(std::max(room.width() - 2, kLeastPitch), std::max(room.height() - 2, kLeastPitch));
    const auto wanted = static_cast<double>(std::clamp<std::size_t>(keys, 1, kMostInGrid));
    const double even = std::sqrt(size.width() * size.height() / wanted);
    pitch_ = std::clamp(keys < kMostInGrid ? std::floor(even) - 1 : std::ceil(even), kLeastPitch, kMostPitch);
    columns_ = static_cast<std::size_t>(std::max(1.0, size.width() / pitch_));
    rows_ = static_cast<std::size_t>(std::max(1.0, size.height() / pitch_));
}

QRectF CellGrid::cell(std::size_t index) const {
    const std::size_t row = index / columns_;
    return {origin_ + pitch_ * QPointF(static_cast<double>(index % columns_), static_cast<double>(row)),
            QSizeF(pitch_ - 3, pitch_ - 3)};
}

void CellGrid::draw(QPainter& painter, std::span<const KeyState> keys, const Theme& theme) const {
    std::vector<std::size_t> kinds(keys.size());
    std::ranges::transform(keys, kinds.begin(), [](KeyState state) { return static_cast<std::size_t>(state); });
    draw(painter, kinds, theme, [&](QPainter& own, const QRectF& box, std::size_t kind) {
        drawKey(own, box, static_cast<KeyState>(kind), theme);
    });
}

/// A thousand antialiased squares would take several milliseconds, so each kind is drawn once and stamped.
void CellGrid::draw(QPainter& painter, std::span<const std::size_t> kinds, const Theme& theme,
                    const std::function<void(QPainter&, const QRectF&, std::size_t kind)>& paint) const {
    const double ratio = pixelsInAPoint(painter);
    std::map<std::size_t, QPixmap> stamps;
    for (std::size_t i = 0; i < std::min(kinds.size(), capacity()); ++i) {
        if (painter.paintEngine()->type() != QPaintEngine::Raster) {
            paint(painter, cell(i), kinds[i]);
            continue;
        }
        QPixmap& stamp = stamps[kinds[i]];
        if (stamp.isNull()) {
            stamp = QPixmap((cell(0).size() * ratio).toSize());
            stamp.setDevicePixelRatio(ratio);
            stamp.fill(theme.background);
            QPainter own(&stamp);
            own.setRenderHint(QPainter::Antialiasing);
            paint(own, {{}, cell(0).size()}, kinds[i]);
        }
        painter.drawPixmap(cell(i).topLeft(), stamp);
    }
}

void CellGrid::frame(QPainter& painter, std::size_t first, std::size_t end, const Theme& theme) const {
    painter.setPen(QPen(theme.text, 1.3));
    painter.setBrush(Qt::NoBrush);
    for (end = std::min(end, capacity()); first < end; first = (first / columns_ + 1) * columns_) {
        const std::size_t last = std::min(end, (first / columns_ + 1) * columns_) - 1;
        painter.drawRoundedRect(cell(first).united(cell(last)).adjusted(-1.5, -1.5, 1.5, 1.5), 3, 3);
    }
}

void CellGrid::drawCursor(QPainter& painter, std::size_t index, const Theme& theme) const {
    const QRectF box = cell(std::min(index, capacity() - 1));
    painter.setPen(Qt::NoPen);
    painter.setBrush(theme.text);
    painter.drawRoundedRect(QRectF(box.left() - 3, box.top() - 5, 3, box.height() + 10), 1.5, 1.5);
    painter.drawConvexPolygon(QPolygonF(
        {{box.left(), box.center().y() - 4}, {box.left() + 6, box.center().y()}, {box.left(), box.center().y() + 4}}));
}

void drawTiles(QPainter& painter, const QRectF& room, std::span<const KeyTile> tiles, std::size_t count, double turned,
               const Theme& theme, KeyPlaces& places) {
    constexpr double kLeastTile = 12;
    constexpr double kTallestTile = 36;
    constexpr std::size_t kUsualColumns = 10;
    // A bucket is finished whole, so a batch of 20 often has a key or two more.
    std::size_t columns =
        tiles.size() <= 2 * kUsualColumns + 6 ? std::max(kUsualColumns, (tiles.size() + 1) / 2) : kUsualColumns;
    const auto rowsFor = [&] { return (tiles.size() + columns - 1) / columns; };
    const auto heightOf = [&] { return std::min(kTallestTile, room.width() / static_cast<double>(columns)); };
    while (static_cast<double>(rowsFor()) * std::max(kLeastTile, heightOf() * 0.7) > room.height() &&
           room.width() / static_cast<double>(columns + 1) >= kLeastTile) {
        ++columns;
    }
    const auto rows =
        std::clamp<std::size_t>(rowsFor(), 1, static_cast<std::size_t>(std::max(1.0, room.height() / kLeastTile)));
    const QSizeF pitch((room.width() + 3) / static_cast<double>(columns),
                       std::min(heightOf(), (room.height() + 3) / static_cast<double>(rows)));
    const bool overflows = count > std::min(tiles.size(), rows * columns);
    const std::size_t shown = overflows ? std::min(tiles.size(), rows * columns - 4) : tiles.size();
    const auto boxOf = [&](std::size_t i) {
        const std::size_t row = i / columns;
        return QRectF(room.topLeft() + QPointF(pitch.width() * static_cast<double>(i % columns),
                                               pitch.height() * static_cast<double>(row)),
                      pitch - QSizeF(3, 3));
    };
    for (std::size_t i = 0; i < shown; ++i) {
        places.emplace_back(boxOf(i), tiles[i].hash);
        drawTile(painter, boxOf(i), tiles[i],
                 std::clamp(0.3 + 1.7 * turned - static_cast<double>(i) / static_cast<double>(shown), 0.0, 1.0), theme);
    }
    if (overflows) {
        const QRectF box = boxOf(shown);
        writeText(painter, {box.topLeft(), QPointF(room.right(), box.bottom())}, Qt::AlignLeft,
                  QString(" +%1").arg(count - shown), theme.faint, theme.font(false, -1));
    }
}

QRectF cutTop(QRectF& room, double height) {
    const QRectF part(room.topLeft(), QSizeF(room.width(), height));
    room.setTop(part.bottom());
    return part;
}

QRectF writeLines(QPainter& painter, QRectF room, const QString& text, const QColor& colour, const QFont& font) {
    constexpr double kLine = 17;
    for (const QString& line : fittedLines(text, font, room.width(), static_cast<int>(room.height() / kLine))) {
        writeText(painter, cutTop(room, kLine).adjusted(0, 0, 6, 0), Qt::AlignLeft, line, colour, font);
    }
    return room;
}

void drawGauge(QPainter& painter, const QRectF& room, const QString& name, const QString& figure, double share,
               const QColor& colour, const Theme& theme) {
    const QRectF words(room.topLeft(), QSizeF(room.width(), 16));
    writeText(painter, words.adjusted(0, 0, -QFontMetricsF(theme.font()).horizontalAdvance(figure) - 6, 0),
              Qt::AlignLeft, name, theme.faint, theme.font());
    writeText(painter, words, Qt::AlignRight, figure, theme.faint, theme.font());
    QRectF bar(room.left(), room.top() + 19, room.width(), 7);
    painter.setPen(Qt::NoPen);
    painter.setBrush(theme.grid);
    painter.drawRoundedRect(bar, 3.5, 3.5);
    bar.setWidth(bar.width() * std::clamp(share, 0.0, 1.0));
    painter.setBrush(colour);
    painter.drawRoundedRect(bar, 3.5, 3.5);
}

} // namespace ttlscope
