#pragma once

#include "ui/charts/plot_painter.h"
#include "ui/charts/shapes.h"

namespace ttlscope {

/// A plot's markers and events: a number on the charts for each, and above the charts, its name beside that number.
class MarkerStrip {
public:
    MarkerStrip(const Plot& plot, double width, const Theme& theme);

    /// Of the names.
    [[nodiscard]] double height() const { return height_; }
    /// Between the first chart and its title.
    [[nodiscard]] double roomForNumbers() const { return height_ > 0 ? 9 : 0; }
    void drawNames(QPainter& painter, QPointF corner, std::vector<PlotLayout::MarkerPlace>& places) const;
    void drawLines(QPainter& painter, const Frame& frame) const;
    /// Along the top of this chart.
    void drawNumbers(QPainter& painter, const Frame& frame, std::vector<PlotLayout::MarkerPlace>& places) const;

private:
    struct Item {
        std::size_t number;
        Time at;
        QString name;
        QColor colour;
        QRectF chip{}; ///< Null if the rows are full. The name is then in the number's tooltip.
    };

    /// Lays out the names from this one on, and returns their rows.
    int layOut(std::size_t first, double width);
    void drawNumber(QPainter& painter, QPointF centre, std::size_t item) const;

    const Theme& theme_;
    std::vector<Item> items_;
    double height_ = 0;
};

} // namespace ttlscope
