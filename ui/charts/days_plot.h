#pragma once

#include "engine/advice/answer/answer.h"
#include "ui/charts/theme.h"

#include <QString>

namespace ttlscope {

/// A server's memory over the days: its measured past, and its forecast by family. Times are seconds from the evidence.
struct DaysPlot {
    /// Some families, or with none, the memory besides them.
    struct Layer {
        QString name;
        std::vector<std::size_t> families{}; ///< Their places in the forecast.
        Hue hue = Hue::Overhead;
        double strength = 0.45;
    };

    /// It has no forecast unless the answer has.
    static DaysPlot of(const Answer& answer);

    QString subject;
    std::shared_ptr<const Forecast> forecast{};
    std::shared_ptr<const Forecast> changed{}; ///< Null without a change.
    QString changeName = "with your change";
    std::vector<MetricHistory::Point> past{};
    bool pastIsContinuous = false; ///< Or else it is a few snapshots.
    std::vector<Layer> layers{};   ///< From the bottom up.
    double growthBegan = std::nan("");
    QString chosen{}; ///< The name of a layer to stress.
    double from = 0;
    double to = 1;

    /// Shows so much of the future, and up to as much of the past. With 0, as much as tells its story.
    void showAhead(double seconds = 0);
    /// The forecast whose range is shown.
    [[nodiscard]] const Forecast& ranged() const { return changed ? *changed : *forecast; }
    /// The top of each layer.
    [[nodiscard]] std::vector<double> stackAt(double time) const;
    /// NaN where nothing was measured.
    [[nodiscard]] double pastAt(double time) const;
    /// "Thu 11:00", or without a date, the time from the start.
    [[nodiscard]] QString timeText(double time) const;
    /// A row for every ten minutes of its range, or more often if that is short.
    [[nodiscard]] std::string csv() const;
};

} // namespace ttlscope
