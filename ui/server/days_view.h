#pragma once

#include "ui/charts/days_plot.h"

#include <QPixmap>
#include <QWidget>

namespace ttlscope {

/// The chart of memory over the days, with its crosshair. The wheel zooms, a drag pans, and a double click undoes both.
class DaysView : public QWidget {
public:
    DaysView();

    /// The range stays as it is if the forecast is the same.
    void setPlot(DaysPlot plot);
    [[nodiscard]] const DaysPlot& plot() const { return plot_; }
    /// As DaysPlot::showAhead().
    void showAhead(double seconds);

protected:
    void paintEvent(QPaintEvent* event) override;
    void changeEvent(QEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* /*event*/) override { draggedFrom_.reset(); }
    void mouseDoubleClickEvent(QMouseEvent* /*event*/) override { showAhead(ahead_); }
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void leaveEvent(QEvent* event) override;

private:
    /// Widens the range by `factor` around a share of it, and then moves it by a share of its width.
    void shift(double factor, double around, double pan);

    DaysPlot plot_;
    double ahead_ = 0;
    QPixmap picture_; ///< So that the crosshair can move without the chart being drawn again. Null when it is stale.
    QRectF area_;
    std::optional<double> pointerX_;
    std::optional<double> draggedFrom_;
};

} // namespace ttlscope
