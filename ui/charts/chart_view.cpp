#include "ui/charts/chart_view.h"

#include "ui/charts/crosshair.h"
#include "ui/common/qt_text.h"

#include <QMouseEvent>
#include <QPainter>

#include <cmath>

namespace ttlscope {

ChartView::ChartView() {
    setObjectName("charts");
    setAccessibleName("Charts");
    setMouseTracking(true);
    setFocusPolicy(Qt::ClickFocus);
    setAttribute(Qt::WA_OpaquePaintEvent);
}

void ChartView::setPlot(Plot plot, std::optional<double> span) {
    plot.hidden = plot_.hidden;
    plot_ = std::move(plot);
    span_ = span;
    if (following()) {
        range_.follow(span);
    }
    refresh();
}

/// The charts stay still when the run is rewound, unless the moment would be out of sight.
double ChartView::followedEnd() const {
    const bool inSight = !plot_.now || !span_ || wholeRun_ || *plot_.now >= plot_.end() - *span_;
    return inSight ? plot_.end() : *plot_.now + *span_ / 2;
}

void ChartView::refresh() {
    std::tie(plot_.from, plot_.to) = range_.at(followedEnd());
    setMinimumHeight(static_cast<int>(plotHeight(plot_, width(), kLeastChartHeight, Theme::light())));
    stale_ = true;
    update();
}

void ChartView::rangeChanged() {
    refresh();
    Q_EMIT rangeChosen();
}

void ChartView::follow() {
    wholeRun_ = false;
    range_.follow(span_);
    rangeChanged();
}

void ChartView::showWholeRun() {
    wholeRun_ = true;
    range_.follow(std::nullopt);
    rangeChanged();
}

void ChartView::zoom(double factor, std::optional<double> around) {
    const double now = (plot_.now.value_or(plot_.end()) - plot_.from) / (plot_.to - plot_.from);
    range_.zoom(factor, around.value_or(now >= 0 && now <= 1 && !plot_.comparing ? now : 0.5),
                range_.following() ? followedEnd() : plot_.end());
    rangeChanged();
}

void ChartView::pan(double share) {
    range_.pan(share, range_.following() ? followedEnd() : plot_.end());
    rangeChanged();
}

void ChartView::paintEvent(QPaintEvent* /*event*/) {
    const Theme theme = Theme::current();
    QPainter painter(this);
    const double ratio = pixelsInAPoint(painter);
    if (const QSize pixels = size() * ratio; picture_.size() != pixels) {
        picture_ = QPixmap(pixels);
        picture_.setDevicePixelRatio(ratio);
        stale_ = true;
    }
    if (std::exchange(stale_, false)) {
        picture_.fill(theme.background);
        QPainter own(&picture_);
        layout_ = paintPlot(own, rect(), plot_, theme, lines_);
    }
    painter.drawPixmap(0, 0, picture_);
    // When there are more charts than fit, the time axis stays in view.
    const double axisHeight = layout_.charts.empty() ? 0 : height() - layout_.charts.back().area.bottom();
    if (const int bottom = parentWidget() != nullptr ? parentWidget()->height() - y() : height(); bottom < height()) {
        painter.drawPixmap(QPointF(0, bottom - axisHeight), picture_,
                           QRectF(0, (height() - axisHeight) * ratio, width() * ratio, axisHeight * ratio));
    }
    if (layout_.charts.empty()) {
        painter.setPen(theme.faint);
        painter.drawText(rect(), Qt::AlignCenter, "Choose charts in the View menu.");
    } else if (pointerX_ && *pointerX_ >= across().left() && *pointerX_ <= across().right()) {
        drawCrosshair(painter, plot_, layout_, *pointerX_, theme);
    }
}

void ChartView::resizeEvent(QResizeEvent* /*event*/) { refresh(); }

void ChartView::changeEvent(QEvent* event) {
    if (event->type() == QEvent::PaletteChange) {
        refresh();
    }
}

const PlotLayout::LegendEntry* ChartView::legendAt(QPointF point) const {
    const auto entry = std::ranges::find_if(layout_.legend, [&](const auto& one) { return one.area.contains(point); });
    return entry == layout_.legend.end() ? nullptr : &*entry;
}

const PlotLayout::MarkerPlace* ChartView::markerAt(QPointF point) const {
    const auto marker =
        std::ranges::find_if(layout_.markers, [&](const auto& one) { return one.area.contains(point); });
    return marker == layout_.markers.end() ? nullptr : &*marker;
}

void ChartView::mousePressEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton) {
        return;
    }
    if (const auto* entry = legendAt(event->position())) {
        if (!plot_.hidden.remove(entry->key)) {
            plot_.hidden.insert(entry->key);
        }
        refresh();
    } else if (const auto* marker = markerAt(event->position())) {
        Q_EMIT markerChosen(marker->at);
    } else {
        draggedFrom_ = event->position().x();
        panned_ = false;
    }
}

void ChartView::mouseMoveEvent(QMouseEvent* event) {
    const double x = event->position().x();
    if (draggedFrom_ && std::abs(x - *draggedFrom_) > (panned_ ? 0 : 4)) {
        panned_ = true;
        pan((std::exchange(*draggedFrom_, x) - x) / across().width());
    }
    const auto* marker = markerAt(event->position());
    const bool onLegend = legendAt(event->position()) != nullptr || marker != nullptr;
    setToolTip(marker == nullptr ? QString() : tip(marker->name + ", at " + clockText(inSeconds(marker->at), 1)));
    setCursor(draggedFrom_ && panned_ ? Qt::ClosedHandCursor : onLegend ? Qt::PointingHandCursor : Qt::ArrowCursor);
    pointerX_ = onLegend ? std::nullopt : std::optional(std::round(x));
    update();
}

void ChartView::mouseReleaseEvent(QMouseEvent* event) {
    const double share = (event->position().x() - across().left()) / across().width();
    if (std::exchange(draggedFrom_, std::nullopt) && !panned_ && share >= 0 && share <= 1) {
        Q_EMIT momentChosen(nearestSample(plot_, plot_.from + share * (plot_.to - plot_.from)));
    }
    unsetCursor();
}

void ChartView::mouseDoubleClickEvent(QMouseEvent* event) {
    if (legendAt(event->position()) != nullptr || markerAt(event->position()) != nullptr) {
        mousePressEvent(event);
    } else {
        Q_EMIT liveWanted();
    }
}

void ChartView::wheelEvent(QWheelEvent* event) {
    constexpr double kNotch = 120;
    const QPoint turn = event->angleDelta();
    if (event->position().x() < across().left()) {
        event->ignore(); // beside the charts, the wheel scrolls them
    } else if (std::abs(turn.x()) > std::abs(turn.y())) {
        pan(-0.1 * turn.x() / kNotch);
    } else {
        zoom(std::pow(0.8, turn.y() / kNotch),
             std::min(1.0, (event->position().x() - across().left()) / across().width()));
    }
}

void ChartView::leaveEvent(QEvent* /*event*/) {
    pointerX_.reset();
    update();
}

void ChartView::contextMenuEvent(QContextMenuEvent* event) {
    const auto chart =
        std::ranges::find_if(layout_.charts, [&](const auto& one) { return event->pos().y() <= one.area.bottom(); });
    Q_EMIT menuWanted(chart == layout_.charts.end() ? nullptr : chart->spec, event->globalPos());
}

} // namespace ttlscope
