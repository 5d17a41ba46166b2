#include "ui/charts/plot_painter.h"

#include "ui/charts/legend.h"
#include "ui/charts/marker_strip.h"

#include <QPainter>
#include <cmath>

namespace ttlscope {
namespace {

constexpr double kLeftMargin = 52;
constexpr double kHeader = 30;
constexpr double kAboveStrip = 11;
constexpr double kTimeAxis = 22;
constexpr int kMostColumns = 300;
/// Where samples lie further apart than this, each gets a dot: the line between them is no measurement.
constexpr double kPixelsForDots = 14;

double rightMargin(const Plot& plot) {
    const bool twoAxes = !plot.comparing && std::ranges::any_of(plot.charts, [](const ChartSpec* chart) {
        return !chart->isStrip() && chart->series.back().onRightAxis;
    });
    return twoAxes ? 46 : 6;
}

double stripHeight(const Plot& plot) { return plot.comparing ? 10.0 * static_cast<double>(plot.tracks.size()) : 18; }
double headerOf(const ChartSpec& chart, const Plot& plot) {
    return chart.isStrip() && !plot.comparing ? kAboveStrip : kHeader;
}

std::vector<Series> laneLegend(const Plot& plot, const Theme& theme) {
    return plot.comparing ? seriesOf(plot, chartsTable().front(), theme) : std::vector<Series>{};
}

/// A logarithmic axis has room for a guide at any height.
bool setsAxis(const ChartSpec& chart, const Series& series) {
    return series.style != SeriesSpec::Style::Guide || chart.unit == AxisUnit::LogSeconds;
}

/// A guide raises `most` only as far as twice the data, which would otherwise lie flat. Its higher parts are left out.
/// Returns the words for a guide that ends up there.
QString fitGuides(const ChartSpec& chart, const std::vector<Series>& series,
                  std::vector<std::vector<CurveSegment>>& curves, double& most) {
    const double reach = most > 0 ? 2 * most : HUGE_VAL;
    QString words;
    for (std::size_t i = 0; i < series.size(); ++i) {
        for (CurveSegment& stretch : setsAxis(chart, series[i]) ? std::span<CurveSegment>() : curves[i]) {
            const bool isAbove = stretch.high > reach;
            words = isAbove && &stretch == &curves[i].back()
                        ? series[i].label + " " + valueText(chart.unit, stretch.high) + ", above this chart"
                        : words;
            stretch.high = isAbove ? Sample::kNone : stretch.high;
            most = std::fmax(most, stretch.high);
        }
    }
    return words;
}

class PlotPainter {
public:
    PlotPainter(QPainter& painter, const Plot& plot, double width, const Theme& theme)
        : painter_(painter), plot_(plot), theme_(theme), small_(theme.font(false, -1)), metrics_(small_),
          markers_(plot, width, theme) {}

    PlotLayout paint(const QRectF& room, LineLayer& layer) {
        painter_.setRenderHint(QPainter::Antialiasing);
        const double left = room.left() + kLeftMargin;
        const double width = std::max(10.0, room.width() - kLeftMargin - rightMargin(plot_));
        const auto flexible =
            std::ranges::count_if(plot_.charts, [](const ChartSpec* chart) { return !chart->isStrip(); });
        const double height = std::floor(std::max(10.0, (room.height() - plotHeight(plot_, room.width(), 0, theme_)) /
                                                            std::max(1.0, static_cast<double>(flexible))));
        time_ = Axis::forTime(plot_.from, plot_.to, static_cast<int>(width / (plot_.to > 86'400 ? 110 : 70)));
        columns_ = std::clamp(static_cast<int>(width / 3), 1, kMostColumns);

        double top = room.top() + drawLaneLegend(&painter_, {room.left(), room.top() + 4}, room.width(),
                                                 laneLegend(plot_, theme_), plot_.hidden, theme_, &layout_.legend);
        markers_.drawNames(painter_, {room.left(), top}, layout_.markers);
        top += markers_.height();
        for (const ChartSpec* chart : plot_.charts) {
            const double lift = layout_.charts.empty() ? markers_.roomForNumbers() : 0;
            const QRectF area(left, top + lift + headerOf(*chart, plot_), width,
                              chart->isStrip() ? stripHeight(plot_) : height);
            drawChart(*chart, area, room.right(), lift);
            top = area.bottom();
        }
        layer.draw(painter_, room, lines_);
        drawNow();
        if (!layout_.charts.empty()) {
            markers_.drawNumbers(painter_, {layout_.charts.front().area, time_, {}}, layout_.markers);
        }
        drawTimeAxis({left, top, width, kTimeAxis}, room.right());
        return std::move(layout_);
    }

private:
    void write(const QRectF& box, int alignment, const QString& text, const QColor& colour) {
        writeText(painter_, box, alignment, text, colour, small_);
    }

    void rule(const QRectF& line, const QColor& colour) {
        painter_.fillRect(QRectF(std::round(line.left()), std::round(line.top()), std::max(1.0, line.width()),
                                 std::max(1.0, line.height())),
                          colour);
    }

    void drawChart(const ChartSpec& chart, const QRectF& area, double rightEdge, double lift) {
        const QString title = plot_.comparing ? chart.comparedTitle : chart.title;
        const bool inLine = chart.isStrip() && !plot_.comparing;
        QRectF header(QPointF(area.left() - kLeftMargin, inLine ? area.top() : area.top() - 23),
                      QPointF(rightEdge, inLine ? area.bottom() : area.top() - 6));
        header.translate(0, inLine ? 0 : -lift);
        writeText(painter_, header, Qt::AlignLeft, title, theme_.text, theme_.font(true, 1));
        header.setLeft(header.left() + QFontMetricsF(theme_.font(true, 1)).horizontalAdvance(title) + 12);
        layout_.charts.push_back({&chart, area, inLine ? QRectF() : header});
        std::vector<Series> series = seriesOf(plot_, chart, theme_);
        if (chart.isStrip()) {
            write(header, Qt::AlignRight, plot_.comparing ? "tall: fast cycles" : "", theme_.faint);
            drawStrips(series, area);
            return;
        }
        if (!plot_.comparing) {
            drawSeriesNames(painter_, header, series, plot_.hidden, theme_, layout_.legend);
        }
        std::erase_if(series, [&](const Series& one) { return plot_.hidden.contains(one.key); });
        drawSeries(chart, series, area);
    }

    void drawSeries(const ChartSpec& chart, const std::vector<Series>& series, const QRectF& area) {
        std::vector<std::vector<CurveSegment>> curves;
        const auto earlier = earlierCurves(series);
        std::array<double, 2> least{Sample::kNone, Sample::kNone};
        std::array<double, 2> most = least;
        for (const Series& one : series) {
            const std::size_t side = one.onRightAxis ? 1 : 0;
            for (const CurveSegment& stretch :
                 curves.emplace_back(one.history->read(one.curve, plot_.from, plot_.to, columns_))) {
                const double value = setsAxis(chart, one) ? stretch.high : Sample::kNone;
                least.at(side) = std::fmin(least.at(side), value);
                most.at(side) = std::fmax(most.at(side), value);
            }
            for (const CycleMark& cycle : singleCycles(one, plot_).value_or(std::vector<CycleMark>())) {
                least.at(side) = std::fmin(least.at(side), static_cast<double>(cycle.seconds));
            }
        }
        for (const auto& [one, curve] : earlier) {
            for (const CurveSegment& stretch : curve) {
                most[0] = std::fmax(most[0], stretch.high);
            }
        }
        const QString above = fitGuides(chart, series, curves, most[0]);
        const int steps =
            std::clamp(static_cast<int>(area.height() / (chart.unit == AxisUnit::LogSeconds ? 20 : 30)), 2, 6);
        const std::array frames{Frame{area, time_, Axis::forValues(chart.unit, least[0], most[0], steps)},
                                Frame{area, time_, Axis::forValues(chart.rightUnit, least[1], most[1], steps)}};
        drawFills(series, curves, frames[0]);
        drawTicks(frames, !std::isnan(most[0]), most[1] > 0);
        for (const auto& [one, curve] : earlier) {
            addLines(lines_, frames[0], one, curve);
        }
        // Where a band is empty, the line of the series below it shows.
        for (std::size_t i = series.size(); i-- > 0;) {
            if (!series[i].onRightAxis || most[1] > 0) {
                drawOne(series[i], curves[i], frames.at(series[i].onRightAxis ? 1 : 0));
            }
        }
        write({area.left(), area.top(), area.width(), 15}, Qt::AlignRight, above, theme_.faint);
        if (!plot_.notice.isEmpty() && layout_.charts.size() == 1) {
            writeText(painter_, area, Qt::AlignHCenter, plot_.notice, theme_.text, theme_.font(true, 1));
        } else if (std::isnan(most[0]) && !(most[1] > 0) && plot_.end() > 0) {
            write(area, Qt::AlignHCenter, "Nothing to show in this range", theme_.faint);
        }
    }

    /// The main lines of the course that the run took before, from where it parted from it.
    [[nodiscard]] std::vector<std::pair<Series, std::vector<CurveSegment>>>
    earlierCurves(std::vector<Series> series) const {
        using enum SeriesSpec::Style;
        std::vector<std::pair<Series, std::vector<CurveSegment>>> curves;
        for (Series& one : series) {
            if (plot_.earlier && !one.onRightAxis && (one.style == Line || one.style == Area || one.style == Band)) {
                std::vector<CurveSegment> curve = plot_.earlier->read(one.curve, plot_.from, plot_.to, columns_);
                std::erase_if(curve, [&](const CurveSegment& stretch) { return stretch.end < plot_.earlierFrom; });
                one.pen = QPen(theme_.thinned(one.pen.color(), 0.55), 1);
                curves.emplace_back(std::move(one), std::move(curve));
            }
        }
        return curves;
    }

    /// A band is filled down to zero, and those below it then cover all but the band.
    void drawFills(const std::vector<Series>& series, const std::vector<std::vector<CurveSegment>>& curves,
                   const Frame& frame) {
        for (std::size_t i = series.size(); i-- > 0;) {
            if (series[i].style == SeriesSpec::Style::Band) {
                fillArea(painter_, frame, curves[i], series[i].fill);
            }
        }
        for (std::size_t i = 0; i < series.size(); ++i) {
            if (series[i].style == SeriesSpec::Style::Area) {
                fillArea(painter_, frame, curves[i], series[i].fill);
            }
        }
    }

    void drawNow() {
        if (!plot_.now || *plot_.now > plot_.to) {
            return;
        }
        QColor veil = theme_.background;
        veil.setAlpha(160);
        for (const PlotLayout::Chart& chart : layout_.charts) {
            QRectF ahead = chart.area.adjusted(0, -3, 3, 2);
            ahead.setLeft(Frame{chart.area, time_, {}}.x(std::max(*plot_.now, plot_.from)));
            painter_.fillRect(ahead.toRect(), veil);
            if (*plot_.now >= plot_.from) {
                rule({ahead.left() - 1, ahead.top(), 2, ahead.height()}, theme_.text);
            }
        }
    }

    void drawTicks(const std::array<Frame, 2>& frames, bool left, bool right) {
        const QRectF& area = frames[0].area;
        QColor grid = theme_.faint;
        grid.setAlpha(40);
        for (const Axis::Tick& tick : frames[0].values.ticks) {
            const double y = frames[0].y(tick.value);
            rule({area.left(), y, area.width(), 0}, grid);
            write({area.left() - kLeftMargin - 8, y - 8, kLeftMargin + 2, 16}, Qt::AlignRight, left ? tick.label : "",
                  theme_.faint);
        }
        for (const Axis::Tick& tick : right ? frames[1].values.ticks : std::vector<Axis::Tick>{}) {
            write({area.right() + 6, frames[1].y(tick.value) - 8, 60, 16}, Qt::AlignLeft, tick.label, theme_.faint);
        }
        markers_.drawLines(painter_, frames[0]);
    }

    void drawOne(const Series& series, const std::vector<CurveSegment>& curve, const Frame& frame) {
        if (const auto cycles = singleCycles(series, plot_)) {
            drawCycles(painter_, frame, series, *cycles);
        } else if (series.isScattered()) {
            drawMarks(painter_, frame, series, curve);
        } else if (series.style == SeriesSpec::Style::Guide) {
            addLines(lines_, frame, series, curve);
        } else {
            addLines(lines_, frame, series, curve);
            if (curve.size() > 1 && frame.x(curve.back().end) - frame.x(curve.back().start) > kPixelsForDots &&
                series.style != SeriesSpec::Style::Band) {
                drawMarks(painter_, frame, series, curve);
            }
        }
    }

    void drawStrips(const std::vector<Series>& series, const QRectF& area) {
        const double height = area.height() / static_cast<double>(std::max<std::size_t>(1, series.size()));
        double top = area.top();
        for (const Series& one : series) {
            const Frame frame{{area.left(), top + 1, area.width(), height - 1}, time_, {}};
            if (plot_.comparing) {
                drawLaneSwatch(painter_, {area.left() - 44, top + 2, 36, height}, one.mark, theme_);
            }
            if (!plot_.hidden.contains(one.key)) {
                drawModeStrip(painter_, frame, one.history->read(&Sample::mode, plot_.from, plot_.to, columns_ * 2),
                              theme_, plot_.comparing ? one.pen.color() : QColor());
            }
            top += height;
        }
    }

    void drawTimeAxis(const QRectF& area, double rightEdge) {
        const Frame frame{area, time_, {}};
        for (const Axis::Tick& tick : time_.ticks) {
            const double width = metrics_.horizontalAdvance(tick.label);
            write(layout_.timeLabels.emplace_back(std::min(frame.x(tick.value) - width / 2, rightEdge - width),
                                                  area.top() + 5, width, 15),
                  Qt::AlignLeft, tick.label, theme_.faint);
        }
    }

    QPainter& painter_;
    const Plot& plot_;
    const Theme& theme_;
    QFont small_;
    QFontMetricsF metrics_;
    MarkerStrip markers_;
    Axis time_;
    int columns_ = 1;
    std::vector<Polyline> lines_;
    PlotLayout layout_;
};

} // namespace

std::pair<double, double> plotMargins(const Plot& plot) { return {kLeftMargin, rightMargin(plot)}; }

double plotHeight(const Plot& plot, double width, double chartHeight, const Theme& theme) {
    const MarkerStrip markers(plot, width, theme);
    double height = kTimeAxis + markers.height() + markers.roomForNumbers() +
                    drawLaneLegend(nullptr, {}, width, laneLegend(plot, theme), {}, theme, nullptr);
    for (const ChartSpec* chart : plot.charts) {
        height += headerOf(*chart, plot) + (chart->isStrip() ? stripHeight(plot) : chartHeight);
    }
    return height;
}

PlotLayout paintPlot(QPainter& painter, const QRectF& room, const Plot& plot, const Theme& theme, LineLayer& lines) {
    return PlotPainter(painter, plot, room.width(), theme).paint(room, lines);
}

} // namespace ttlscope
