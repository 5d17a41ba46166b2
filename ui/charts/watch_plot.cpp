#include "ui/charts/watch_plot.h"

#include "ui/common/qt_text.h"

namespace ttlscope {

Plot watchPlot(const Watcher& watcher, std::shared_ptr<const History> history) {
    Plot plot;
    const Settings& settings = watcher.log().settings();
    plot.title = qt(watcher.log().product()) + " at " + shown(watcher.name().toStdString());
    plot.subtitle =
        QString("A real server, which cannot count its dead keys; hz %1, maxmemory %2, %3")
            .arg(qt(settings.text("hz")), qt(settings.text("maxmemory")), qt(settings.text("maxmemory-policy")));
    plot.clock = "wall clock";
    plot.tracks = {{plot.title, std::move(history)}};
    plot.charts = chartsNamed(watchCharts());
    plot.showWholeRun();
    return plot;
}

} // namespace ttlscope
