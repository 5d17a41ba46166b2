#include "ui/charts/picture.h"

#include <QPainter>

namespace ttlscope {

double pixelsInAPoint(const QPainter& painter) { return painter.deviceTransform().m11(); }

void writeText(QPainter& painter, const QRectF& box, int alignment, const QString& text, const QColor& colour,
               const QFont& font) {
    painter.setFont(font);
    painter.setPen(colour);
    painter.drawText(box, alignment | Qt::AlignVCenter | Qt::TextDontClip | Qt::TextSingleLine,
                     QFontMetricsF(font).elidedText(text, Qt::ElideRight, box.width() + 1));
}

} // namespace ttlscope
