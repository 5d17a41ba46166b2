#pragma once

#include "ui/charts/plot_painter.h"

namespace ttlscope {

/// Each visible series' value at a time, as "live 1,200".
QStringList readingsAt(const Plot& plot, const ChartSpec& chart, double time);

/// A line through all the charts at `x`, with their values beside it.
void drawCrosshair(QPainter& painter, const Plot& plot, const PlotLayout& layout, double x, const Theme& theme);

} // namespace ttlscope
