#include "ui/charts/days_plot.h"

#include "engine/simulation/formats/csv_writer.h"
#include "ui/common/qt_text.h"

#include <QDateTime>
#include <QLocale>
#include <QTimeZone>
#include <numeric>

namespace ttlscope {
namespace {

constexpr std::size_t kMostLayers = 5;

/// The largest families at any time have a layer each. Those that never expire lie lowest, as they move least.
std::vector<DaysPlot::Layer> layersOf(const Forecast& forecast) {
    std::vector<double> most(forecast.families.size());
    double mostUsed = 0;
    for (const Forecast::Row& row : forecast.rows) {
        if (row.time <= inSeconds(kWeek)) {
            std::ranges::transform(most, row.familyBytes, most.begin(),
                                   [](double a, double b) { return std::max(a, b); });
            mostUsed = std::max(mostUsed, row.usedBytes);
        }
    }
    std::vector<std::size_t> order(most.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t i) { return most[i]; });
    std::vector<DaysPlot::Layer> layers{{"tables, buffers"}};
    DaysPlot::Layer rest{"other keys", {}, Hue::Slow, 0.22};
    for (const std::size_t i : order) {
        const FamilyResult& family = forecast.families[i];
        if (layers.size() > kMostLayers || most[i] < mostUsed / 100) {
            rest.families.push_back(i);
            continue;
        }
        const Hue hue = 2 * family.permanentBytes > family.bytes ? Hue::Grey : Hue::Live;
        const auto alike = static_cast<std::size_t>(std::ranges::count(layers, hue, &DaysPlot::Layer::hue));
        layers.push_back({shown(family.pattern), {i}, hue, std::array{0.62, 0.36, 0.5, 0.24, 0.74}.at(alike)});
    }
    std::ranges::stable_sort(layers, {}, [](const DaysPlot::Layer& layer) {
        return layer.hue == Hue::Overhead ? 0 : layer.hue == Hue::Grey ? 1 : 2;
    });
    if (std::ranges::any_of(rest.families, [&](std::size_t i) { return most[i] > mostUsed / 1000; })) {
        layers.push_back(rest);
    }
    return layers;
}

} // namespace

DaysPlot DaysPlot::of(const Answer& answer) {
    DaysPlot plot{.subject = shown(subjectOf(answer)),
                  .forecast = answer.outrunsModel() == nullptr ? answer.forecast : nullptr};
    if (!plot.forecast) {
        return plot;
    }
    plot.layers = layersOf(*plot.forecast);
    const double now = inSeconds(plot.forecast->start.value_or(0s));
    if (answer.evidence && plot.forecast->start) {
        const ServerNode& node = answer.evidence->node();
        plot.pastIsContinuous = node.history && node.history->has(MetricHistory::UsedBytes);
        if (plot.pastIsContinuous) {
            plot.past = node.history.value_or(MetricHistory()).series.at(MetricHistory::UsedBytes);
        } else if (const Census* snapshot = node.latestSnapshot()) {
            for (const auto& one : snapshot->series) {
                plot.past.push_back({inSeconds(one->files.front().time.value_or(0s)), one->files.front().usedBytes});
            }
        }
    }
    plot.growthBegan = answer.changes.empty() ? plot.growthBegan : answer.changes.front().growthBegan - now;
    for (MetricHistory::Point& point : plot.past) {
        point.time -= now;
    }
    std::erase_if(plot.past, [](const MetricHistory::Point& point) { return point.time > 0 || !(point.value > 0); });
    plot.showAhead();
    return plot;
}

void DaysPlot::showAhead(double seconds) {
    const double days = inSeconds(forecast->period >= inSeconds(kWeek) ? kWeek : 2 * kDay);
    const double event =
        forecast->fullAt > 1 && forecast->fullAt <= inSeconds(Forecast::kHorizon) ? forecast->fullAt : 0;
    const bool isImminent = event > 0 && event < inSeconds(6h);
    to = seconds > 0  ? seconds
         : isImminent ? std::max(60.0, 2.5 * event)
                      : std::clamp(1.4 * event, event > 0 ? inSeconds(2 * kDay) : days, inSeconds(Forecast::kHorizon));
    from = past.empty() ? 0 : std::max(past.front().time - (pastIsContinuous ? 0 : to / 20), -to);
}

std::vector<double> DaysPlot::stackAt(double time) const {
    const std::vector<double> bytes = forecast->familyBytesAt(time);
    std::vector<double> tops;
    for (const Layer& layer : layers) {
        double sum = 0;
        for (const std::size_t family : layer.families) {
            sum += bytes[family];
        }
        tops.push_back((tops.empty() ? 0 : tops.back()) + sum);
    }
    const double besides = std::max(0.0, forecast->usedAt(time) - tops.back());
    std::ranges::for_each(tops, [&](double& top) { top += besides; });
    return tops;
}

double DaysPlot::pastAt(double time) const {
    const auto after = std::ranges::lower_bound(past, time, {}, &MetricHistory::Point::time);
    if (!pastIsContinuous || after == past.begin() || after == past.end()) {
        return std::nan("");
    }
    const MetricHistory::Point& before = *std::prev(after);
    const bool isGap =
        after->time - before.time > 4 * (past.back().time - past.front().time) / static_cast<double>(past.size());
    return isGap ? std::nan("")
                 : std::lerp(before.value, after->value, (time - before.time) / (after->time - before.time));
}

QString DaysPlot::timeText(double time) const {
    if (!forecast->start) {
        return qt(roundedSeconds(time));
    }
    const auto date = QDateTime::fromSecsSinceEpoch(forecast->start->count() + std::llround(time), QTimeZone::utc());
    return QLocale::c().toString(date, to - from > inSeconds(6 * kDay) ? "ddd d MMM HH:mm" : "ddd HH:mm");
}

std::string DaysPlot::csv() const {
    std::string text = "time_s,date,measured_bytes,forecast_bytes,changed_bytes";
    for (const Layer& layer : layers) {
        text += "," + csvText(layer.name.toStdString());
    }
    text += ",low_bytes,high_bytes";
    const auto cell = [](double value) { return "," + (std::isnan(value) ? "" : exactNumber(std::round(value))); };
    const std::int64_t step = to - from > inSeconds(kDay) ? 600 : to - from > inSeconds(1h) ? 60 : 1;
    for (std::int64_t second = std::llround(from) / step * step; second <= std::llround(to); second += step) {
        const auto time = static_cast<double>(second);
        const std::vector<double> tops = second >= 0 ? stackAt(time) : std::vector(layers.size(), std::nan(""));
        text += fmt::format("\n{},{}", second, forecast->start ? exactDate(*forecast->start + Seconds(second)) : "") +
                cell(pastAt(time)) + cell(tops.back()) +
                cell(changed && second >= 0 ? changed->usedAt(time) : std::nan(""));
        for (std::size_t i = 0; i < tops.size(); ++i) {
            text += cell(tops[i] - (i > 0 ? tops[i - 1] : 0));
        }
        const double known = second >= 0 && ranged().hasRange() ? 1 : std::nan("");
        text += cell(known * ranged().rangeAt(time).lowBytes) + cell(known * ranged().rangeAt(time).highBytes);
    }
    return text + "\n";
}

} // namespace ttlscope
