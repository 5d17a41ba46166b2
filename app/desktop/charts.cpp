#include "app/desktop/qt_desktop.h"
#include "engine/simulation/run/timeline.h"
#include "ui/charts/census_pictures.h"
#include "ui/charts/chart_export.h"
#include "ui/charts/hit_curve_picture.h"
#include "ui/charts/watch_plot.h"
#include "ui/common/qt_text.h"

namespace ttlscope {
namespace {

Plot plotOf(const RunChart& run) {
    std::vector<Marker> markers = markersOf(run.scenario);
    std::erase_if(markers, [&](const Marker& marker) { return marker.at > run.until; });
    return Plot::of(run.scenario, run.settings, {{{}, run.history}}, markers);
}

Plot plotOf(const LanesChart& chart) {
    std::vector<Settings> settings;
    std::vector<Track> tracks;
    for (std::size_t lane = 0; lane < chart.lanes.size(); ++lane) {
        const Summary& judged = chart.results[lane].judged;
        settings.push_back(chart.lanes[lane].appliedTo(chart.scenario).settings);
        tracks.push_back({shown(laneTitle(chart.lanes[lane].name, judged)), chart.histories[lane]});
        tracks.back().figures = qt(mainFigures(judged, true));
    }
    return Plot::ofLanes(chart.scenario, settings, tracks);
}

Plot plotOf(const WatchChart& chart) { return watchPlot(chart.watcher, chart.history); }

Picture pictureOf(const Census* census, const Arguments& /*arguments*/) { return censusPicture(*census); }
Picture pictureOf(const MemoryNeed* need, const Arguments& /*arguments*/) { return hitCurvePicture(*need); }

template <class Chart> Picture pictureOf(const Chart& chart, const Arguments& arguments) {
    Plot plot = plotOf(chart);
    QStringList names = qt(arguments.charts.value_or("")).remove(' ').split(',', Qt::SkipEmptyParts);
    plot.charts = names.empty() ? plot.charts : chartsNamed(names);
    return plotPicture(plot);
}

} // namespace

void QtDesktop::prepareChart(const Arguments& arguments) {
    chartFormatOf(arguments.chart.value_or(""));
    startQt(false);
}

std::string QtDesktop::drawChart(const ChartSubject& subject, const Arguments& arguments) {
    Picture picture = std::visit([&](const auto& one) { return pictureOf(one, arguments); }, subject);
    const QString title = shown(arguments.title).simplified();
    picture.title = title.isEmpty() ? picture.title : title;
    return renderChart(picture, chartFormatOf(arguments.chart.value_or("")));
}

} // namespace ttlscope
