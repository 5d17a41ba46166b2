#pragma once

#include "ui/charts/days_plot.h"
#include "ui/charts/picture.h"

namespace ttlscope {

/// Returns the area that its curves have. The plot must have an forecast.
QRectF paintDays(QPainter& painter, const QRectF& room, const DaysPlot& plot, const Theme& theme);
/// A line at `x`, and the figures of that moment.
void paintDaysCrosshair(QPainter& painter, const QRectF& area, const DaysPlot& plot, double x, const Theme& theme);

Picture daysPicture(const DaysPlot& plot, double height);

} // namespace ttlscope
