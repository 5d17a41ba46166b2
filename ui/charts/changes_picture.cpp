#include "ui/charts/changes_picture.h"

#include "engine/base/quantities.h"
#include "ui/common/qt_text.h"

#include <QDateTime>
#include <QPainter>
#include <QTimeZone>

namespace ttlscope {
namespace {

constexpr double kChangeRow = 24;
constexpr double kDaysOfACurve = 14;

/// Its height counts from zero, so that a small change looks small.
void paintFamilyCurve(QPainter& painter, const QRectF& box, const FamilyChange& change, double from,
                      const QColor& colour) {
    double most = 1;
    for (const auto& point : change.curve) {
        most = point.time >= from ? std::max(most, point.value) : most;
    }
    QPolygonF line;
    for (const auto& [time, bytes] : change.curve) {
        if (time >= from) {
            line << QPointF(std::lerp(box.left(), box.right(), (time - from) / (change.curve.back().time - from)),
                            std::lerp(box.bottom(), box.top(), bytes / most));
        }
    }
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(colour, 1.3));
    painter.drawPolyline(line);
}

} // namespace

Picture changesPicture(const Answer& answer, std::size_t rows) {
    const auto paint = [changes = answer.changes](QPainter& painter, const QRectF& room, const Theme& theme) {
        if (changes.empty()) {
            return;
        }
        constexpr std::array kEdges{0.0, 0.25, 0.36, 0.5, 0.63, 0.82, 1.0};
        const double now = changes.front().curve.back().time;
        const double from = std::max(changes.front().curve.front().time, now - kDaysOfACurve * inSeconds(kDay));
        double top = room.top();
        const auto cell = [&](std::size_t column) {
            return QRectF(room.left() + room.width() * kEdges.at(column), top,
                          room.width() * (kEdges.at(column + 1) - kEdges.at(column)), kChangeRow);
        };
        const auto paintRow = [&](const QStringList& texts, const QColor& colour, bool grows, int size) {
            for (std::size_t column = 0; std::cmp_less(column, texts.size()); ++column) {
                const bool isFigure = column > 0 && column < 4;
                const bool isStressed = grows && column >= 2;
                writeText(painter, cell(column).adjusted(column == 4 ? 14 : 0, 0, 0, 0),
                          isFigure ? Qt::AlignRight : Qt::AlignLeft, texts[static_cast<qsizetype>(column)], colour,
                          theme.font(isStressed, size));
            }
            painter.fillRect(QRectF(room.left(), top + kChangeRow - 1, room.width(), 1), theme.grid);
        };
        paintRow({"Family", "Memory", "In a day", "In a week", "Growing since", qt("Last " + roundedWait(now - from))},
                 theme.faint, false, -1);
        for (const FamilyChange& one : changes) {
            top += kChangeRow;
            if (top + kChangeRow > room.bottom() + 2) {
                break;
            }
            const QString began =
                one.growthBegan > 0
                    ? QLocale::c().toString(
                          QDateTime::fromSecsSinceEpoch(std::llround(one.growthBegan), QTimeZone::utc()), "ddd d MMM")
                    : "the start";
            paintRow({qt(one.name()), qt(roundedBytes(one.bytes)), qt(withSign(one.sinceYesterday)),
                      qt(withSign(one.sinceLastWeek)), one.grows ? began : ""},
                     theme.text, one.grows, 0);
            paintFamilyCurve(painter, cell(5).adjusted(0, 3, -1, -4), one, from,
                             theme[one.grows ? Hue::Warning : Hue::Live]);
        }
    };
    return {"What changed", {}, kChangeRow * static_cast<double>(1 + std::min(rows, answer.changes.size())), paint};
}

} // namespace ttlscope
