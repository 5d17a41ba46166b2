#pragma once

#include "ui/charts/plot_painter.h"

namespace ttlscope {

/// Lays entries out in rows of `width` from `at`, and returns their height. Without a painter it only
/// measures. The entries' places are added to `places`, if that is given.
double drawLegend(QPainter* painter, QPointF at, double width, const std::vector<Series>& series,
                  const QSet<QString>& hidden, const Theme& theme, std::vector<PlotLayout::LegendEntry>* places);

void drawModeLegend(QPainter& painter, QPointF at, const Theme& theme, const QColor& colour);

} // namespace ttlscope
