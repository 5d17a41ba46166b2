#include "ui/charts/thread_picture.h"

#include "engine/base/quantities.h"
#include "ui/common/qt_text.h"

#include <QPainter>
#include <fmt/format.h>

namespace ttlscope {
namespace {

class ThreadRow {
public:
    ThreadRow(QPainter& painter, const QRectF& area, const ThreadStretch& stretch, const Theme& theme)
        : painter_(painter), area_(area), stretch_(stretch), theme_(theme) {
        painter.fillRect(area, theme.tint(Hue::Grey, 0.07));
    }

    /// A request takes a microsecond, so each gets a thin line, as far as there is room for lines.
    void drawRequests(const ThreadWork& work) {
        constexpr double kPitch = 4;
        if (const QRectF wait = between(work.due, work.start); wait.width() >= 2) {
            painter_.fillRect(wait, theme_.tint(Hue::Refused, 0.18));
            label(wait, "waiting", theme_[Hue::Refused]);
        }
        const QRectF served = between(work.start, work.end);
        const auto lines = std::clamp<std::int64_t>(static_cast<std::int64_t>(served.width()), 1, work.count);
        for (std::int64_t line = 0; line < lines; ++line) {
            const double x =
                std::round(served.left() + served.width() * static_cast<double>(line) / static_cast<double>(lines));
            if (x >= free_) {
                painter_.fillRect(QRectF(x, area_.top(), 2, area_.height()), theme_.tint(Hue::Live, 0.75));
                free_ = x + kPitch;
            }
        }
    }

    void drawWork(const ThreadWork& work, Hue hue) {
        QRectF box = between(work.start, work.end);
        box = {std::min(std::round(box.left()), area_.right() - 1), box.top(), std::max(1.0, std::round(box.width())),
               box.height()};
        painter_.fillRect(box, theme_[hue]);
        label(box, qt(roundedSeconds(inSeconds(work.end - work.start))), theme_.background);
    }

private:
    [[nodiscard]] QRectF between(Time from, Time to) const {
        const auto x = [&](Time time) {
            return area_.left() +
                   area_.width() *
                       std::clamp(inSeconds(time - stretch_.from) / inSeconds(stretch_.to - stretch_.from), 0.0, 1.0);
        };
        return {QPointF(x(from), area_.top()), QPointF(x(to), area_.bottom())};
    }

    void label(const QRectF& box, const QString& text, const QColor& colour) {
        const QFont font = theme_.font(true, -2);
        if (box.width() > 20 && QFontMetricsF(font).horizontalAdvance(text) + 2 <= box.width()) {
            writeText(painter_, box, Qt::AlignHCenter, text, colour, font);
        }
    }

    QPainter& painter_;
    QRectF area_;
    const ThreadStretch& stretch_;
    const Theme& theme_;
    double free_ = 0;
};

void drawThread(QPainter& painter, const QRectF& room, const ThreadStretch& stretch, bool hasFastMode,
                const Theme& theme) {
    using enum ThreadWork::Kind;
    constexpr double kNames = 52;
    std::vector<std::tuple<ThreadWork::Kind, const char*, Hue>> rows{
        {Requests, "Requests", Hue::Live}, {SlowCycle, hasFastMode ? "Slow" : "Expiry", Hue::Slow}};
    if (hasFastMode) {
        rows.emplace_back(FastCycle, "Fast", Hue::Fast);
    }
    if (stretch.has(Eviction)) {
        rows.emplace_back(Eviction, "Eviction", Hue::Evicted);
    }
    const double pitch = std::floor(room.height() / static_cast<double>(rows.size()));
    double top = room.top();
    for (const auto& [kind, name, hue] : rows) {
        writeText(painter, {room.left(), top, kNames - 4, pitch - 2}, Qt::AlignRight, name, theme.faint,
                  theme.font(false, -2));
        ThreadRow row(painter, {room.left() + kNames, top, room.width() - kNames - 6, pitch - 2}, stretch, theme);
        for (const ThreadWork& work : stretch.work) {
            if (work.kind == kind) {
                kind == Requests ? row.drawRequests(work) : row.drawWork(work, hue);
            }
        }
        top += pitch;
    }
}

} // namespace

Picture threadPicture(const ThreadStretch& stretch, bool hasFastMode) {
    constexpr double kExportedHeight = 120;
    return {qt(fmt::format("The server's one thread, in the {} before {}",
                           roundedSeconds(inSeconds(stretch.to - stretch.from)),
                           stretch.to < 100s ? fmt::format("{:.3f} s", inSeconds(stretch.to))
                                             : clockText(inSeconds(stretch.to), 3).toStdString())),
            qt(stretch.inWords(hasFastMode)), kExportedHeight,
            [stretch, hasFastMode](QPainter& painter, const QRectF& room, const Theme& theme) {
                drawThread(painter, room, stretch, hasFastMode, theme);
            }};
}

} // namespace ttlscope
