#include "ui/charts/crosshair.h"

#include <QPainter>
#include <cmath>

namespace ttlscope {
namespace {

struct Reading {
    Series series;
    QString text;
};

/// `reach` is the time that the pointer covers: a mark is read if it is drawn that near.
double valueNear(const Series& series, const Plot& plot, double time) {
    const double reach = (plot.to - plot.from) / 400;
    const auto stretch = series.history->at(series.curve, time);
    double value = stretch ? stretch->high : Sample::kNone;
    for (const CurveSegment& near : series.isScattered()
                                        ? series.history->read(series.curve, time - reach, time + reach, 16)
                                        : std::vector<CurveSegment>{}) {
        value = std::abs(near.end - time) <= reach ? std::fmax(value, near.high) : value;
    }
    return value;
}

std::vector<Reading> readings(const Plot& plot, const ChartSpec& chart, double time, const Theme& theme) {
    std::vector<Reading> all;
    double below = 0;
    for (const Series& series : seriesOf(plot, chart, theme)) {
        const double drawn = valueNear(series, plot, time);
        const double value = drawn - (series.style == SeriesSpec::Style::Band ? below : 0);
        below = drawn;
        if (!std::isnan(value) && !plot.hidden.contains(series.key) && series.style != SeriesSpec::Style::Guide) {
            const QString text = chart.isStrip() ? modeName(static_cast<Mode>(value))
                                                 : valueText(series.onRightAxis ? chart.rightUnit : chart.unit, value);
            all.push_back({series, plot.comparing || chart.isStrip()
                                       ? text
                                       : QString(series.label).remove(" (right)") + " " + text});
        }
    }
    return all;
}

/// They take the place of the series' names, so they cover no curve.
void drawReadings(QPainter& painter, const std::vector<Reading>& all, QRectF room, bool ofLanes, const Theme& theme) {
    const QFont font = theme.font(true);
    const double gap = ofLanes ? 20 : 12;
    double needed = 0;
    for (const Reading& reading : all) {
        needed += QFontMetricsF(font).horizontalAdvance(reading.text) + gap;
    }
    room.setLeft(std::min(room.left(), room.right() - needed));
    painter.fillRect(room, theme.background);
    for (std::size_t i = all.size(); i-- > 0;) {
        writeText(painter, room, Qt::AlignRight, all[i].text, all[i].series.pen.color(), font);
        room.setRight(room.right() - QFontMetricsF(font).horizontalAdvance(all[i].text) - gap);
        if (ofLanes) {
            drawMark(painter, {room.right() + gap - 7, room.center().y()}, all[i].series.mark,
                     all[i].series.pen.color());
        }
    }
}

} // namespace

QStringList readingsAt(const Plot& plot, const ChartSpec& chart, double time) {
    QStringList texts;
    for (const Reading& reading : readings(plot, chart, time, Theme::light())) {
        texts << reading.text;
    }
    return texts;
}

double nearestSample(const Plot& plot, double time) {
    const auto stretch = plot.tracks.empty() ? std::nullopt : plot.tracks.front().history->at(&Sample::keys, time);
    return stretch && stretch->end >= plot.from && stretch->end <= plot.to ? stretch->end : time;
}

void drawCrosshair(QPainter& painter, const Plot& plot, const PlotLayout& layout, double pointerX, const Theme& theme) {
    const QRectF last = layout.charts.back().area;
    const double time =
        nearestSample(plot, plot.from + (plot.to - plot.from) * (pointerX - last.left()) / last.width());
    const double x = std::round(last.left() + last.width() * (time - plot.from) / (plot.to - plot.from));
    painter.setRenderHint(QPainter::Antialiasing);
    for (const PlotLayout::Chart& chart : layout.charts) {
        painter.fillRect(QRectF(x, chart.area.top(), 1, chart.area.height()), theme.text);
        if (const auto all = readings(plot, *chart.spec, time, theme); !all.empty() && !chart.beside.isNull()) {
            drawReadings(painter, all, chart.beside, plot.comparing, theme);
        }
    }
    const QString clock = clockText(time, plot.to - plot.from < 1000 ? 1 : 0);
    const double width = QFontMetricsF(theme.font()).horizontalAdvance(clock) + 12;
    const QRectF box(std::min(x - width / 2, last.right() + 6 - width), last.bottom() + 4, width, 17);
    for (const QRectF& label : layout.timeLabels) {
        if (label.intersects(box.adjusted(-4, 0, 4, 0))) {
            painter.fillRect(label.adjusted(-1, 0, 2, 1), theme.background);
        }
    }
    painter.setPen(Qt::NoPen);
    painter.setBrush(theme.text);
    painter.drawRoundedRect(box, 4, 4);
    writeText(painter, box, Qt::AlignHCenter, clock, theme.background, theme.font());
}

} // namespace ttlscope
