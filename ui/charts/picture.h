#pragma once

#include "ui/charts/theme.h"

#include <QRectF>
#include <functional>

class QPainter;

namespace ttlscope {

/// Something that draws itself alike on screen, in an exported file and in a report.
struct Picture {
    QString title;
    QString subtitle;
    double height = 0; ///< That it wants at the width of a page.
    std::function<void(QPainter&, const QRectF&, const Theme&)> paint;
};

/// With the screen's scale and a presentation's.
double pixelsInAPoint(const QPainter& painter);

/// One line of text, which is cut short if it does not fit.
void writeText(QPainter& painter, const QRectF& box, int alignment, const QString& text, const QColor& colour,
               const QFont& font);

} // namespace ttlscope
