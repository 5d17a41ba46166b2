#include "ui/tabs/tradeoff_plot.h"

#include "ui/common/qt_text.h"

#include <QMouseEvent>
#include <QPainter>
#include <QToolTip>

#include <cmath>

namespace ttlscope {

TradeoffPlot::TradeoffPlot() {
    setObjectName("tradeoff");
    setMinimumSize(240, 90);
    setMouseTracking(true);
}

void TradeoffPlot::setTuning(std::shared_ptr<const Tuning> tuning) {
    tuning_ = std::move(tuning);
    points_.clear();
    for (std::size_t trial = 0; tuning_ && trial <= tuning_->trials.size(); ++trial) {
        const Summary summary = (trial < tuning_->trials.size() ? tuning_->trials[trial] : *tuning_->before).judged();
        const double residue =
            std::fmax(summary.meanResiduePercent, summary.meanFieldResiduePercent); // the limit is on both
        points_.emplace_back(std::fmax(summary.cpuPercent, 0), std::fmax(residue, 0));
    }
    setChosen(tuning_ ? tuning_->best : 0);
}

void TradeoffPlot::setChosen(std::size_t trial) {
    chosen_ = trial;
    update();
}

Frame TradeoffPlot::frame() const {
    double cpu = 0;
    double residue = 0;
    for (const QPointF& point : points_) {
        cpu = std::max(cpu, point.x());
        residue = std::max(residue, point.y());
    }
    const QRectF area = QRectF(rect()).adjusted(48, 26, -22, -36);
    return {area, Axis::forValues(AxisUnit::Percent, 0, cpu, static_cast<int>(area.width() / 70)),
            Axis::forValues(AxisUnit::Percent, 0, residue, std::clamp(static_cast<int>(area.height() / 22), 2, 6))};
}

QPointF TradeoffPlot::placeOf(std::size_t trial) const {
    const Frame axes = frame();
    return {axes.x(points_[trial].x()), axes.y(points_[trial].y())};
}

void TradeoffPlot::drawAxes(QPainter& painter, const Theme& theme) const {
    const Frame axes = frame();
    const QRectF& area = axes.area;
    drawGrid(painter, axes, "Cycle CPU. Click a point to apply it.", theme);
    painter.setPen(theme.text);
    painter.drawText(QRectF(6, 2, width() - 6, 18), Qt::AlignVCenter,
                     QString::fromUtf8("Mean dead share   ● meets the limits   × does not"));
    painter.setPen(QPen(theme.faint, 1, Qt::DashLine));
    if (const auto limit = tuning_->goal.limitOn(&Summary::meanResiduePercent); limit && *limit <= axes.values.high) {
        painter.drawLine(QLineF(area.left(), axes.y(*limit), area.right(), axes.y(*limit)));
    }
    if (const auto limit = tuning_->goal.limitOn(&Summary::cpuPercent); limit && *limit <= axes.time.high) {
        painter.drawLine(QLineF(axes.x(*limit), area.top(), axes.x(*limit), area.bottom()));
    }
}

void TradeoffPlot::paintEvent(QPaintEvent* /*event*/) {
    const Theme theme = Theme::current();
    QPainter painter(this);
    painter.fillRect(rect(), theme.background);
    painter.setFont(theme.font());
    if (!tuning_) {
        painter.setPen(theme.faint);
        painter.drawText(rect(), Qt::AlignCenter, "Each setting tried will be a point here.");
        return;
    }
    drawAxes(painter, theme);
    painter.setRenderHint(QPainter::Antialiasing);
    for (std::size_t trial = 0; trial < tuning_->trials.size(); ++trial) {
        const QPointF at = placeOf(trial);
        painter.setPen(QPen(theme[tuning_->trials[trial].meets ? Hue::Slow : Hue::Refused], 1.4));
        painter.setBrush(painter.pen().color());
        if (tuning_->trials[trial].meets) {
            painter.drawEllipse(at, 2.5, 2.5);
        } else {
            painter.drawLine(at + QPointF(-3, -3), at + QPointF(3, 3));
            painter.drawLine(at + QPointF(-3, 3), at + QPointF(3, -3));
        }
    }
    painter.setPen(QPen(theme.text, 1.6));
    painter.setBrush(Qt::NoBrush);
    painter.drawEllipse(placeOf(chosen_), 7, 7);
    const QPointF before = placeOf(tuning_->trials.size());
    painter.drawRect(QRectF(before - QPointF(4, 4), QSizeF(8, 8)));
    painter.drawText(before + QPointF(before.x() > width() - 70 ? -50 : 10, 4), "before");
}

std::optional<std::size_t> TradeoffPlot::trialAt(QPointF point) const {
    std::optional<std::size_t> nearest;
    double reach = 10;
    for (std::size_t trial = 0; tuning_ && trial < tuning_->trials.size(); ++trial) {
        if (const double distance = QLineF(point, placeOf(trial)).length(); distance < reach) {
            reach = distance;
            nearest = trial;
        }
    }
    return nearest;
}

void TradeoffPlot::mouseMoveEvent(QMouseEvent* event) {
    const auto trial = trialAt(event->position());
    setCursor(trial ? Qt::PointingHandCursor : Qt::ArrowCursor);
    const QString text =
        trial ? qt(tuning_->trials[*trial].lane.name) + "\n" + qt(mainFigures(tuning_->trials[*trial].judged())) : "";
    QToolTip::showText(event->globalPosition().toPoint(), text, this);
}

void TradeoffPlot::mousePressEvent(QMouseEvent* event) {
    if (const auto trial = trialAt(event->position()); trial && event->button() == Qt::LeftButton) {
        Q_EMIT picked(*trial);
    }
}

} // namespace ttlscope
