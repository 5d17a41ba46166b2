#pragma once

#include "ui/charts/picture.h"

#include <span>

namespace ttlscope {

/// What a key looks like inside the server.
enum class KeyState { Live, Dead, Removed, Unseen };

/// Where keys were drawn, each with its hash, so that one can be clicked.
using KeyPlaces = std::vector<std::pair<QRectF, std::uint64_t>>;

/// Small squares in rows, as many as fit.
class CellGrid {
public:
    /// Few keys get larger cells.
    CellGrid(const QRectF& room, std::size_t keys);

    [[nodiscard]] std::size_t capacity() const { return columns_ * rows_; }
    [[nodiscard]] std::size_t columns() const { return columns_; }
    [[nodiscard]] QRectF cell(std::size_t index) const;

    void draw(QPainter& painter, std::span<const KeyState> keys, const Theme& theme) const;
    /// For cells of any look. `paint` is called once for each kind that occurs.
    void draw(QPainter& painter, std::span<const std::size_t> kinds, const Theme& theme,
              const std::function<void(QPainter&, const QRectF&, std::size_t kind)>& paint) const;
    /// An outline around cells from `first` to before `end`, row by row.
    void frame(QPainter& painter, std::size_t first, std::size_t end, const Theme& theme) const;
    void drawCursor(QPainter& painter, std::size_t index, const Theme& theme) const;

private:
    QPointF origin_;
    double pitch_ = 0;
    std::size_t columns_ = 1;
    std::size_t rows_ = 1;
};

/// A key large enough to have its figure on it.
struct KeyTile {
    KeyState state = KeyState::Live;
    QString text{};
    std::uint64_t hash = 0;
};

/// Lays tiles out in rows. `turned` runs from 0 to 1 as they turn over, one after another. The last says how many more
/// there are, of `count`, if they do not fit.
void drawTiles(QPainter& painter, const QRectF& room, std::span<const KeyTile> tiles, std::size_t count, double turned,
               const Theme& theme, KeyPlaces& places);

/// Takes `height` off the top of `room`.
QRectF cutTop(QRectF& room, double height);
/// As many lines of `text` as fit. Returns the room that is left below them.
QRectF writeLines(QPainter& painter, QRectF room, const QString& text, const QColor& colour, const QFont& font);

/// A bar with a word at each end above it.
void drawGauge(QPainter& painter, const QRectF& room, const QString& name, const QString& figure, double share,
               const QColor& colour, const Theme& theme);

} // namespace ttlscope
