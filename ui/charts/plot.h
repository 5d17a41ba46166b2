#pragma once

#include "engine/simulation/run/timeline.h"
#include "ui/charts/chart_spec.h"

#include <QSet>

namespace ttlscope {

/// One run's curves: the live run, a lane or a watched server.
struct Track {
    QString name;
    std::shared_ptr<const History> history;
    QString figures{}; ///< A lane's summary, for exports.
};

/// What a stack of charts shows, on screen or in an export.
struct Plot {
    QString title;
    QString subtitle;
    QString clock; ///< Which time the axis shows, such as "simulated clock".
    std::vector<Track> tracks;
    bool comparing = false;                ///< Each chart then has one series for each track.
    std::vector<Marker> markers;           ///< A single track adds its own events.
    std::pair<int, int> markerRows{0, 20}; ///< The least and the most rows for their names.
    std::vector<const ChartSpec*> charts;
    QSet<QString> hidden;                   ///< Keys of series.
    bool listsHidden = true;                ///< In the legend, struck out.
    QStringList families;                   ///< Their patterns, in the order of their layers.
    std::optional<double> now;              ///< In a rewound run. What comes after it is pale.
    std::shared_ptr<const History> earlier; ///< The course that the run took before, for faint lines.
    double earlierFrom = 0;
    QString notice; ///< Stands in the first chart.
    double from = 0;
    double to = 1;

    /// Titled with the scenario and `settings`, which are those at the end, over the whole of the tracks.
    static Plot of(const Scenario& scenario, const Settings& settings, std::vector<Track> tracks,
                   std::vector<Marker> markers);
    /// The same for lanes. The subtitle has only what they share.
    static Plot ofLanes(const Scenario& scenario, std::span<const Settings> settings, std::vector<Track> tracks);

    [[nodiscard]] double end() const;
    void showWholeRun();
};

/// A curve as one chart draws it.
struct Series {
    QString key;
    QString label;
    const History* history;
    Quantity curve;
    SeriesSpec::Style style;
    QPen pen;
    bool onRightAxis;
    Hue hue = Hue::Grey;
    std::size_t mark = 0; ///< The shape of its dots.
    QColor fill{};        ///< Of an area or a band.

    [[nodiscard]] bool isScattered() const {
        return style == SeriesSpec::Style::Dots || style == SeriesSpec::Style::Triangles;
    }
};

/// Whether any track has had a value of this curve.
bool hasCurve(const Plot& plot, Curve curve);

/// False for the mode without fast cycles, and for the cycles if none has run.
bool appliesTo(const ChartSpec& chart, const Plot& plot);

/// A chart's series, hidden ones included, without those that have never had a value.
std::vector<Series> seriesOf(const Plot& plot, const ChartSpec& chart, const Theme& theme);

} // namespace ttlscope
