#include "ui/server/days_view.h"

#include "ui/charts/days_picture.h"

#include <QMouseEvent>
#include <QPainter>

namespace ttlscope {

DaysView::DaysView() {
    setObjectName("days");
    setAccessibleName("Memory over the days");
    setMouseTracking(true);
    setFocusPolicy(Qt::StrongFocus);
    setMinimumSize(300, 110);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
}

void DaysView::setPlot(DaysPlot plot) {
    const bool isSame = plot.forecast == plot_.forecast;
    const std::pair range(plot_.from, plot_.to);
    plot_ = std::move(plot);
    showAhead(ahead_);
    if (isSame) {
        std::tie(plot_.from, plot_.to) = range;
    }
}

void DaysView::showAhead(double seconds) {
    ahead_ = seconds;
    if (plot_.forecast) {
        plot_.showAhead(seconds);
    }
    picture_ = {};
    update();
}

void DaysView::shift(double factor, double around, double pan) {
    constexpr double kShortestRange = 60;
    const double earliest = plot_.past.empty() ? 0 : 1.05 * plot_.past.front().time;
    const double latest = inSeconds(Forecast::kHorizon);
    const double width = std::clamp(factor * (plot_.to - plot_.from), kShortestRange, latest - earliest);
    plot_.from = std::clamp(std::lerp(plot_.from, plot_.to, around) + (pan - around) * width, earliest,
                            std::max(earliest, latest - width));
    plot_.to = plot_.from + width;
    picture_ = {};
    update();
}

void DaysView::paintEvent(QPaintEvent* /*event*/) {
    if (!plot_.forecast) {
        return;
    }
    const Theme theme = Theme::current();
    if (const QSize pixels = size() * devicePixelRatioF(); picture_.size() != pixels) {
        picture_ = QPixmap(pixels);
        picture_.setDevicePixelRatio(devicePixelRatioF());
        picture_.fill(theme.background);
        QPainter painter(&picture_);
        area_ = paintDays(painter, rect(), plot_, theme);
    }
    QPainter painter(this);
    painter.drawPixmap(0, 0, picture_);
    if (pointerX_ && *pointerX_ >= area_.left() && *pointerX_ <= area_.right()) {
        paintDaysCrosshair(painter, area_, plot_, *pointerX_, theme);
    }
}

void DaysView::changeEvent(QEvent* event) {
    if (event->type() == QEvent::PaletteChange) {
        picture_ = {};
    }
}

void DaysView::mousePressEvent(QMouseEvent* event) {
    draggedFrom_ = event->button() == Qt::LeftButton ? std::optional(event->position().x()) : std::nullopt;
}

void DaysView::mouseMoveEvent(QMouseEvent* event) {
    const double x = event->position().x();
    if (draggedFrom_ && std::abs(x - *draggedFrom_) > 2 && area_.width() > 0) {
        shift(1, 0, (std::exchange(*draggedFrom_, x) - x) / area_.width());
    }
    pointerX_ = std::round(x);
    update();
}

void DaysView::wheelEvent(QWheelEvent* event) {
    constexpr double kNotch = 120;
    const QPoint turn = event->angleDelta();
    const bool pans = std::abs(turn.x()) > std::abs(turn.y());
    shift(pans ? 1 : std::pow(0.8, turn.y() / kNotch),
          std::clamp((event->position().x() - area_.left()) / std::max(area_.width(), 1.0), 0.0, 1.0),
          pans ? -0.1 * turn.x() / kNotch : 0);
}

void DaysView::keyPressEvent(QKeyEvent* event) {
    const int key = event->key();
    if (key == Qt::Key_Left || key == Qt::Key_Right) {
        shift(1, 0, key == Qt::Key_Left ? -0.2 : 0.2);
    } else if (key == Qt::Key_Up || key == Qt::Key_Down) {
        shift(key == Qt::Key_Up ? 0.8 : 1.25, 0.5, 0);
    } else {
        event->ignore();
    }
}

void DaysView::leaveEvent(QEvent* /*event*/) {
    pointerX_.reset();
    update();
}

} // namespace ttlscope
