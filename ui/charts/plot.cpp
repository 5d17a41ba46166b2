#include "ui/charts/plot.h"

#include "engine/simulation/run/charted_families.h"
#include "ui/common/qt_text.h"

#include <cmath>

namespace ttlscope {

Plot Plot::of(const Scenario& scenario, const Settings& settings, std::vector<Track> tracks,
              std::vector<Marker> markers) {
    Plot plot;
    const bool changed = std::ranges::any_of(markers, [](const Marker& marker) { return !marker.setting.empty(); });
    const bool switched = std::ranges::any_of(markers, [](const Marker& marker) { return marker.setting == "clock"; });
    plot.title = shown(scenario.plainTitle()).simplified();
    plot.subtitle = (changed ? "At the end: " : "") + qt(settings.describe()) + QString("; seed %1").arg(scenario.seed);
    plot.clock = scenario.origin && settings.text("clock") != "wall" && !switched
                     ? "time from the evidence"
                     : qt(settings.text("clock")) + (switched ? " clock since the last change of clock" : " clock");
    plot.tracks = std::move(tracks);
    plot.markers = std::move(markers);
    plot.charts = chartsNamed(defaultCharts() + QStringList(scenario.hasFieldTtls() ? "fields" : "") +
                              qt(scenario.charts).remove(' ').split(','));
    for (const std::string& pattern : familyPatterns(scenario)) {
        plot.families << shown(pattern.substr(0, 40)).simplified();
    }
    // Lanes and coarse runs do not count keys by family.
    if (plot.tracks.empty() || std::isnan(plot.tracks.front().history->highest(familyEdge(0)))) {
        std::erase_if(plot.charts, std::mem_fn(&ChartSpec::isByFamily));
    }
    // A design without fast cycles has no modes, and lazy deletion has no cycles.
    std::erase_if(plot.charts, [&](const ChartSpec* chart) { return plot.end() > 0 && !appliesTo(*chart, plot); });
    plot.showWholeRun();
    return plot;
}

Plot Plot::ofLanes(const Scenario& scenario, std::span<const Settings> settings, std::vector<Track> tracks) {
    Plot plot =
        of(scenario, settings.empty() ? scenario.settings : settings.front(), std::move(tracks), markersOf(scenario));
    plot.comparing = true;
    QStringList shared = qt((settings.empty() ? scenario.settings : settings.front()).describe()).split(", ");
    for (const Settings& lane : settings) {
        const QStringList own = qt(lane.describe()).split(", ");
        shared.removeIf([&](const QString& part) { return !own.contains(part); });
        plot.clock = lane.text("clock") == settings.front().text("clock") ? plot.clock : "simulated and wall clocks";
    }
    plot.subtitle = QString("Same requests in every lane; ") + (shared.empty() ? "" : shared.join(", ") + "; ") +
                    QString("seed %1").arg(scenario.seed);
    return plot;
}

double Plot::end() const {
    double latest = 0;
    for (const Track& track : tracks) {
        latest = std::max(latest, track.history->end());
    }
    return latest;
}

void Plot::showWholeRun() {
    from = 0;
    to = end() > 0 ? end() : 1;
}

namespace {

Series ownSeries(const Track& track, const ChartSpec& chart, const SeriesSpec& spec, bool isFirst, const Theme& theme) {
    using enum SeriesSpec::Style;
    // A real server cannot tell its live keys, so there the band is all its keys.
    const bool alone = spec.style == Band && isFirst;
    const bool hasFastMode = !std::isnan(track.history->highest(&Sample::fastBudgetMicros));
    const Hue hue = alone ? Hue::Grey : spec.hue;
    QPen pen(theme[hue], spec.style == Line || spec.style == Area ? 1.7 : 1, Qt::SolidLine, Qt::SquareCap,
             Qt::BevelJoin);
    if (spec.style == Guide) {
        pen.setDashPattern({4, 4});
    }
    return {QString(chart.id) + "/" + spec.label,
            alone         ? "live and dead"
            : hasFastMode ? QString(spec.label)
                          : QString(spec.label).remove("slow ").replace("slow", "a run"),
            track.history.get(),
            spec.curve,
            alone ? Area : spec.style,
            pen,
            spec.onRightAxis,
            hue,
            spec.style == Triangles ? 1U : 0U,
            theme.tint(hue, spec.style == Band && !alone ? 0.55
                            : hue == Hue::Dead           ? 0.2
                                                         : 0.14)};
}

/// Adds a band for each family that has a layer. True if there may be keys besides theirs.
bool addFamilies(std::vector<Series>& all, const Plot& plot, const History& history, const Theme& theme) {
    for (std::size_t place = 0; place < FamilyKeys().size() && std::cmp_less(place, plot.families.size()) &&
                                !std::isnan(history.highest(familyEdge(place)));
         ++place) {
        const QString& pattern = plot.families[static_cast<qsizetype>(place)];
        const QColor ink = theme.background.lightness() < 128 ? theme.family(place) : theme.family(place).darker(150);
        all.push_back({"families/" + pattern, pattern, &history, familyEdge(place), SeriesSpec::Style::Band,
                       QPen(ink, 1), false, Hue::Live, 0, theme.thinned(theme.family(place), 0.85)});
    }
    return all.empty() || std::ssize(all) < plot.families.size() ||
           history.highest(&Sample::keys) > history.highest(all.back().curve) ||
           std::ranges::count(plot.markers, Marker::Kind::Burst, &Marker::kind) > 0;
}

} // namespace

bool hasCurve(const Plot& plot, Curve curve) {
    return std::ranges::any_of(plot.tracks,
                               [&](const Track& track) { return !std::isnan(track.history->highest(curve)); });
}

bool appliesTo(const ChartSpec& chart, const Plot& plot) {
    return chart.isStrip() ? hasCurve(plot, &Sample::fastBudgetMicros)
                           : chart.compared != &Sample::pauseMicros || hasCurve(plot, &Sample::pauseMicros);
}

std::vector<Series> seriesOf(const Plot& plot, const ChartSpec& chart, const Theme& theme) {
    using enum SeriesSpec::Style;
    std::vector<Series> all;
    for (std::size_t lane = 0; lane < plot.tracks.size(); ++lane) {
        const Track& track = plot.tracks[lane];
        if (plot.comparing || chart.isStrip()) {
            const bool scattered = !chart.isStrip() && chart.series.front().style == Dots;
            all.push_back({"lane/" + track.name, track.name, track.history.get(), chart.compared,
                           scattered ? Dots : Line, theme.lanePen(lane), false, Hue::Grey, lane});
            continue;
        }
        if (chart.isByFamily() && !addFamilies(all, plot, *track.history, theme)) {
            continue;
        }
        for (const SeriesSpec& spec : chart.series) {
            const bool shownElsewhere =
                spec.curve == Quantity(&Sample::evicted) &&
                std::ranges::count(plot.charts, std::string_view("leaving"), &ChartSpec::id) > 0;
            const double before = plot.earlier ? plot.earlier->highest(spec.curve) : Sample::kNone;
            if (!std::isnan(std::fmax(track.history->highest(spec.curve), before)) && !shownElsewhere) {
                all.push_back(ownSeries(track, chart, spec, all.empty(), theme));
            }
        }
    }
    std::erase_if(all, [&](const Series& series) { return !plot.listsHidden && plot.hidden.contains(series.key); });
    return all;
}

} // namespace ttlscope
