#include "ui/charts/days_picture.h"

#include "ui/charts/axis.h"
#include "ui/common/qt_text.h"

#include <QDateTime>
#include <QLocale>
#include <QPainter>
#include <QTimeZone>

#include <ranges>

namespace ttlscope {
namespace {

constexpr double kDaysLine = 15;

constexpr std::size_t kLaneOfTheChange = 1;

class DaysPainter {
public:
    DaysPainter(QPainter& painter, const QRectF& room, const DaysPlot& plot, const Theme& theme)
        : painter_(painter), room_(room), plot_(plot), theme_(theme), small_(theme.font(false, -1)) {
        double labels = plot.changed ? QFontMetricsF(theme.font(true, -1)).horizontalAdvance(plot.changeName) : 0;
        for (const DaysPlot::Layer& layer : plot.layers) {
            labels = std::max(labels, QFontMetricsF(theme.font(true, -1)).horizontalAdvance(layer.name));
        }
        area_ = room.adjusted(50, kDaysLine + 3, -std::min(labels, room.width() / 4) - 10, -kDaysLine - 5);
        const double first = std::max(0.0, plot.from);
        const int steps = plot.to > 0 ? std::max(2, static_cast<int>((area_.right() - xOf(first)) / 2)) : -1;
        double most = 0;
        for (int step = 0; step <= steps; ++step) {
            times_.push_back(std::lerp(first, plot.to, static_cast<double>(step) / steps));
            most = std::max({most, stacks_.emplace_back(plot.stackAt(times_.back())).back(),
                             plot.ranged().rangeAt(times_.back()).highBytes,
                             plot.forecast->rangeAt(times_.back()).highBytes});
        }
        for (const MetricHistory::Point& point : plot.past) {
            most = point.time >= plot.from && point.time <= plot.to ? std::max(most, point.value) : most;
        }
        // A limit that is far off would flatten all else.
        most = plot.forecast->limit < 3 * most ? std::max(most, plot.forecast->limit) : most;
        bytes_ = Axis::forValues(AxisUnit::Bytes, 0, 1.02 * most, static_cast<int>(area_.height() / 36));
    }

    QRectF paint() {
        paintAxes();
        painter_.setRenderHint(QPainter::Antialiasing);
        paintPast();
        if (!times_.empty()) {
            paintLayers();
            paintRange(*plot_.forecast, theme_.text);
            if (plot_.changed) {
                paintRange(*plot_.changed, changeColour());
            }
            paintChange();
            paintNames();
        }
        paintLimit(*plot_.forecast, "maxmemory");
        if (plot_.changed && plot_.changed->limit != plot_.forecast->limit) {
            paintLimit(*plot_.changed, "your maxmemory");
        }
        paintNow();
        return area_;
    }

private:
    [[nodiscard]] double xOf(double time) const {
        return area_.left() + area_.width() * (time - plot_.from) / (plot_.to - plot_.from);
    }
    [[nodiscard]] double yOf(double bytes) const { return area_.bottom() - area_.height() * bytes_.share(bytes); }
    [[nodiscard]] QColor changeColour() const { return theme_.lanePen(kLaneOfTheChange).color(); }

    void paintAxes() {
        for (const Axis::Tick& tick : bytes_.ticks) {
            painter_.fillRect(QRectF(area_.left(), std::round(yOf(tick.value)), area_.width(), 1), theme_.grid);
            writeText(painter_, {room_.left(), yOf(tick.value) - 8, 44, 16}, Qt::AlignRight, tick.label, theme_.faint,
                      small_);
        }
        const double start = inSeconds(plot_.forecast->start.value_or(0s));
        for (const Axis::Tick& tick :
             Axis::forTime(start + plot_.from, start + plot_.to, static_cast<int>(area_.width() / 62)).ticks) {
            const auto date = QDateTime::fromSecsSinceEpoch(std::llround(tick.value), QTimeZone::utc());
            const bool isMidnight = date.time() == QTime(0, 0);
            const char* format = isMidnight ? "ddd d" : date.time().second() == 0 ? "HH:mm" : "HH:mm:ss";
            const double x = std::round(xOf(tick.value - start));
            painter_.fillRect(QRectF(x, area_.bottom(), 1, 4), theme_.faint);
            writeText(painter_, {x - 40, area_.bottom() + 4, 80, kDaysLine}, Qt::AlignHCenter,
                      plot_.forecast->start ? QLocale::c().toString(date, format) : tick.label,
                      isMidnight ? theme_.text : theme_.faint, small_);
        }
        if (plot_.forecast->start) {
            writeText(painter_, {area_.right(), area_.bottom() + 4, room_.right() - area_.right(), kDaysLine},
                      Qt::AlignRight, "UTC", theme_.faint, small_);
        }
    }

    /// Fills are not antialiased, which would cost most of a frame. Their edges are drawn over.
    void fillUnder(QPolygonF edge, const QColor& fill, const QPen& pen) {
        const qsizetype points = edge.size();
        edge << QPointF(edge.back().x(), area_.bottom()) << QPointF(edge.front().x(), area_.bottom());
        painter_.setRenderHint(QPainter::Antialiasing, false);
        painter_.setPen(Qt::NoPen);
        painter_.setBrush(fill);
        painter_.drawPolygon(edge);
        painter_.setRenderHint(QPainter::Antialiasing);
        painter_.setPen(pen);
        painter_.drawPolyline(edge.constData(), static_cast<int>(points));
    }

    void paintPast() {
        QPolygonF run;
        const double end = std::min(0.0, plot_.to);
        const int steps = static_cast<int>((xOf(end) - area_.left()) / 2);
        for (int step = 0; steps > 0 && step <= steps + 1; ++step) {
            const double time = std::lerp(plot_.from, end, static_cast<double>(step) / steps);
            if (const double bytes = plot_.pastAt(time); !std::isnan(bytes) && step <= steps) {
                run << QPointF(xOf(time), yOf(bytes));
            } else if (!run.empty()) {
                fillUnder(std::exchange(run, {}), theme_.tint(Hue::Grey, 0.11), QPen(theme_.text, 1.6));
            }
        }
        painter_.setPen(Qt::NoPen);
        painter_.setBrush(theme_.text);
        for (const MetricHistory::Point& point : plot_.past) {
            if (!plot_.pastIsContinuous && point.time >= plot_.from && point.time <= plot_.to) {
                painter_.drawEllipse(QPointF(xOf(point.time), yOf(point.value)), 4, 4);
            }
        }
        if (const QPointF began(xOf(plot_.growthBegan), yOf(plot_.pastAt(plot_.growthBegan)));
            began.x() > area_.left() && began.x() < area_.right() && began.y() > 0) {
            painter_.setBrush(theme_[Hue::Warning]);
            painter_.drawEllipse(began, 4, 4);
            writeText(painter_,
                      {std::min(began.x() - 45, xOf(0) - 92),
                       std::min(began.y(), yOf(plot_.pastAt(plot_.growthBegan / 2))) - kDaysLine - 10, 90, kDaysLine},
                      Qt::AlignHCenter, "growth began", theme_.text, small_);
        }
        if (xOf(end) - area_.left() > 90 &&
            !(yOf(plot_.pastAt(std::midpoint(plot_.from, end))) > area_.bottom() - 32)) {
            writeText(painter_, {area_.left(), area_.bottom() - 20, xOf(end) - area_.left(), kDaysLine},
                      Qt::AlignHCenter,
                      plot_.pastIsContinuous ? "measured"
                      : plot_.past.empty()   ? ""
                                             : "measured by snapshots",
                      theme_.faint, small_);
        }
    }

    void paintLayers() {
        for (std::size_t layer = plot_.layers.size(); layer-- > 0;) {
            QPolygonF edge;
            for (std::size_t i = 0; i < times_.size(); ++i) {
                edge << QPointF(xOf(times_[i]), yOf(stacks_[i][layer]));
            }
            const DaysPlot::Layer& look = plot_.layers[layer];
            const QColor fill = theme_.tint(look.hue, look.strength);
            fillUnder(edge, fill, QPen(layer + 1 == plot_.layers.size() ? fill : theme_.background, 1));
        }
    }

    void paintRange(const Forecast& forecast, QColor colour) {
        if (!forecast.hasRange()) {
            return;
        }
        QPolygonF high;
        QPolygonF low;
        for (const double time : times_) {
            const Forecast::Hour range = forecast.rangeAt(time);
            high << QPointF(xOf(time), yOf(range.highBytes));
            low.prepend({xOf(time), yOf(range.lowBytes)});
        }
        colour.setAlphaF(0.13F);
        painter_.setRenderHint(QPainter::Antialiasing, false);
        painter_.setPen(Qt::NoPen);
        painter_.setBrush(colour);
        painter_.drawPolygon(high + low);
        painter_.setRenderHint(QPainter::Antialiasing);
        colour.setAlphaF(0.4F);
        painter_.setPen(QPen(colour, 1));
        painter_.drawPolyline(high);
        painter_.drawPolyline(low);
    }

    void paintChange() {
        QPolygonF line;
        for (const double time : plot_.changed ? times_ : std::vector<double>()) {
            line << QPointF(xOf(time), yOf(plot_.changed->usedAt(time)));
        }
        painter_.setPen(QPen(theme_.background, 4, Qt::SolidLine, Qt::FlatCap, Qt::BevelJoin));
        painter_.drawPolyline(line);
        painter_.setPen(QPen(changeColour(), 2, Qt::DashLine, Qt::FlatCap, Qt::BevelJoin));
        painter_.drawPolyline(line);
    }

    /// Each stands beside its layer's end, and they push each other apart.
    void paintNames() {
        struct Name {
            double y;
            QString text;
            QColor colour;
            bool isBold;
        };
        std::vector<Name> names;
        const std::vector<double>& tops = stacks_.back();
        for (std::size_t i = 0; i < tops.size(); ++i) {
            const bool isChosen = plot_.layers[i].name == plot_.chosen;
            names.push_back({yOf((tops[i] + (i > 0 ? tops[i - 1] : 0)) / 2), plot_.layers[i].name,
                             isChosen ? theme_.text : theme_.faint, isChosen});
        }
        if (plot_.changed) {
            names.push_back({yOf(plot_.changed->usedAt(plot_.to)), plot_.changeName, changeColour(), true});
        }
        std::ranges::stable_sort(names, std::greater(), &Name::y);
        const double apart = std::min(kDaysLine - 1, (area_.height() + 10) / static_cast<double>(names.size()));
        double lowest = area_.bottom() - 5;
        for (Name& name : names) {
            lowest = (name.y = std::min(name.y, lowest)) - apart;
        }
        double highest = room_.top() + 8;
        for (Name& name : std::views::reverse(names)) {
            highest = (name.y = std::max(name.y, highest)) + apart;
            writeText(painter_, {area_.right() + 7, name.y - 8, room_.right() - area_.right() - 7, 16}, Qt::AlignLeft,
                      name.text, name.colour, theme_.font(name.isBold, -1));
        }
    }

    void paintLimit(const Forecast& forecast, const QString& name) {
        const bool isOwn = &forecast == plot_.forecast.get();
        const QColor colour = isOwn ? theme_[Hue::Refused] : changeColour();
        const double y = std::round(yOf(forecast.limit)) + 0.5;
        const QString label = name + " " + valueText(AxisUnit::Bytes, forecast.limit);
        if (!(y >= area_.top() - 1)) {
            writeText(painter_, {area_.left(), room_.top(), area_.width(), kDaysLine}, Qt::AlignRight,
                      isOwn && forecast.limit > 0 ? label + " is far above" : "", theme_.faint, small_);
            return;
        }
        painter_.setPen(QPen(colour, 1, Qt::DashLine));
        painter_.drawLine(QPointF(area_.left(), y), QPointF(area_.right(), y));
        QRectF full;
        if (forecast.fullAt > 1 && forecast.fullAt >= plot_.from && forecast.fullAt <= plot_.to) {
            const double start = inSeconds(forecast.start.value_or(0s));
            const bool hasRange =
                forecast.fullEarliest >= 0 &&
                std::fmin(forecast.fullLatest, HUGE_VAL) - forecast.fullEarliest > (plot_.to - plot_.from) / 50;
            if (hasRange) {
                painter_.setPen(QPen(theme_.thinned(colour, 0.6), 4, Qt::SolidLine, Qt::RoundCap));
                painter_.drawLine(QPointF(xOf(std::max(forecast.fullEarliest, plot_.from)), y),
                                  QPointF(xOf(std::fmin(forecast.fullLatest, plot_.to)), y));
            }
            const auto day = [&](double time) {
                return QLocale::c().toString(
                    QDateTime::fromSecsSinceEpoch(std::llround(start + time), QTimeZone::utc()), "ddd d");
            };
            QString text =
                hasRange && forecast.start && forecast.fullLatest - forecast.fullEarliest > inSeconds(kDay)
                    ? "full, " + day(forecast.fullEarliest) + " to " + day(forecast.fullLatest)
                : forecast.start
                    ? "full, " + plot_.timeText(inSeconds(roundedMoment(start + forecast.fullAt, start)) - start)
                    : "full after " + qt(roundedWait(forecast.fullAt));
            text.prepend(isOwn && plot_.changed ? "unchanged: " : "");
            full = {0, y - kDaysLine - 5, QFontMetricsF(theme_.font(true, -1)).horizontalAdvance(text) + 2, kDaysLine};
            full.moveLeft(std::max(xOf(std::max(0.0, plot_.from)) + 30,
                                   std::min(xOf(forecast.fullAt) - full.width() / 2, area_.right() - full.width())));
            painter_.setPen(QPen(theme_.background, 1.5));
            painter_.setBrush(colour);
            painter_.drawEllipse(QPointF(xOf(forecast.fullAt), y), 5, 5);
            painter_.fillRect(full, theme_.background);
            writeText(painter_, full, Qt::AlignLeft, text, colour, theme_.font(true, -1));
        }
        QRectF box(area_.left() + 4, y - kDaysLine - 1, QFontMetricsF(small_).horizontalAdvance(label) + 2, kDaysLine);
        if (!isOwn || box.intersects(full) || box.right() > xOf(0) - 28) {
            box.moveRight(area_.right());
        }
        writeText(painter_, box, Qt::AlignLeft, box.intersects(full) ? "" : label, colour, small_);
    }

    void paintNow() {
        if (plot_.from <= 0 && plot_.to >= 0) {
            painter_.fillRect(QRectF(std::round(xOf(0)), area_.top() - 2, 1, area_.height() + 2), theme_.text);
            writeText(painter_, {std::max(xOf(0) - 30, area_.left() - 4), room_.top(), 60, kDaysLine}, Qt::AlignHCenter,
                      plot_.forecast->start ? "recorded" : "start", theme_.text, theme_.font(true, -1));
        }
    }

    QPainter& painter_;
    QRectF room_;
    const DaysPlot& plot_;
    const Theme& theme_;
    QFont small_;
    QRectF area_;
    Axis bytes_;
    std::vector<double> times_;
    std::vector<std::vector<double>> stacks_;
};

} // namespace

QRectF paintDays(QPainter& painter, const QRectF& room, const DaysPlot& plot, const Theme& theme) {
    painter.save();
    const QRectF area = DaysPainter(painter, room, plot, theme).paint();
    painter.restore();
    return area;
}

void paintDaysCrosshair(QPainter& painter, const QRectF& area, const DaysPlot& plot, double x, const Theme& theme) {
    constexpr double kRoomOfAValue = 60;
    const double time = std::lerp(plot.from, plot.to, (x - area.left()) / area.width());
    const std::vector<double> tops = time >= 0 ? plot.stackAt(time) : std::vector<double>();
    std::vector<std::pair<QString, double>> rows{
        {plot.timeText(time) + (time >= 0 ? ", forecast" : ", measured"), time >= 0 ? tops.back() : plot.pastAt(time)}};
    if (plot.changed && time >= 0) {
        rows.emplace_back(plot.changeName, plot.changed->usedAt(time));
    }
    if (plot.ranged().hasRange() && time >= 0) {
        rows.emplace_back("top of the range", plot.ranged().rangeAt(time).highBytes);
        rows.emplace_back("bottom of the range", plot.ranged().rangeAt(time).lowBytes);
    }
    for (std::size_t i = tops.size(); i-- > 0;) {
        rows.emplace_back(plot.layers[i].name, tops[i] - (i > 0 ? tops[i - 1] : 0));
    }
    painter.fillRect(QRectF(x, area.top(), 1, area.height()), theme.faint);
    const double width =
        std::max(210.0, QFontMetricsF(theme.font(true, -1)).horizontalAdvance(rows.front().first) + kRoomOfAValue + 20);
    QRectF box(x + 10, 1, width, kDaysLine * static_cast<double>(rows.size()) + 8);
    if (x > area.center().x()) {
        box.moveRight(x - 10);
    }
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(theme.tint(Hue::Grey, 0.4));
    painter.setBrush(theme.background);
    painter.drawRoundedRect(box.translated(0.5, 0.5), 5, 5);
    QRectF line(box.left() + 8, box.top() + 4, width - 16, kDaysLine);
    for (const auto& [name, bytes] : rows) {
        const QFont font = theme.font(&name == &rows.front().first, -1);
        writeText(painter, line.adjusted(0, 0, -kRoomOfAValue, 0), Qt::AlignLeft, name, theme.text, font);
        writeText(painter, line, Qt::AlignRight, valueText(AxisUnit::Bytes, bytes), theme.text, font);
        line.translate(0, kDaysLine);
    }
}

Picture daysPicture(const DaysPlot& plot, double height) {
    return {
        "Memory over the days", plot.subject + ". The forecast is modelled.", height,
        [plot](QPainter& painter, const QRectF& room, const Theme& theme) { paintDays(painter, room, plot, theme); }};
}

} // namespace ttlscope
