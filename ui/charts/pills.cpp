#include "ui/charts/pills.h"

#include "engine/advice/answer/overview.h"
#include "engine/advice/findings/wording.h"
#include "ui/charts/severity.h"
#include "ui/common/qt_text.h"

#include <QPainter>

namespace ttlscope {
namespace {

constexpr double kPillHeight = 20;

QString withCapital(std::string_view words) {
    const QString text = qt(std::string(words));
    return text.left(1).toUpper() + text.mid(1);
}

/// Its sign tells the state without its colour.
void paintAreaPill(QPainter& painter, const QRectF& box, const QString& name, AreaState::State state,
                   const QColor& colour, const Theme& theme) {
    using enum AreaState::State;
    painter.setPen(
        QPen(theme.thinned(colour, state == Problem ? 1 : 0.55), 1, state == Unseen ? Qt::DashLine : Qt::SolidLine));
    painter.setBrush(Qt::NoBrush);
    painter.drawRoundedRect(box - QMarginsF(0.5, 0.5, 0.5, 0.5), kPillHeight / 2, kPillHeight / 2);
    const QRectF sign(box.left() + 4, box.center().y() - 6, 12, 12);
    painter.setPen(Qt::NoPen);
    painter.setBrush(colour);
    painter.drawEllipse(sign);
    if (state == Ok) {
        painter.setPen(QPen(theme.background, 1.5, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
        painter.drawPolyline(QPolygonF({{3.2, 6.2}, {5.2, 8.2}, {8.8, 4}}).translated(sign.topLeft()));
    } else {
        writeText(painter, sign, Qt::AlignHCenter, state == Problem ? "!" : "?", theme.background,
                  theme.font(true, -2));
    }
    writeText(painter, box.adjusted(20, 0, 0, 0), Qt::AlignLeft, name, state == Unseen ? theme.faint : theme.text,
              theme.font(state == Problem, -1));
}

} // namespace

Picture areasPicture(const Answer& answer, int rows) {
    using enum AreaState::State;
    std::vector<AreaState> areas = answer.areas;
    std::ranges::stable_sort(areas, {}, [](const AreaState& one) {
        return one.state == Problem ? 0 : one.state == Ok ? 1 : 2;
    });
    const Hue alarm = hueOf(std::max(answer.worst(), Severity::Warning));
    const auto paint = [areas, alarm](QPainter& painter, const QRectF& room, const Theme& theme) {
        painter.setRenderHint(QPainter::Antialiasing);
        QRectF box(room.topLeft(), QSizeF(0, kPillHeight));
        for (const AreaState& one : areas) {
            const QString name = withCapital(nameOf(one.area));
            box.setWidth(28 + QFontMetricsF(theme.font(one.state == Problem, -1)).horizontalAdvance(name));
            if (box.right() > room.right()) {
                box.moveTopLeft({room.left(), box.bottom() + 4});
            }
            paintAreaPill(painter, box, name, one.state,
                          theme[one.state == Problem ? alarm
                                : one.state == Ok    ? Hue::Live
                                                     : Hue::Grey],
                          theme);
            box.moveLeft(box.right() + 5);
        }
    };
    return {qt(areasInWords(answer)), {}, rows * (kPillHeight + 4) - 4, paint};
}

Picture pricePicture(Loses loses) {
    const QString words = withCapital(priceTagOf(loses));
    const auto paint = [words, loses](QPainter& painter, const QRectF& room, const Theme& theme) {
        const Hue hue = loses == Loses::Nothing ? Hue::Live : loses == Loses::Data ? Hue::Refused : Hue::Warning;
        const QRectF box(room.left(), room.center().y() - 9,
                         18 + QFontMetricsF(theme.font(true, -1)).horizontalAdvance(words), 18);
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setPen(Qt::NoPen);
        painter.setBrush(theme.tint(hue, 0.2));
        painter.drawRoundedRect(box, 9, 9);
        writeText(painter, box, Qt::AlignHCenter, words, theme.text, theme.font(true, -1));
    };
    return {words, {}, kPillHeight, paint};
}

} // namespace ttlscope
