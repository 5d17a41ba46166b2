#pragma once

#include "ui/charts/shapes.h"

namespace ttlscope {

/// Where the parts of a plot were drawn, for the mouse.
struct PlotLayout {
    struct Chart {
        const ChartSpec* spec;
        QRectF area;
        QRectF beside{}; ///< The room next to its title, where no curve runs.
    };
    struct LegendEntry {
        QString key;
        QRectF area;
    };
    struct MarkerPlace {
        QString name;
        QRectF area;
        Time at;
    };
    std::vector<Chart> charts;
    std::vector<LegendEntry> legend;
    std::vector<MarkerPlace> markers; ///< Their names, and then their numbers.
    std::vector<QRectF> timeLabels;
};

/// The room beside the charts' time axis, on the left and on the right.
std::pair<double, double> plotMargins(const Plot& plot);

/// The height that a plot needs if each chart but the strip is to have `chartHeight`.
double plotHeight(const Plot& plot, double width, double chartHeight, const Theme& theme);

/// Draws a stack of charts over one time axis.
PlotLayout paintPlot(QPainter& painter, const QRectF& room, const Plot& plot, const Theme& theme, LineLayer& lines);

} // namespace ttlscope
