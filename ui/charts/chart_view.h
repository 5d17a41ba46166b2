#pragma once

#include "ui/charts/plot_painter.h"
#include "ui/charts/time_range.h"

#include <QPixmap>
#include <QWidget>

namespace ttlscope {

/// The charts on screen, with their crosshair, zoom and legend.
class ChartView : public QWidget {
    Q_OBJECT

public:
    static constexpr double kLeastChartHeight = 40;

    ChartView();

    /// The view keeps its own range and hidden series. `span` is the width of the range while it follows.
    void setPlot(Plot plot, std::optional<double> span);
    /// What is on screen.
    [[nodiscard]] const Plot& plot() const { return plot_; }
    [[nodiscard]] const PlotLayout& plotLayout() const { return layout_; }
    [[nodiscard]] bool following() const { return range_.following() && !wholeRun_; }

    void follow();
    void showWholeRun();
    void showAllSeries() { plot_.hidden.clear(); }
    /// `around` is the place that stays still, from 0 to 1. Without it, that is the moment that the run is at.
    void zoom(double factor, std::optional<double> around = {});
    void pan(double share);

Q_SIGNALS:
    void rangeChosen();
    /// A click on a chart, at this time of the run.
    void momentChosen(double seconds);
    void markerChosen(ttlscope::Time at);
    /// A double click.
    void liveWanted();
    /// A right click, on `chart` or on none.
    void menuWanted(const ttlscope::ChartSpec* chart, QPoint onScreen);

protected:
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void moveEvent(QMoveEvent* /*event*/) override { update(); }
    void changeEvent(QEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void leaveEvent(QEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;

private:
    void refresh();
    void rangeChanged();
    [[nodiscard]] double followedEnd() const;
    [[nodiscard]] const PlotLayout::LegendEntry* legendAt(QPointF point) const;
    [[nodiscard]] const PlotLayout::MarkerPlace* markerAt(QPointF point) const;
    [[nodiscard]] QRectF across() const {
        return layout_.charts.empty() ? QRectF(rect()) : layout_.charts.front().area;
    }

    Plot plot_;
    std::optional<double> span_;
    bool wholeRun_ = false;
    TimeRange range_;
    LineLayer lines_;
    PlotLayout layout_;
    QPixmap picture_; ///< So that the crosshair can move without the charts being drawn again.
    bool stale_ = true;
    std::optional<double> pointerX_;
    std::optional<double> draggedFrom_;
    bool panned_ = false; ///< Since the button went down.
};

} // namespace ttlscope
