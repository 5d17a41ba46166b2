#include "ui/charts/legend.h"

#include <QPainter>

namespace ttlscope {
namespace {
constexpr double kLegendRow = 18;
constexpr double kSwatch = 22;
constexpr double kBetweenEntries = 14;
} // namespace

double drawLegend(QPainter* painter, QPointF at, double width, const std::vector<Series>& series,
                  const QSet<QString>& hidden, const Theme& theme, std::vector<PlotLayout::LegendEntry>* places) {
    const QFontMetricsF metrics(theme.font());
    QRectF box(at, QSizeF(-kBetweenEntries, kLegendRow));
    for (const Series& one : series) {
        const bool marks = one.style == SeriesSpec::Style::Dots || one.style == SeriesSpec::Style::Triangles;
        const double swatch = marks ? 8 : kSwatch;
        const QString label = metrics.elidedText(one.label, Qt::ElideRight, std::min(width, 1e4) - swatch - 6);
        box = {box.right() + kBetweenEntries, box.top(), swatch + 5 + metrics.horizontalAdvance(label), kLegendRow};
        if (box.right() - at.x() > width && box.left() > at.x()) {
            box.moveTo(at.x(), box.bottom());
        }
        if (places != nullptr) {
            places->push_back({one.key, box});
        }
        if (painter == nullptr) {
            continue;
        }
        if (marks) {
            drawMark(*painter, {box.left() + swatch / 2, box.center().y()}, one);
        } else {
            painter->setPen(one.pen);
            painter->drawLine(QLineF(box.left(), box.center().y(), box.left() + swatch, box.center().y()));
        }
        QFont font = theme.font();
        font.setStrikeOut(hidden.contains(one.key));
        painter->setFont(font);
        painter->setPen(font.strikeOut() ? theme.faint : theme.text);
        painter->drawText(box.adjusted(swatch + 5, 0, 0, 0), Qt::AlignVCenter | Qt::TextDontClip | Qt::TextSingleLine,
                          label);
    }
    return series.empty() ? 0 : box.bottom() - at.y() + 2;
}

void drawModeLegend(QPainter& painter, QPointF at, const Theme& theme, const QColor& colour) {
    painter.setFont(theme.font());
    painter.setPen(theme.text);
    for (const auto& [mode, name] : {std::pair{Mode::Idle, "idle"}, {Mode::Slow, "slow"}, {Mode::Fast, "fast"}}) {
        drawModeBar(painter, {at + QPointF(0, 3), QSizeF(12, 11)}, mode, theme, colour);
        painter.drawText(QRectF(at + QPointF(17, 0), QSizeF(40, kLegendRow)), Qt::AlignVCenter | Qt::TextDontClip,
                         name);
        at.rx() += 17 + QFontMetricsF(theme.font()).horizontalAdvance(name) + kBetweenEntries;
    }
}

} // namespace ttlscope
